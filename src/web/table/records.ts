/** A walked container as rows and columns. No DOM. */
import { assembleTree, NodeFlag, type TreeNode, type WalkNode, type WalkTree } from '../../client/index.js';
import { editText, type Radix, valueText } from '../variables/format.js';
import { lengthOf } from '../variables/rows.js';

type Tree = TreeNode<WalkNode>;

/** One element of the container. */
export interface Item {
  readonly position: number;
  /** By column. An element of another type than its neighbours lacks some. */
  readonly cells: readonly (WalkNode | undefined)[];
}

export interface Records {
  readonly columns: readonly string[];
  readonly items: readonly Item[];
  /** The container's true length. */
  readonly length: number;
  /** Columns beyond `MAX_COLUMNS`. */
  readonly columnsLeftOut: number;
}

export interface Shape {
  readonly followPointers: boolean;
  readonly maxDepth: number;
}

const MAX_COLUMNS = 200;

function isRecord({ kind }: WalkNode): boolean {
  return kind === 'struct' || kind === 'union' || kind === 'entry';
}

/** Elements and a map's values are followed if they are pointers. Pointers among their fields are not. */
function isFollowed({ data, parent }: Tree): boolean {
  const holder = parent?.data.kind === 'entry' && data.name === 'value' ? parent.parent : parent;
  return data.kind === 'pointer' && holder?.isRoot === true;
}

/** Calls `visit` for each value that gets a cell. A nested struct's fields are named as in `pos.x`. */
function visitCells(
  walk: WalkTree,
  tree: Tree,
  name: string,
  visit: (name: string, cell: Tree) => void,
): void {
  const shown = (tree.data.kind === 'alias' && walk.byId.get(tree.data.value as number)) || tree;
  if (isFollowed(tree) && tree.firstChild) visitCells(walk, tree.firstChild, name, visit);
  else if (!isRecord(shown.data) || shown.isLeaf) visit(name || 'value', shown);
  else {
    for (const child of shown.children()) {
      const isNameless =
        child.data.flags & NodeFlag.base || (shown.data.kind === 'entry' && child.data.name === 'value');
      visitCells(walk, child, [name, isNameless ? '' : child.data.name].filter(Boolean).join('.'), visit);
    }
  }
}

/** From a deep walk of a few elements: how far a walk of them all must go. */
export function shapeOf(sample: readonly WalkNode[]): Shape {
  const walk = assembleTree(sample);
  const elements = walk.roots[0]?.children() ?? [];
  let maxDepth = 3;
  for (const element of elements) {
    visitCells(walk, element, '', (_, cell) => {
      if (cell.data.kind !== 'pointer' || !isFollowed(cell)) maxDepth = Math.max(maxDepth, cell.depth());
    });
  }
  const followPointers = elements.some((element) => isFollowed(contentOf(element)));
  return { followPointers, maxDepth: followPointers ? Math.max(maxDepth, 5) : maxDepth };
}

function contentOf(element: Tree): Tree {
  return (element.data.kind === 'entry' && element.lastChild) || element;
}

export function recordsOf(nodes: readonly WalkNode[]): Records {
  const walk = assembleTree(nodes);
  const [root] = walk.roots;
  const columns = new Map<string, number>();
  const items = (root?.children() ?? []).map((element, position): Item => {
    const cells: WalkNode[] = [];
    visitCells(walk, element, '', (name, { data }) => {
      // A base class and its heir, or a map and its values, may each have a field of this name.
      let unique = name;
      while (cells[columns.get(unique) ?? -1]) unique += '′';
      if (!columns.has(unique)) columns.set(unique, columns.size);
      cells[columns.get(unique) as number] = data;
    });
    return { position, cells };
  });
  return {
    columns: [...columns.keys()].slice(0, MAX_COLUMNS),
    items,
    length: (root && lengthOf(root.data)) ?? 0,
    columnsLeftOut: Math.max(0, columns.size - MAX_COLUMNS),
  };
}

export function cellText(node: WalkNode | undefined, radix: Radix): string {
  if (!node) return '';
  return node.value === null && !(node.flags & NodeFlag.truncated) ? '' : valueText(node, radix);
}

function sortKey(node: WalkNode | undefined): number | bigint | string | undefined {
  if (!node || node.kind === 'error' || node.kind === 'unavailable') return undefined;
  const { kind, value } = node;
  if (kind === 'enum') return (value as [string, bigint])[1];
  if (kind === 'string') return typeof value === 'string' ? value : valueText(node, 10);
  const number = lengthOf(node) ?? (typeof value === 'bigint' ? value : Number(value));
  return Number.isNaN(number) ? undefined : number;
}

/** Cells that are missing, unreadable or NaN come last either way. Equal ones keep their order. */
export function sorted(items: readonly Item[], column: number, descending: boolean): Item[] {
  const keyed = items.map((item) => ({ item, key: sortKey(item.cells[column]) }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    return (a < b ? -1 : a > b ? 1 : 0) * (descending ? -1 : 1);
  });
  return keyed.map(({ item }) => item);
}

/** Spreadsheets run a cell that starts like a formula, even after white space. A leading `'` keeps it text. */
export function csvField(text: string): string {
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
  const safe = !isNumber && /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function csvText(node: WalkNode | undefined): string {
  if (node?.kind === 'scalar') return editText(node, 10);
  if (node?.kind !== 'string' || typeof node.value !== 'string') return cellText(node, 10);
  return node.flags & NodeFlag.truncated ? `${node.value}…` : node.value;
}

/** With a byte order mark, without which Excel does not take it for UTF-8. */
export function csvOf(columns: readonly string[], items: readonly Item[]): string {
  const rows = items.map(({ position, cells }) => [
    String(position),
    ...columns.map((_, at) => csvText(cells[at])),
  ]);
  return `\ufeff${[['#', ...columns], ...rows].map((row) => `${row.map(csvField).join(',')}\r\n`).join('')}`;
}
