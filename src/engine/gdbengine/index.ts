/** The gdbengine dynmod: IDebugger and IValueSource on GDB. */
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { IValueSource } from '../../models/interfaces/value-source.js';
import { withDeadline } from '../deadline.js';
import type { Dynmod } from '../dynmods/dynmod.js';
import { gdbProblem } from './installation.js';
import { Parts } from './parts.js';
import { createDebugger } from './service.js';
import { createValueSource } from './values/index.js';

const RELEASE_MS = 2000;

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
        // A program that is to run on is stopped before it is let go, and a remote one cannot be reached until then.
        if (parts.control.moving && targets.current?.kind !== 'launch') {
          await withDeadline(targets.release(), RELEASE_MS, () => new Error()).catch(() => {});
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
