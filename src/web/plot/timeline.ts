/** What a capture point's hits come to: the numbers that vary, and what changed from hit to hit. No DOM. */
import { assembleTree, compareNodes, nodeFromJson, type WalkNode } from '../../client/index.js';
import type { Hit } from '../state/kept-hits.js';
import { count, type Radix, valueText } from '../variables/format.js';
import { isCompilerMade } from '../variables/rows.js';
import { leavesOf, numberOf, type Series } from './series.js';

const leavesByHit = new WeakMap<Hit, Map<string, WalkNode>>();
const changesByHit = new WeakMap<Hit, ReturnType<typeof compareNodes>>();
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

/** The first hit has nothing to differ from, so its values are listed. */
export function changesText(previous: Hit | undefined, hit: Hit, radix: Radix): string {
  const listed = (texts: readonly string[], total: number): string =>
    texts.join(', ') + (total > texts.length ? `, and ${count(total - texts.length)} more` : '');
  if (!previous?.nodes.length) {
    const leaves = [...leavesIn(hit)];
    return listed(
      leaves.slice(0, CHANGES_SHOWN).map(([name, node]) => `${name} = ${valueText(node, radix)}`),
      leaves.length,
    );
  }
  if (hit.nodes.length === 0) return '';
  const found = changesByHit.get(hit) ?? compareNodes(previous.nodes, hit.nodes, CHANGES_SHOWN);
  changesByHit.set(hit, found);
  const roots = hit.nodes.filter(({ parent }) => parent === 0);
  const own = found.items.filter(({ path: [root = 0] }) => !roots[root] || !isCompilerMade(roots[root]));
  const texts = own.map(({ change, label, after }) => {
    const value = after && valueText(nodeFromJson(after), radix);
    return value ? `${label} = ${value}${change === 'added' ? ' (added)' : ''}` : `${label} removed`;
  });
  return listed(texts, found.changes - (found.items.length - own.length));
}
