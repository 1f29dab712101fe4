/** `varwalk find`: one search, printed. */
import { text } from 'node:stream/consumers';
import { nodeFromJson } from '../../client/walks/node.js';
import type { JsonStream } from '../../models/interface.js';
import { IVarSearch, type SearchResult } from '../../models/interfaces/var-search.js';
import type { Configuration } from '../configuration.js';
import { ExitCode, Failure, misuse, warn } from '../failure.js';
import { callsOf } from '../local-sessions.js';
import { nodeLine } from '../node-text.js';
import { fieldsOf, type Reading } from '../reading-options.js';
import { whileStopped } from '../stopped-program.js';
import { CRITERIA, type FindFlags, SEARCH_FLAGS } from './options.js';

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** What the matches alone would not tell. */
function remarksOn(result: SearchResult): string[] {
  const { status, detail, searched, matches, unfollowed, unreadable, undecided } = result;
  const remarks = [
    matches === 0 && `Nothing matches among ${counted(searched, 'node')}.`,
    status === 'truncated' && `The search is truncated. ${detail}`,
    unfollowed > 0 &&
      `It did not follow ${counted(unfollowed, 'pointer')}. Add --follow-pointers to search there too.`,
    unreadable > 0 && `It could not read ${counted(unreadable, 'value')}.`,
    undecided > 0 && `--where could not be evaluated for ${counted(undecided, 'value')}.`,
  ];
  return remarks.filter((remark) => remark !== false);
}

export function find(configuration: Configuration, reading: Reading, flags: FindFlags): Promise<number> {
  if (CRITERIA.every((name) => flags[name] === undefined)) {
    throw misuse('Say what to look for with --name, --type, --value or --where.');
  }
  return whileStopped(configuration, reading, flags, async (session, roots, stop) => {
    const answer = await callsOf(
      IVarSearch,
      session,
      stop,
    )('search', { ...roots, ...fieldsOf(flags, SEARCH_FLAGS) });
    const json = await text((answer as unknown as JsonStream).jsonChunks);
    const result: SearchResult = JSON.parse(json);
    if (flags.format === 'json') process.stdout.write(`${json}\n`);
    else
      for (const { label, node } of result.items)
        process.stdout.write(`${nodeLine(label, nodeFromJson(node))}\n`);
    if (result.status === 'failed' || result.status === 'cancelled') {
      throw new Failure(`The search is unfinished. ${result.detail}`);
    }
    warn(remarksOn(result));
    if (result.warnings?.[0]) throw new Failure(result.warnings[0]);
    return ExitCode.ok;
  });
}
