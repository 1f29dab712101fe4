import { type Command, Option } from 'commander';
import { type WalkSpec, walkFields } from '../../models/interfaces/walk-request.js';
import { flagOf } from '../setting-table.js';
import { addTargetOptions, LOCATION_FORMS, type TargetFlags, wholeNumber } from '../target-options.js';

export const FORMAT_NAMES = ['tree', 'json', 'gvariant'] as const;

/** The fields of a walk request that are flags too. */
const WALK_FLAGS = [
  'threadId',
  'frame',
  'followPointers',
  'raw',
  'pack',
  'allowCalls',
  'offset',
  'maxDepth',
  'maxChildren',
  'maxNodes',
  'maxString',
  'timeoutMs',
] as const;

export interface DumpFlags extends TargetFlags, Pick<WalkSpec, (typeof WALK_FLAGS)[number]> {
  readonly at?: string;
  readonly if?: string;
  readonly hit: number;
  readonly waitSeconds: number;
  readonly format: (typeof FORMAT_NAMES)[number];
}

export function addDumpOptions(command: Command): void {
  command
    .option('--at <location>', `Run to here: ${LOCATION_FORMS}`)
    .addOption(new Option('--if <condition>', 'Count only the hits where this is true.').conflicts('core'))
    .addOption(
      new Option('--hit <n>', 'Stop at this hit.').argParser(wholeNumber(1)).default(1).conflicts('core'),
    )
    .option('--wait-seconds <n>', 'How long the program has to get there.', wholeNumber(1, 3600), 60);
  addTargetOptions(command);
  command.addOption(new Option('--format <name>', 'How to print.').choices(FORMAT_NAMES).default('tree'));

  command.optionsGroup('The walk:');
  for (const field of WALK_FLAGS) {
    const { description, minimum } = walkFields[field] as { description?: string; minimum?: number };
    if (minimum === undefined) command.option(flagOf(field), description);
    else command.option(`${flagOf(field)} <n>`, description ?? '', wholeNumber(minimum));
  }
}

export function walkSpecOf(expressions: string[], flags: DumpFlags): WalkSpec {
  const spec: WalkSpec = Object.fromEntries(WALK_FLAGS.map((field) => [field, flags[field]]));
  if (expressions.length === 0) return { ...spec, scope: 'locals' };
  return expressions.length === 1 ? { ...spec, expression: expressions[0] } : { ...spec, expressions };
}
