/** How signals are treated, and sending a signal. */
import { constants } from 'node:os';
import { VarwalkError } from '../../../../models/errors.js';
import type { Handlers } from '../../../../models/interface.js';
import type { executionMethods, SignalRule } from '../../../../models/interfaces/debugger/execution.js';
import { sendSignal } from '../../../system/processes/proc.js';
import type { Engine } from '../engine.js';
import type { LastingSettings } from '../gdb/lasting-settings.js';
import { at, cli } from '../gdb/mi/quote.js';

type Methods = Pick<Handlers<typeof executionMethods>, 'listSignals' | 'changeSignal' | 'sendSignal'>;

export function signals(engine: Engine, settings: LastingSettings): Methods {
  async function table(): Promise<SignalRule[]> {
    const { output } = await engine.gdb.send(cli('info signals'));
    return [...output.matchAll(/^(\w+)\s+(Yes|No)\s+(?:Yes|No)\s+(Yes|No)\s+(.*)$/gm)].map(
      ([, name = '', stop, pass, description = '']) => ({
        name,
        stop: stop === 'Yes',
        pass: pass === 'Yes',
        description,
      }),
    );
  }

  async function ruleFor(signal: string): Promise<SignalRule> {
    const rule = (await table()).find(({ name }) => name === signal);
    if (rule) return rule;
    throw new VarwalkError('signal_not_found', `There is no signal ${signal}. GET S/signals lists them.`);
  }

  return {
    listSignals: async () => ({ items: await table() }),

    changeSignal: async ({ signal, ...change }) => {
      const rule = { ...(await ruleFor(signal)), ...change };
      if (signal === 'SIGSTOP' || signal === 'SIGTRAP') {
        throw new VarwalkError(
          'command_failed',
          `The debugger itself needs ${signal}, so its rule cannot be changed.`,
        );
      }
      await settings.give(
        `handle ${signal}`,
        `${rule.stop ? 'stop' : 'nostop noprint'} ${rule.pass ? 'pass' : 'nopass'}`,
      );
      return rule;
    },

    sendSignal: async ({ signal }) => {
      const { gdb, board, control, inferiors } = engine;
      engine.requireLiveProcess();
      await ruleFor(signal);
      const pid = inferiors.localPid();
      const number = constants.signals[signal as NodeJS.Signals] ?? Number(signal.slice(3));
      if (board.status.state === 'stopped') {
        await control.resume({ command: cli(`signal ${signal} &`, at(engine.place({}))) });
      } else if (pid === undefined) {
        await control.whileStill(() => gdb.send(cli(`queue-signal ${signal}`)));
      } else if (!number || !sendSignal(pid, number)) {
        throw new VarwalkError('signal_not_found', `${signal} cannot be sent on this machine.`);
      }
      return board.status;
    },
  };
}
