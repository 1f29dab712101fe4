import { VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import type { Gdb } from '../gdb/gdb.js';
import { cli } from '../gdb/mi/quote.js';
import { launchEnvironment } from '../targets/launch-command.js';

/** GDB's settings that each run replaces, or depends on, and what to use in their place. */
const REMEDIES: Readonly<Record<string, string>> = {
  args: 'Give the target "args", and for < and > its "stdin", "stdout" and "stderr".',
  'exec-wrapper': 'Give the target "env", or as its "program" a script that execs the real one.',
  cwd: 'Give the target a "cwd".',
  'inferior-tty': 'The program has the session\'s terminal. Give the target "stdin", "stdout" or "stderr".',
  'startup-with-shell': 'Arguments already arrive exactly as given.',
};

/** By name; a variable's is `environment NAME`. */
type Values = Readonly<Record<string, string | undefined>>;

function restoring(name: string, value: string | undefined): string {
  return value === undefined || (value === '' && name === 'exec-wrapper')
    ? `unset ${name}`
    : `set ${name} ${value}`;
}

/**
 * Refuses a console command that has changed how the program is to start, which the next run would ignore. It goes
 * by the settings themselves, since a command can be abbreviated, defined by the user, or written in Python.
 */
export class LaunchSettings {
  private constructor(
    private readonly gdb: Gdb,
    private readonly read: () => Promise<Values>,
    private readonly before: Values,
  ) {}

  static async note(gdb: Gdb, target: Target | undefined): Promise<LaunchSettings> {
    // Other variables reach the program through GDB.
    const variables = Object.keys(launchEnvironment(target?.kind === 'launch' ? target : {}));
    const names = Object.keys(REMEDIES);
    const read = async (): Promise<Values> =>
      (await gdb.ask<Values>('launch_settings', { names, variables })).result;
    return new LaunchSettings(gdb, read, await read());
  }

  /** Puts back what has changed, and then throws. */
  async refuseChanges(): Promise<void> {
    const { gdb, before } = this;
    const now = gdb.alive ? await this.read() : before;
    const changed = Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
    for (const name of changed) await gdb.send(cli(restoring(name, before[name])));
    const [name] = changed;
    if (name === undefined) return;
    throw new VarwalkError(
      'command_failed',
      `"set ${name}" is not available in the console, since PUT S/target says how the program starts. ${REMEDIES[name] ?? 'Put the variable in the target\'s "env".'}`,
    );
  }
}
