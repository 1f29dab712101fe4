import { type Command, Option } from 'commander';
import { SearchRequest } from '../../models/interfaces/var-search.js';
import { SCAN_FLAGS } from '../dump/options.js';
import { addFieldOptions, addReadingOptions, type ReadingFlags } from '../reading-options.js';

export const CRITERIA = ['name', 'type', 'value', 'where'] as const;
export const SEARCH_FLAGS = [...CRITERIA, 'maxMatches', ...SCAN_FLAGS] as const;

export interface FindFlags extends ReadingFlags, Pick<SearchRequest, (typeof SEARCH_FLAGS)[number]> {
  readonly format: 'text' | 'json';
}

export function addFindOptions(command: Command): void {
  addReadingOptions(command);
  command.addOption(new Option('--format <name>', 'How to print.').choices(['text', 'json']).default('text'));
  command.optionsGroup('The search:');
  addFieldOptions(command, SearchRequest.properties, SEARCH_FLAGS);
}
