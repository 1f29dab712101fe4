import { type Command, Option } from 'commander';
import { type WalkSpec, walkFields } from '../../models/interfaces/walk-request.js';
import { addFieldOptions, addReadingOptions, type ReadingFlags } from '../reading-options.js';

export const WALK_FORMATS = ['tree', 'json', 'gvariant'] as const;
const SNAPSHOT_FORMATS = ['plain', 'heapsnapshot'] as const;

/** The fields of a request that are flags too: those that a snapshot has, and then a walk's own. */
export const SCAN_FLAGS = [
  'followPointers',
  'raw',
  'allowCalls',
  'maxDepth',
  'maxChildren',
  'maxNodes',
  'maxString',
  'timeoutMs',
] as const;
export const WALK_FLAGS = [...SCAN_FLAGS, 'pack', 'offset'] as const;

export interface DumpFlags extends ReadingFlags, Pick<WalkSpec, (typeof WALK_FLAGS)[number]> {
  readonly format: (typeof WALK_FORMATS)[number] | (typeof SNAPSHOT_FORMATS)[number];
}

export function addDumpOptions(command: Command): void {
  addReadingOptions(command);
  command.addOption(
    new Option('--format <name>', 'How to print. plain and heapsnapshot have no budgets unless given some.')
      .choices([...WALK_FORMATS, ...SNAPSHOT_FORMATS])
      .default('tree'),
  );
  command.optionsGroup('The walk:');
  addFieldOptions(command, walkFields, WALK_FLAGS);
}
