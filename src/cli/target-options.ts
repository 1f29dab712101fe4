/** How `debug` and `dump` are told what to debug, and where to stop. */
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
}

export function wholeNumber(minimum: number, maximum = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= minimum && Number(text) <= maximum) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${minimum} to ${maximum}.`);
  };
}

export function addTargetOptions(command: Command): void {
  command
    .addOption(new Option('--core <file>', "Open the program's core file.").conflicts(['at', 'cwd', 'env']))
    .option('--adapter <name>', 'Debug through a DAP adapter, such as lldb or debugpy, and not with GDB.')
    .option('--cwd <folder>', "The program's working folder.")
    .option('--env <name=value>', 'A variable for the program. May be repeated.', collect);
}

function variable(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw misuse(`--env must be NAME=VALUE. It is ${quoted(text)}.`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

export function targetOf(program: string | undefined, args: string[], flags: TargetFlags): Target {
  const { core, pid, cwd, env } = flags;
  if (args.length > 0 && (core ?? pid) !== undefined) {
    throw misuse(`With ${core ? '--core' : '--pid'} no program is started, so it takes no arguments.`);
  }
  if (pid !== undefined) return { kind: 'attach', pid };
  if (!program) throw misuse('Name a program, as in "varwalk debug ./a.out".');
  if (core !== undefined) return { kind: 'core', program, core };
  return { kind: 'launch', program, args, cwd, env: env && Object.fromEntries(env.map(variable)) };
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
