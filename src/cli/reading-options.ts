/** The flags of the commands that stop a program and read its variables: where to stop, and what to read. */
import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Target } from '../models/interfaces/debugger/target.js';
import type { WalkSpec } from '../models/interfaces/walk-request.js';
import type { Schema } from '../models/schema.js';
import { misuse } from './failure.js';
import { flagOf } from './setting-table.js';
import {
  addTargetOptions,
  LOCATION_FORMS,
  type TargetFlags,
  targetOf,
  wholeNumber,
} from './target-options.js';

export interface ReadingFlags extends TargetFlags, Pick<WalkSpec, 'scope' | 'threadId'> {
  readonly at?: string;
  readonly if?: string;
  readonly hit: number;
  readonly waitSeconds: number;
  readonly frame?: number | 'own';
}

/** What a command line asks to be read. */
export interface Reading {
  readonly target: Target;
  readonly roots: Pick<WalkSpec, 'expression' | 'expressions' | 'scope'>;
}

function frameNumber(text: string): number | 'own' {
  if (text === 'own') return text;
  if (/^\d+$/.test(text)) return wholeNumber(0)(text);
  throw new InvalidArgumentError('It must be a whole number, or "own".');
}

export function addReadingOptions(command: Command): void {
  command
    .usage('<program> --at <location>|--core <file>|--pid <n> [options] [expressions...] [-- args...]')
    .argument('[program]', 'A path, or a name on PATH. With --pid it may be left out.')
    .argument('[expressions...]', "What to read; the frame's locals by default.")
    .option('--at <location>', `Run to here: ${LOCATION_FORMS}`)
    .addOption(new Option('--if <condition>', 'Count only the hits where this is true.').conflicts('core'))
    .addOption(
      new Option('--hit <n>', 'Stop at this hit.').argParser(wholeNumber(1)).default(1).conflicts('core'),
    )
    .option('--wait-seconds <n>', 'How long the program has to get there.', wholeNumber(1, 3600), 60);
  addTargetOptions(command);
  command
    .addOption(new Option('--scope <name>', 'Read every variable of a scope.').choices(['locals', 'globals']))
    .option('--thread-id <n>', 'The thread to read in; the stopped thread by default.', wholeNumber(0))
    .option(
      '--frame <n>',
      "The frame to read in: 0, the innermost, by default, or `own` for the innermost that is not a library's.",
      frameNumber,
    );
}

/** Gives a command a flag for each of these fields of a request. */
export function addFieldOptions<K extends string>(
  command: Command,
  fields: Record<K, Schema>,
  names: readonly K[],
): void {
  for (const name of names) {
    const { description = '', type, minimum = 0, maximum } = fields[name] as FieldSchema;
    if (type === 'boolean') command.option(flagOf(name), description);
    else if (type === 'integer')
      command.option(`${flagOf(name)} <n>`, description, wholeNumber(minimum, maximum));
    else command.option(`${flagOf(name)} <text>`, description);
  }
}

interface FieldSchema {
  readonly description?: string;
  readonly type?: string;
  readonly minimum?: number;
  readonly maximum?: number;
}

/** Those of these flags that were given. */
export function fieldsOf<T extends object, K extends keyof T>(flags: T, names: readonly K[]): Pick<T, K> {
  return Object.fromEntries(
    names.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]])),
  ) as Pick<T, K>;
}

/** `words` are the program and the expressions. With `--pid`, the first is a program only if it is a path to a file. */
export function readingOf(words: readonly string[], args: string[], flags: ReadingFlags): Reading {
  const [first] = words;
  const hasProgram = flags.pid === undefined || (first?.includes('/') === true && existsSync(first));
  const expressions = words.slice(Number(hasProgram));
  const target = targetOf(hasProgram ? first : undefined, args, flags);
  if (flags.at === undefined && target.kind === 'launch') {
    throw misuse(
      'Say where to look: --at LOCATION runs the program, --core FILE opens its core, and --pid N attaches.',
    );
  }
  if (flags.at === undefined && (flags.if !== undefined || flags.hit > 1)) {
    throw misuse('--if and --hit count the hits of a place. Name it with --at.');
  }
  if (expressions.length === 0) return { target, roots: { scope: flags.scope ?? 'locals' } };
  if (flags.scope) throw misuse('Give either expressions or --scope.');
  return { target, roots: expressions.length === 1 ? { expression: expressions[0] } : { expressions } };
}
