/** How GDB is started and set up. */
import { fileURLToPath } from 'node:url';
import type { EngineSettings } from '../../../settings.js';
import { PYTHON_CHECK } from './installation.js';
import { cli, type MiCommand, pythonString } from './mi/quote.js';

const PYTHON_FOLDER = fileURLToPath(new URL('../python', import.meta.url));

const SETTINGS = [
  'mi-async on',
  'confirm off',
  'pagination off',
  'width 0',
  'height 0',
  'style enabled off',
  'host-charset UTF-8',
  'target-charset UTF-8',
  // Until a trial has shown that they fire.
  'can-use-hw-watchpoints 0',
  'breakpoint pending on',
  // A stop must not wait for a pretty printer.
  'print frame-arguments scalars',
  'print raw-frame-arguments on',
  'print object on',
  'print asm-demangle on',
  'print elements 4096',
  // A function that crashes or is interrupted leaves the program where it was.
  'unwindonsignal on',
  // A refused connection is an answer.
  'tcp auto-retry off',
  'record full stop-at-limit off',
  'record full insn-number-max 1000000',
];

export function gdbArguments(settings: EngineSettings): string[] {
  const safePath = settings.allowAutoLoad ? '/' : '$debugdir:$datadir/auto-load';
  const early = [
    `set auto-load safe-path ${safePath}`,
    'set auto-load local-gdbinit off',
    `set debuginfod enabled ${settings.allowDebuginfod ? 'on' : 'off'}`,
  ];
  // After the init files, so that they cannot undo these.
  const late = [
    ...SETTINGS.map((setting) => `set ${setting}`),
    // A local program is paused with SIGSTOP, which it must never receive.
    'handle SIGSTOP stop print nopass',
    // One of GDB's own assertions then fails one command, instead of ending the session and dumping core.
    ...['error', 'warning'].flatMap((kind) =>
      ['quit', 'corefile'].map((what) => `maint set internal-${kind} ${what} no`),
    ),
    ...['LINES', 'COLUMNS', ...Object.keys(GDB_ENVIRONMENT)].map((name) => `unset environment ${name}`),
  ];
  return [
    ...(settings.allowGdbinit ? [] : ['-nx']),
    '-q',
    '--interpreter=mi3',
    ...early.flatMap((command) => ['-iex', command]),
    ...late.flatMap((command) => ['-ex', command]),
  ];
}

/** GDB's own values for these. A launched program gets the server's back. */
export const GDB_ENVIRONMENT = {
  // GDB starts programs through it, and only a POSIX shell reads our quoting.
  SHELL: '/bin/sh',
  // We read its words in English, as UTF-8.
  LANGUAGE: 'C',
  LC_ALL: 'C.UTF-8',
  // Set, as it is in many containers, it has GDB write much of its output a byte at a time.
  PYTHONUNBUFFERED: '',
};

export function loadAgentCommand({ printers }: EngineSettings): MiCommand {
  const statements = [
    PYTHON_CHECK,
    'import sys',
    `sys.path.insert(0, ${pythonString(PYTHON_FOLDER)})`,
    'import varwalk.start',
    `varwalk.start.start([${printers.map(pythonString).join(', ')}])`,
  ];
  return cli(`python ${statements.join('; ')}`);
}
