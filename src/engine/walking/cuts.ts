import type { Budgets } from './budgets.js';

/** What can cut a walk short. */
export type Cut = 'maxChildren' | 'maxDepth' | 'maxNodes' | 'maxString' | 'source' | 'memory';

/** The `detail` of a walk that these have cut. */
export function explainCuts(cuts: ReadonlySet<Cut>, budgets: Budgets): string {
  const causes = [...cuts].map((cut) => {
    if (cut === 'source') return 'a value that could not be read to its end';
    return cut === 'memory' ? "the server's memory" : `${cut} (${budgets[cut]})`;
  });
  return `Cut short by ${causes.join(' and ')}.`;
}
