/** A row's whole value as text, however little of it is shown. */
import { NodeFlag, type WalkNode } from '../../client/index.js';
import { notify } from '../state/notices.js';
import { radix } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { copyText } from '../widgets/clipboard.js';
import { causeOfCut } from './cuts.js';
import { valueText } from './format.js';
import { flatten, isComposite, Row } from './rows.js';
import { VariableTree } from './tree.js';

const BUDGETS = { maxNodes: 500_000, maxChildren: 500_000, maxString: 4_000_000, timeoutMs: 60_000 };
const DEEPEST_INDENT = 40;

/** A pointer by itself is copied as its address; with members below it, as all that it leads to. */
export async function copyValue(bench: Workbench, tree: VariableTree, row: Row): Promise<void> {
  if (!tree.root) throw new Error('The program has moved on, so the whole value cannot be read.');
  const followPointers = row.node.kind !== 'pointer' || row.open || row.holder !== row;
  const walk = await bench.events
    .walk({ ...tree.root, ...BUDGETS, path: row.path(), followPointers })
    .collect();
  const [whole] = VariableTree.of(walk).roots;
  if (!whole || walk.status === 'failed' || walk.status === 'cancelled')
    throw new Error(`Nothing was copied: ${causeOfCut(walk)}.`);
  whole.node = { ...whole.node, name: row.node.name };
  await copyText(whole.open ? treeText(whole) : leafText(whole.node));
  if (walk.status !== 'complete')
    notify('warning', `The copy is not whole: ${causeOfCut(walk)}. Each cut is marked with "…".`);
}

function leafText(node: WalkNode): string {
  if (node.kind === 'string' && typeof node.value === 'string')
    return node.flags & NodeFlag.truncated ? `${node.value}…` : node.value;
  return lineText(node);
}

function lineText(node: WalkNode): string {
  return node.value === null ? '{}' : valueText(node, radix.value);
}

function treeText(root: Row): string {
  const lines = flatten([root]).map((line) => {
    const indent = '  '.repeat(Math.min(line.depth, DEEPEST_INDENT));
    if (!(line instanceof Row)) return `${indent}…`;
    const { node, open, holder } = line;
    const twin = line.twin ?? holder.twin;
    if (twin) return `${indent}${node.name} = ↩ ${twin.label()}`;
    if (open && isComposite(node)) return `${indent}${node.name}:`;
    return `${indent}${node.name} = ${lineText(node)}${!open && holder.hasMore ? ' …' : ''}`;
  });
  return lines.join('\n');
}
