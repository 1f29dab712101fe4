/** Finds the numbers in walked values. */
import { assembleTree, type TreeNode, type WalkNode } from '../../client/index.js';

export interface Series {
  readonly label: string;
  /** Null where there is no finite number. */
  readonly values: (number | null)[];
}

/** Lines that are drawn at once. */
export const MAX_SERIES = 8;
/** Places in all the series that one array of structs gives. */
const MAX_PLACES = 10_000_000;

export function numberOf(node: WalkNode | undefined): number | null {
  if (node?.kind !== 'scalar') return null;
  return finite(Number(node.value));
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** The values at the ends of a tree, each under a name such as `pos.x`, in order. */
export function leavesOf(root: TreeNode<WalkNode>, rootName: string): Map<string, WalkNode> {
  const leaves = new Map<string, WalkNode>();
  const names: string[] = [];
  root.traverse(({ data, isLeaf }, depth) => {
    const before = names[depth - 2] ?? '';
    const name = data.name === '*' ? '' : data.name;
    const joint = before && name && !name.startsWith('[') ? '.' : '';
    names[depth - 1] = depth === 1 ? rootName : before + joint + name;
    if (isLeaf) leaves.set(names[depth - 1] as string, data);
  });
  return leaves;
}

/** An array of numbers gives one series. One of arrays gives one for each; one of structs, one for each field. */
export function seriesOf(nodes: readonly WalkNode[], label: string): Series[] {
  const [root] = assembleTree(nodes).roots;
  if (root?.data.kind !== 'array' && root?.data.kind !== 'map') return [];
  return root.find(({ kind }) => kind === 'struct' || kind === 'entry')
    ? fieldsOf(root)
    : rowsOf(root, label);
}

/** The innermost arrays, each under its indices. */
function rowsOf(array: TreeNode<WalkNode>, label: string, indices = ''): Series[] {
  const elements = array.children();
  if (elements.some(({ data }) => data.kind === 'array'))
    return elements.flatMap((row) => rowsOf(row, label, indices + row.data.name));
  const values = packedIn(array.data) ?? elements.map(({ data }) => numberOf(data));
  const isNumeric = isPacked(array.data) || elements.some(({ data }) => data.kind === 'scalar');
  return isNumeric ? [{ label: indices || label, values }] : [];
}

function fieldsOf(array: TreeNode<WalkNode>): Series[] {
  const elements = array.children();
  const columns = new Map<string, (number | null)[]>();
  const put = (name: string, index: number, value: number | null): void => {
    if (!columns.has(name)) {
      if (columns.size * elements.length > MAX_PLACES)
        throw new Error('Its elements have too many fields to plot.');
      columns.set(name, new Array(elements.length).fill(null));
    }
    (columns.get(name) as (number | null)[])[index] = value;
  };
  for (const [index, element] of elements.entries()) {
    for (const [name, leaf] of leavesOf(element, '')) {
      if (leaf.kind === 'scalar') put(name, index, numberOf(leaf));
      for (const [at, value] of packedIn(leaf)?.entries() ?? []) put(`${name}[${at}]`, index, value);
    }
  }
  return [...columns].map(([label, values]) => ({ label, values }));
}

export function isPacked({ kind, valueType }: WalkNode): boolean {
  return kind === 'array' && valueType.startsWith('a');
}

function packedIn(node: WalkNode): (number | null)[] | undefined {
  if (!isPacked(node)) return undefined;
  return Array.from(node.value as ArrayLike<number | bigint>, (item) => finite(Number(item)));
}

export interface Range {
  readonly least: number;
  readonly most: number;
  /** Places with a finite number, and without. */
  readonly numbers: number;
  readonly gaps: number;
}

export function rangeOf(series: readonly Series[]): Range {
  let [least, most, numbers, gaps] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0];
  for (const { values } of series) {
    for (const value of values) {
      if (value === null) gaps++;
      else {
        numbers++;
        if (value < least) least = value;
        if (value > most) most = value;
      }
    }
  }
  return { least, most, numbers, gaps };
}

/** A line that would get less of a shared axis than this is flattened by it. */
const SMALLEST_SHARE = 0.2;

/** Groups series that can share an axis, keeping their order. */
export function lanesOf(series: readonly Series[]): Series[][] {
  const span = (lines: readonly Series[]): number => {
    const { least, most } = rangeOf(lines);
    return most - least;
  };
  const lanes: Series[][] = [];
  for (const line of series) {
    const suits = (lane: Series[]): boolean => {
      const together = [...lane, line];
      return together.every((one) => span([one]) >= SMALLEST_SHARE * span(together));
    };
    const lane = lanes.find(suits);
    if (lane) lane.push(line);
    else lanes.push([line]);
  }
  return lanes;
}

/** Six digits, unless it is a whole number that is known exactly. */
export function rounded(value: number): string {
  if (Number.isSafeInteger(value)) return String(value);
  const short = Number(value.toPrecision(6));
  return Math.abs(short) > Number.MAX_SAFE_INTEGER ? short.toExponential() : String(short);
}
