/** The gdbengine dynmod: IDebugger and IValueSource on GDB. */
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { IValueSource } from '../../models/interfaces/value-source.js';
import { withDeadline } from '../deadline.js';
import type { Dynmod } from '../dynmods/dynmod.js';
import { gdbProblem } from './installation.js';
import { Parts } from './parts.js';
import { createDebugger } from './service.js';
import { createValueSource } from './values/index.js';

const REMOTE_RELEASE_MS = 2000;

const gdbengine: Dynmod = {
  async probe({ gdb }) {
    const reason = await gdbProblem(gdb);
    return { usable: reason === undefined, reason };
  },

  async init(context) {
    const parts = new Parts(context);
    await parts.gdb.start().catch((error) => {
      parts.terminal.close();
      throw error;
    });
    const { service, targets } = createDebugger(parts);
    return {
      services: { [IDebugger.name]: service, [IValueSource.name]: createValueSource(parts) },
      async dispose() {
        // GDB lets go of a local process as it quits, but it cannot reach a remote one that is running.
        if (targets.current?.kind === 'remote') {
          await withDeadline(targets.release(), REMOTE_RELEASE_MS, () => new Error()).catch(() => {});
        }
        const attached = targets.current?.kind === 'attach' ? parts.inferiors.localPid() : undefined;
        parts.halts.end();
        await parts.gdb.quit();
        parts.control.forgetProcess(attached);
        parts.terminal.close();
      },
    };
  },
};

export default gdbengine;
