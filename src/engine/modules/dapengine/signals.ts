/** How signals are treated, and sending one. */
import { constants } from 'node:os';
import { VarwalkError } from '../../../models/errors.js';
import type { Handlers } from '../../../models/interface.js';
import type { executionMethods, SignalRule } from '../../../models/interfaces/debugger/execution.js';
import { WITH_PROCESS, WITH_TARGET } from '../../../models/interfaces/debugger/place.js';
import { sendSignal } from '../../system/processes/proc.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';
import type { RunControl } from './run-control.js';
import type { Targets } from './targets.js';

type Methods = Pick<Handlers<typeof executionMethods>, 'listSignals' | 'changeSignal' | 'sendSignal'>;

/** The table is the process's own, so it needs a target, and each new process is given the changes. */
export class Signals {
  readonly #changes = new Map<string, SignalRule>();

  constructor(
    private readonly engine: Engine,
    private readonly control: RunControl,
    private readonly targets: Targets,
  ) {}

  async restore(dap: AdapterSession): Promise<void> {
    for (const change of this.#changes.values()) await dap.ask('signals', { change });
  }

  readonly methods: Methods = {
    listSignals: () =>
      this.engine.inTurn('listSignals', WITH_TARGET, async () => ({ items: await this.#table() })),

    changeSignal: ({ signal, ...asked }) =>
      this.engine.inTurn('changeSignal', WITH_TARGET, async () => {
        const change = { ...(await this.#rule(signal)), ...asked };
        if (signal === 'SIGSTOP' || signal === 'SIGTRAP') {
          throw new VarwalkError(
            'command_failed',
            `The debugger needs ${signal}, so its rule stays as it is.`,
          );
        }
        await this.engine.dap.ask('signals', { change });
        this.#changes.set(signal, change);
        return change;
      }),

    sendSignal: ({ signal }) =>
      this.engine.inTurn('sendSignal', WITH_PROCESS, async () => {
        const { dap, board } = this.engine;
        await this.#rule(signal);
        if (dap.pid === undefined) throw this.engine.cannot('signal this target', 'Use gdbengine.');
        const number = constants.signals[signal as NodeJS.Signals] ?? Number(signal.slice(3));
        if (!number || !sendSignal(dap.pid, number)) {
          throw new VarwalkError('signal_not_found', `${signal} cannot be sent on this machine.`);
        }
        const { stop } = board.status;
        if (stop)
          await this.control.resume(
            () => dap.request('continue', { threadId: stop.threadId }),
            undefined,
            signal,
          );
        return board.status;
      }),
  };

  async #table(): Promise<SignalRule[]> {
    const dap = await this.targets.loaded();
    await this.restore(dap);
    return dap.ask('signals', {});
  }

  async #rule(signal: string): Promise<SignalRule> {
    const rule = (await this.#table()).find(({ name }) => name === signal);
    if (rule) return rule;
    throw new VarwalkError('signal_not_found', `There is no signal ${signal}. GET S/signals lists them.`);
  }
}
