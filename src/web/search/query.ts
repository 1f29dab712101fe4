/** Runs what was typed in the search box over the locals, and then the globals. */
import { IVarSearch, type Match, type SearchRequest, type SearchResult } from '../../client/index.js';
import type { Workbench } from '../state/workbench.js';
import { causeOfCut } from '../variables/cuts.js';
import { count, counted } from '../variables/format.js';

export type Scope = 'locals' | 'globals';

export interface Query {
  readonly by: 'any' | 'value' | 'name' | 'type' | 'where';
  readonly text: string;
  /** For a condition: the type whose members it names. */
  readonly type: string;
}

export interface Findings {
  readonly items: readonly (Match & { readonly scope: Scope })[];
  readonly matches: number;
  readonly searched: number;
  /** What was not covered, in sentences. */
  readonly caveats: readonly string[];
  /** The scope that is being searched, until all are done. */
  readonly underWay?: { readonly scope: Scope; readonly share?: number };
}

const MAX_MATCHES = 1000;

/** Text without a `*` of its own may stand anywhere in a name. */
function pattern(text: string): string {
  return text.includes('*') ? text : `*${text}*`;
}

/** The server wants all of a search's criteria to hold, so "value or name" takes two. A number is no name. */
function criteriaOf({ by, text, type }: Query): SearchRequest[] {
  if (by === 'where') return [{ type: type || undefined, where: text }];
  if (by === 'type') return [{ type: pattern(text) }];
  const [value, name] = [{ value: text.replace(/^"(.+)"$/s, '$1') }, { name: pattern(text) }];
  if (by === 'any') return /^[\p{L}_*][\p{L}\p{N}_*]*$/u.test(text) ? [value, name] : [value];
  return [by === 'value' ? value : name];
}

function caveatsOf(scope: Scope, result: SearchResult): string[] {
  const cause = result.status === 'cancelled' ? 'it was stopped' : causeOfCut(result);
  return [
    cause && `Not all of the ${scope} were searched: ${cause}.`,
    result.unreadable > 0 && `${counted(result.unreadable, 'value')} among the ${scope} could not be read.`,
    result.undecided > 0 &&
      `The condition could not be evaluated for ${count(result.undecided)} of the ${scope}.`,
  ].filter((sentence) => typeof sentence === 'string');
}

/** `abandon` drops the search. `stop` ends it early, with what it has found. */
export async function runQuery(
  bench: Workbench,
  query: Query,
  signals: { abandon: AbortSignal; stop: AbortSignal },
  report: (findings: Findings) => void,
): Promise<void> {
  const { searches } = bench.session;
  const common = { ...bench.stack.focus.peek(), raw: bench.variables.raw.peek() || undefined };
  let found: Findings = { items: [], matches: 0, searched: 0, caveats: [] };
  for (const scope of bench.viewOnly ? (['locals'] as const) : (['locals', 'globals'] as const)) {
    const { searched } = found;
    for (const criteria of criteriaOf(query)) {
      if (signals.stop.aborted) {
        const caveat = `Not all of the ${scope} were searched: it was stopped.`;
        found = { ...found, caveats: [...new Set([...found.caveats, caveat])] };
        break;
      }
      const id = crypto.getRandomValues(new Uint32Array(2)).join('-');
      const cancel = (): void => void searches.cancelSearch({ search: id }).catch(() => {});
      signals.stop.addEventListener('abort', cancel);
      report({ ...found, underWay: { scope } });
      const stopListening = bench.events.onSignal(IVarSearch, 'search.progress', (progress) => {
        const underWay = { scope, share: progress.root > 0 ? progress.root / progress.roots : undefined };
        if (progress.search === id) report({ ...found, searched: searched + progress.searched, underWay });
      });
      try {
        const to = bench.events.hello.subscriber;
        const request = {
          ...common,
          ...criteria,
          scope,
          id,
          to,
          followPointers: true,
          maxMatches: MAX_MATCHES,
        };
        found = merged(found, scope, await searches.search(request, { signal: signals.abandon }), searched);
      } finally {
        stopListening();
        signals.stop.removeEventListener('abort', cancel);
      }
    }
  }
  report(found);
}

/** A node may match both by value and by name. */
function merged(found: Findings, scope: Scope, result: SearchResult, searchedBefore: number): Findings {
  const known = new Set(found.items.filter((item) => item.scope === scope).map(({ path }) => path.join()));
  const fresh = result.items.filter(({ path }) => !known.has(path.join()));
  return {
    items: [...found.items, ...fresh.map((match) => ({ ...match, scope }))],
    matches: found.matches + result.matches - (result.items.length - fresh.length),
    searched: Math.max(found.searched, searchedBefore + result.searched),
    caveats: [...new Set([...found.caveats, ...caveatsOf(scope, result)])],
  };
}
