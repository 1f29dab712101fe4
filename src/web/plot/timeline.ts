/** What a capture point's hits come to: the numbers that vary, and what changed from hit to hit. No DOM. */
import { assembleTree, type WalkNode } from '../../client/index.js';
import type { Hit } from '../state/kept-hits.js';
import { type Radix, valueText } from '../variables/format.js';
import { isCompilerMade } from '../variables/rows.js';
import { leavesOf, numberOf, type Series } from './series.js';

const leavesByHit = new WeakMap<Hit, Map<string, WalkNode>>();
/** Of the changes at one hit, those that are spelled out on its line. */
const CHANGES_SHOWN = 20;

function leavesIn(hit: Hit): Map<string, WalkNode> {
  let leaves = leavesByHit.get(hit);
  if (!leaves) {
    const roots = assembleTree(hit.nodes).roots.filter(({ data }) => !isCompilerMade(data));
    leaves = new Map(roots.flatMap((root) => [...leavesOf(root, root.data.name)]));
    leavesByHit.set(hit, leaves);
  }
  return leaves;
}

/** The names of the captured numbers that vary from hit to hit, or if none does, of those that do not. */
export function numbersOver(hits: readonly Hit[]): string[] {
  const first = new Map<string, number>();
  const varying = new Set<string>();
  for (const hit of hits) {
    for (const [name, node] of leavesIn(hit)) {
      const value = numberOf(node);
      if (value === null) continue;
      if (!first.has(name)) first.set(name, value);
      else if (first.get(name) !== value) varying.add(name);
    }
  }
  return [...first.keys()].filter((name) => varying.size === 0 || varying.has(name));
}

export function seriesOver(hits: readonly Hit[], label: string): Series {
  return { label, values: hits.map((hit) => numberOf(leavesIn(hit).get(label))) };
}

/** Hit numbers begin again with each run; hits from several runs are simply counted. */
export function positionsOf(hits: readonly Hit[]): number[] {
  const isOneRun = hits.every(({ hit }, index) => hit > (hits[index - 1]?.hit ?? 0));
  return hits.map(({ hit }, index) => (isOneRun ? hit : index + 1));
}

export function changesText(previous: Hit | undefined, hit: Hit, radix: Radix): string {
  const before = previous ? leavesIn(previous) : new Map<string, WalkNode>();
  const now = leavesIn(hit);
  const changes = [...now].flatMap(([name, node]) => {
    const [old, text] = [before.get(name), valueText(node, radix)];
    return old && valueText(old, radix) === text ? [] : [`${name} = ${text}`];
  });
  if (hit.status === 'complete')
    for (const name of before.keys()) if (!now.has(name)) changes.push(`${name} removed`);
  const more = changes.length > CHANGES_SHOWN ? `, and ${changes.length - CHANGES_SHOWN} more` : '';
  return changes.slice(0, CHANGES_SHOWN).join(', ') + more;
}
