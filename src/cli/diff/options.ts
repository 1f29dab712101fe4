import { type Command, Option } from 'commander';
import { IVarSnapshot } from '../../models/interfaces/var-snapshot.js';
import { addFieldOptions } from '../reading-options.js';

export interface DiffFlags {
  readonly format: 'text' | 'json';
  readonly ignoreAddresses?: boolean;
  readonly maxChanges?: number;
}

export function addDiffOptions(command: Command): void {
  command
    .argument('<before>', 'What `dump --format json` printed, or - for stdin.')
    .argument('<after>', 'Another.')
    .option('--ignore-addresses', 'Of a pointer that was not followed, compare only whether it is null.')
    .addOption(new Option('--format <name>', 'How to print.').choices(['text', 'json']).default('text'));
  addFieldOptions(command, IVarSnapshot.methods.listChanges.query.properties, ['maxChanges']);
}
