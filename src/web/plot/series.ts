/** Finds the numbers in walked values. */
import { assembleTree, type TreeNode, type WalkNode } from '../../client/index.js';

export interface Series {
  readonly label: string;
  /** Null where there is no finite number. */
  readonly values: (number | null)[];
}

export const MAX_SERIES = 8;
const LONGEST_NAME = 6;

export function numberOf(node: WalkNode | undefined): number | null {
  if (node?.kind !== 'scalar') return null;
  return finite(Number(node.value));
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** The values at the ends of a tree, each under a name such as `pos.x`, in order. */
export function leavesOf(root: TreeNode<WalkNode>, rootName: string, most: number): Map<string, WalkNode> {
  const leaves = new Map<string, WalkNode>();
  const names: string[] = [];
  root.traverse(
    ({ data, isLeaf }, depth) => {
      const before = names[depth - 2] ?? '';
      const name = data.name === '*' ? '' : data.name;
      const joint = before && name && !name.startsWith('[') ? '.' : '';
      names[depth - 1] = depth === 1 ? rootName : before + joint + name;
      if (isLeaf) leaves.set(names[depth - 1] as string, data);
      return leaves.size >= most;
    },
    { maxDepth: LONGEST_NAME },
  );
  return leaves;
}

/** An array of numbers gives one series. One of arrays gives one for each; one of structs, one for each field. */
export function seriesOf(nodes: readonly WalkNode[], label: string): Series[] {
  const [root] = assembleTree(nodes).roots;
  if (!root) return [];
  const own = packedSeries(root.data, label);
  if (own) return [own];
  if (root.data.kind !== 'array' && root.data.kind !== 'map') return [];
  const elements = root.children();
  const rows = elements.slice(0, MAX_SERIES).flatMap(({ data }) => packedSeries(data, data.name) ?? []);
  if (rows.length > 0) return rows;

  const columns = new Map<string, (number | null)[]>();
  for (const [index, element] of elements.entries()) {
    for (const [name, leaf] of leavesOf(element, '', 4 * MAX_SERIES)) {
      const value = numberOf(leaf);
      if (value === null) continue;
      if (!columns.has(name) && columns.size < MAX_SERIES)
        columns.set(name, new Array(elements.length).fill(null));
      const column = columns.get(name);
      if (column) column[index] = value;
    }
  }
  return [...columns].map(([name, values]) => ({ label: name || label, values }));
}

function packedSeries({ kind, value, valueType }: WalkNode, label: string): Series | undefined {
  if (kind !== 'array' || !valueType.startsWith('a')) return undefined;
  return { label, values: Array.from(value as ArrayLike<number | bigint>, (item) => finite(Number(item))) };
}
