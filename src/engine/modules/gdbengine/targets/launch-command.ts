import { VarwalkError } from '../../../../models/errors.js';
import { cli, type MiCommand, mi, shellWord } from '../gdb/mi/quote.js';
import { GDB_ENVIRONMENT } from '../gdb/start-up.js';

/** GDB hands the shell one string, and Linux takes 128 KiB of it. */
const MAX_COMMAND_BYTES = 124 * 1024;

export interface Launch {
  /** Full paths, both. */
  readonly program: string;
  readonly cwd: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/**
 * The commands after which `run` starts the program with exactly this path, folder, arguments and environment.
 *
 * GDB runs `sh -c "exec WRAPPER PROGRAM ARGS"` and expects the wrapper to exec once. Its own settings for the
 * folder and the environment trim and expand text, so the wrapper sets both.
 */
export function launchCommands({ program, cwd, args, env }: Launch, terminal: string): MiCommand[] {
  const overridden = Object.entries(process.env).filter(([name]) => Object.hasOwn(GDB_ENVIRONMENT, name));
  const inherited = { TERM: 'xterm-256color', ...Object.fromEntries(overridden) };
  const variables = Object.entries({ ...inherited, ...env }).map(([name, value]) =>
    shellWord(`${name}=${value}`),
  );
  const words = args.map(shellWord).join(' ');
  // `env` would take a path with "=" in it for one more variable.
  const exec = program.includes('=')
    ? `export ${variables.join(' ')} && exec nice -n 0`
    : `exec /usr/bin/env -- ${variables.join(' ')}`;
  // GDB leaves some of the shell's special characters unquoted, so its copy of such a path is commented out.
  const unusual = /[^\w/.,+=@\x80-\uffff-]/.test(program) ? ` ${shellWord(program)} ${words} #` : '';
  const wrapper = `2>&2; cd ${shellWord(cwd)} && ${exec}${unusual}`;
  if (Buffer.byteLength(wrapper + program + (unusual ? '' : words)) > MAX_COMMAND_BYTES) {
    throw new VarwalkError(
      'over_limit',
      'Arguments and environment may total 124 KiB. Pass the rest in a file.',
    );
  }
  return [
    cli(`set exec-wrapper ${wrapper}`),
    cli(`set args ${unusual ? '' : words}`),
    mi('-inferior-tty-set', terminal),
  ];
}
