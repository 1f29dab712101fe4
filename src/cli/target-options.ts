/** How commands are told what to debug, and where to stop. */
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Location } from '../engine/debuggers/location.js';
import { quoted } from '../models/errors.js';
import type { Target } from '../models/interfaces/debugger/target.js';
import { misuse } from './failure.js';
import { collect } from './setting-options.js';

export const LOCATION_FORMS = 'FILE:LINE, FUNCTION, FILE:FUNCTION or *0xADDRESS.';

export interface TargetFlags {
  readonly adapter?: string;
  readonly core?: string;
  readonly pid?: number;
  readonly cwd?: string;
  readonly env?: string[];
  readonly stdin?: string;
  readonly stdout?: string;
  readonly stderr?: string;
  readonly stopOnFaults?: boolean;
  readonly sysroot?: string;
  readonly libraryPath?: string[];
}

export function wholeNumber(minimum: number, maximum = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= minimum && Number(text) <= maximum) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${minimum} to ${maximum}.`);
  };
}

/** Flags that only a program which is started here can take. */
const LAUNCH_FLAGS = ['cwd', 'env', 'stdin', 'stdout', 'stderr', 'stopOnFaults'];

export function addTargetOptions(command: Command): void {
  command
    .addOption(
      new Option('--core <file>', "Open the program's core file.").conflicts(['at', ...LAUNCH_FLAGS]),
    )
    .addOption(
      new Option('--pid <n>', 'Attach to a running process.')
        .argParser(wholeNumber(1))
        .conflicts(['core', ...LAUNCH_FLAGS]),
    )
    .option('--adapter <name>', 'Debug through a DAP adapter, such as lldb or debugpy, and not with GDB.')
    .option('--cwd <folder>', "The program's working folder.")
    .option('--env <name=value>', 'A variable for the program. May be repeated.', collect)
    .option('--stdin <file>', 'A file for the program to read, in place of its terminal.')
    .option('--stdout <file>', 'A file for the program to write.')
    .option('--stderr <file>', 'The same for its errors.')
    .option('--sysroot <folder>', "With --core or --pid: a copy of the other machine's files.")
    .option(
      '--library-path <folders>',
      'With --core or --pid: where else to look for libraries. May be repeated.',
      collect,
    );
}

function variable(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw misuse(`--env must be NAME=VALUE. It is ${quoted(text)}.`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

export function targetOf(program: string | undefined, args: string[], flags: TargetFlags): Target {
  const { core, pid, cwd, env, stopOnFaults, sysroot, libraryPath } = flags;
  if (args.length > 0 && (core ?? pid) !== undefined) {
    throw misuse(`With ${core ? '--core' : '--pid'} no program is started, so it takes no arguments.`);
  }
  const libraries = {
    sysroot,
    libraryPath: libraryPath?.flatMap((folders) => folders.split(':').filter(Boolean)),
  };
  if (pid !== undefined) return { kind: 'attach', pid, ...libraries };
  if (!program) throw misuse('Name a program, such as ./a.out, or give --pid.');
  if (core !== undefined) return { kind: 'core', program, core, ...libraries };
  if ((sysroot ?? libraryPath) !== undefined) {
    throw misuse(
      '--sysroot and --library-path are for --core and --pid. For a program that is started, use --env LD_LIBRARY_PATH=….',
    );
  }
  // As with a shell's < and >, files are found from here and not from --cwd.
  const [stdin, stdout, stderr] = [flags.stdin, flags.stdout, flags.stderr].map(
    (file) => file && resolve(file),
  );
  const variables = env && Object.fromEntries(env.map(variable));
  return { kind: 'launch', program, args, cwd, env: variables, stdin, stdout, stderr, stopOnFaults };
}

export function parseLocation(text: string): Location {
  const address = /^\*?(0x[0-9a-f]+)$/i.exec(text)?.[1];
  if (address) return { address };
  const [, file, line] = /^(.+):(\d+)$/s.exec(text) ?? [];
  if (file) return { file, line: Number(line) };
  if (/^\d*$/.test(text)) throw misuse(`--at must be ${LOCATION_FORMS} It is ${quoted(text)}.`);
  // One colon ends a file's name; two are part of a function's.
  const [, source, name] = /^([^:[]+):([^:].*)$/s.exec(text) ?? [];
  return source ? { file: source, function: name } : { function: text };
}
