/** How signals and forks are treated, and sending a signal. */
import { constants } from 'node:os';
import { VarwalkError } from '../../../../models/errors.js';
import type { Handlers } from '../../../../models/interface.js';
import type { executionMethods, SignalRule } from '../../../../models/interfaces/debugger/execution.js';
import { sendSignal } from '../../../system/processes/proc.js';
import type { Engine } from '../engine.js';
import { at, cli, type MiCommand } from '../gdb/mi/quote.js';

type Methods = Omit<Handlers<typeof executionMethods>, 'exec' | 'setRecording'>;

export class SignalsAndForks {
  /** The latest command for each setting, to be given to a new GDB too. */
  readonly #given = new Map<string, MiCommand>();

  constructor(private readonly engine: Engine) {}

  async restore(): Promise<void> {
    for (const command of this.#given.values()) await this.engine.gdb.send(command);
  }

  readonly methods: Methods = {
    listSignals: async () => ({ items: await this.#table() }),

    changeSignal: async ({ signal, ...change }) => {
      const rule = { ...(await this.#rule(signal)), ...change };
      if (signal === 'SIGSTOP' || signal === 'SIGTRAP') {
        throw new VarwalkError(
          'command_failed',
          `The debugger itself needs ${signal}, so its rule cannot be changed.`,
        );
      }
      await this.#give(
        `handle ${signal}`,
        `${rule.stop ? 'stop' : 'nostop noprint'} ${rule.pass ? 'pass' : 'nopass'}`,
      );
      return rule;
    },

    sendSignal: async ({ signal }) => {
      const { gdb, board, control, inferiors } = this.engine;
      this.engine.requireLiveProcess();
      await this.#rule(signal);
      const pid = inferiors.localPid();
      const number = constants.signals[signal as NodeJS.Signals] ?? Number(signal.slice(3));
      if (board.status.state === 'stopped') {
        await control.resume({ command: cli(`signal ${signal} &`, at(this.engine.place({}))) });
      } else if (pid === undefined) {
        await control.whileStill(() => gdb.send(cli(`queue-signal ${signal}`)));
      } else if (!number || !sendSignal(pid, number)) {
        throw new VarwalkError('signal_not_found', `${signal} cannot be sent on this machine.`);
      }
      return board.status;
    },

    getForkRule: async () => {
      if ((await this.#show('detach-on-fork')) === 'off') return { follow: 'both' };
      return { follow: (await this.#show('follow-fork-mode')) === 'child' ? 'child' : 'parent' };
    },

    setForkRule: async ({ follow }) => {
      await this.#give('set follow-fork-mode', follow === 'child' ? 'child' : 'parent');
      await this.#give('set detach-on-fork', follow === 'both' ? 'off' : 'on');
      await this.#give('set schedule-multiple', follow === 'both' ? 'on' : 'off');
      return { follow };
    },
  };

  async #give(setting: string, value: string): Promise<void> {
    const command = cli(`${setting} ${value}`);
    await this.engine.gdb.send(command);
    this.#given.set(setting, command);
  }

  async #show(setting: string): Promise<string | undefined> {
    const { result } = await this.engine.gdb.ask<string>('show_setting', { name: setting });
    return result;
  }

  async #table(): Promise<SignalRule[]> {
    const { output } = await this.engine.gdb.send(cli('info signals'));
    return [...output.matchAll(/^(\w+)\s+(Yes|No)\s+(?:Yes|No)\s+(Yes|No)\s+(.*)$/gm)].map(
      ([, name = '', stop, pass, description = '']) => ({
        name,
        stop: stop === 'Yes',
        pass: pass === 'Yes',
        description,
      }),
    );
  }

  async #rule(signal: string): Promise<SignalRule> {
    const rule = (await this.#table()).find(({ name }) => name === signal);
    if (rule) return rule;
    throw new VarwalkError('signal_not_found', `There is no signal ${signal}. GET S/signals lists them.`);
  }
}
