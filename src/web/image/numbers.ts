/** A walked buffer or matrix as one run of numbers, and the shape that its type suggests. No DOM. */
import { assembleTree, type TreeNode, type WalkNode } from '../../client/index.js';
import { isPacked } from '../plot/series.js';

export type Samples = ArrayLike<number | bigint>;

export interface Numbers {
  readonly samples: Samples;
  /** One of them as a node, which tells how they are written. */
  readonly like: Pick<WalkNode, 'type' | 'valueType'>;
  /** The sizes of its nested arrays and structs, outermost first. */
  readonly dimensions: readonly number[];
  /** Places that hold NaN only because their row is short or their value is no number. */
  readonly missing: number;
}

type Tree = TreeNode<WalkNode>;

const MAX_SAMPLES = 2 ** 25;

export function numbersOf(nodes: readonly WalkNode[]): Numbers | undefined {
  const [root] = assembleTree(nodes).roots;
  const first = nodes.find((node) => isPacked(node) || node.kind === 'scalar');
  if (root?.data.kind !== 'array' || !first) return undefined;
  const like = { type: first.type, valueType: first.valueType.slice(-1) };
  if (first === root.data)
    return { samples: first.value as Samples, like, dimensions: [sizeOf(root)], missing: 0 };

  const dimensions: number[] = [];
  root.traverse((tree, depth) => {
    if (sizeOf(tree) > 0) dimensions[depth - 1] = Math.max(dimensions[depth - 1] ?? 0, sizeOf(tree));
  });
  const total = product(dimensions);
  if (total > MAX_SAMPLES) throw new Error('Its rows differ too much in length to be drawn.');
  const samples = new Float64Array(total).fill(Number.NaN);
  let found = 0;
  const put = (at: number, value: unknown): void => {
    samples[at] = Number(value);
    found++;
  };
  const place = (tree: Tree, start: number, level: number): void => {
    const step = product(dimensions.slice(level + 1));
    const { kind, value } = tree.data;
    if (kind === 'scalar') put(start, value);
    else if (isPacked(tree.data))
      for (let at = 0; at < sizeOf(tree); at++) put(start + at * step, (value as Samples)[at]);
    else for (const [at, child] of tree.children().entries()) place(child, start + at * step, level + 1);
  };
  place(root, 0, 0);
  return {
    samples,
    like,
    dimensions: dimensions.filter((size, at) => size > 1 || at === 0),
    missing: total - found,
  };
}

function sizeOf({ data, childCount }: Tree): number {
  return isPacked(data) ? (data.value as Samples).length : childCount;
}

function product(sizes: readonly number[]): number {
  return sizes.reduce((all, size) => all * size, 1);
}
