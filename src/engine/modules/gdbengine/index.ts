/** The gdbengine dynmod: IDebugger and IValueSource on GDB. */
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import { IValueSource } from '../../../models/interfaces/value-source.js';
import { withDeadline } from '../../deadline.js';
import type { Dynmod } from '../../dynmods/dynmod.js';
import { Engine } from './engine.js';
import { gdbProblem } from './gdb/installation.js';
import { createDebugger } from './service.js';
import { createValueSource } from './values/index.js';

const RELEASE_MS = 2000;

const gdbengine: Dynmod = {
  async probe({ gdb }) {
    const reason = await gdbProblem(gdb);
    return { usable: reason === undefined, reason };
  },

  async init(context) {
    const engine = new Engine(context);
    await engine.views
      .useSetting(context.settings.views)
      .then(() => engine.gdb.start())
      .catch((error) => {
        engine.terminal.close();
        throw error;
      });
    const { service, targets } = createDebugger(engine);
    return {
      services: { [IDebugger.name]: service, [IValueSource.name]: createValueSource(engine) },
      async dispose() {
        // A program that is to run on is stopped before it is let go, and a remote one cannot be reached until then.
        if (engine.control.moving && targets.current?.kind !== 'launch') {
          await withDeadline(targets.release(), RELEASE_MS, () => new Error()).catch(() => {});
        }
        const attached = targets.current?.kind === 'attach' ? engine.inferiors.localPid() : undefined;
        engine.suspensions.end();
        await engine.gdb.quit();
        engine.control.forgetProcess(attached);
        engine.terminal.close();
      },
    };
  },
};

export default gdbengine;
