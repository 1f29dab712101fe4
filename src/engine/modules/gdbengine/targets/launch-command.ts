import { VarwalkError } from '../../../../models/errors.js';
import { cli, type MiCommand, mi, shellWord } from '../gdb/mi/quote.js';
import { GDB_ENVIRONMENT } from '../gdb/start-up.js';
import type { Streams } from './launch-streams.js';

/** GDB hands the shell one string, and Linux takes 128 KiB of it. */
const MAX_COMMAND_BYTES = 124 * 1024;

/**
 * With `stopOnFaults`, these follow the user's own options. A report is known by its summary, and LeakSanitizer
 * fails any program that is being debugged.
 */
const SANITIZER_OPTIONS = {
  ASAN_OPTIONS: 'print_summary=1',
  LSAN_OPTIONS: 'detect_leaks=0',
  TSAN_OPTIONS: 'print_summary=1',
  UBSAN_OPTIONS: 'print_summary=1:report_error_type=1',
};

export interface Launch extends Streams {
  /** Full paths, both. */
  readonly program: string;
  readonly cwd: string;
  /** If the program is a script: the program that runs it, which GDB has loaded. */
  readonly interpreter: string | undefined;
  readonly stopOnFaults?: boolean;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** The variables that a launch sets, over any that GDB would pass on. */
export function launchEnvironment({ env, stopOnFaults }: Partial<Launch>): Record<string, string> {
  const overridden = Object.entries(process.env).filter(([name]) => Object.hasOwn(GDB_ENVIRONMENT, name));
  const variables: Record<string, string> = {
    TERM: 'xterm-256color',
    ...Object.fromEntries(overridden),
    ...env,
  };
  for (const [name, options] of stopOnFaults ? Object.entries(SANITIZER_OPTIONS) : [])
    variables[name] = [variables[name] ?? process.env[name], options].filter(Boolean).join(':');
  return variables;
}

/**
 * Whether the program's path and arguments go in the wrapper, with GDB's own copies commented out. That is so if
 * GDB has an interpreter's path, or one with characters that it leaves unquoted.
 */
export function bypassesGdb({ program, interpreter }: Launch): boolean {
  return interpreter !== undefined || /[^\w/.,+=@\x80-\uffff-]/.test(program);
}

function redirections({ stdin, stdout, stderr }: Streams): string {
  const errors = stderr === stdout ? '&1' : shellWord(stderr ?? '');
  return [stdin && `<${shellWord(stdin)}`, stdout && `>${shellWord(stdout)}`, stderr && `2>${errors}`]
    .map((word) => (word ? `${word} ` : ''))
    .join('');
}

/**
 * The commands after which `run` starts the program with exactly this path, folder, arguments and environment.
 *
 * GDB runs `sh -c "exec WRAPPER PROGRAM ARGS"` and expects the wrapper to exec once. Its own settings for the
 * folder and the environment trim and expand text, so the wrapper sets both.
 */
export function launchCommands(launch: Launch, terminal: string): MiCommand[] {
  const { program, cwd, args } = launch;
  const variables = Object.entries(launchEnvironment(launch)).map(([name, value]) =>
    shellWord(`${name}=${value}`),
  );
  const words = args.map(shellWord).join(' ');
  // `env` would take a path with "=" in it for one more variable.
  const exec = program.includes('=')
    ? `export ${variables.join(' ')} && exec ${redirections(launch)}nice -n 0`
    : `exec ${redirections(launch)}/usr/bin/env -- ${variables.join(' ')}`;
  const unusual = bypassesGdb(launch) ? ` ${shellWord(program)} ${words} #` : '';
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
