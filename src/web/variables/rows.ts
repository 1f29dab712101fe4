/** The rows of a variable tree: how walked nodes become rows, and rows become lines. No DOM, no network. */
import { NodeFlag, type WalkNode } from '../../client/index.js';

const COMPOSITE = new Set(['struct', 'union', 'entry', 'array', 'map']);
const LONGEST_LABEL = 8;

export function isComposite({ kind }: WalkNode): boolean {
  return COMPOSITE.has(kind);
}

/** The true length of an array or a map; undefined for all else. */
export function lengthOf({ kind, value }: WalkNode): number | undefined {
  if (kind !== 'array' && kind !== 'map') return undefined;
  return typeof value === 'bigint' ? Number(value) : (value as ArrayLike<unknown>).length;
}

/** What GCC and clang declare for range loops, arrays of variable length, coroutines and `__func__`. */
const COMPILER_MADE =
  /^(__for_(range|begin|end)\b.*|__(range|begin|end)\d+|__vla_expr\d+|_Coro_\w+|__coro_\w+|__(func|FUNCTION|PRETTY_FUNCTION)__)$/;

export function isCompilerMade({ name, parent }: WalkNode): boolean {
  return parent === 0 && COMPILER_MADE.test(name);
}

export class Row {
  /** Until `listed`, only a sample for the row's summary. */
  children: Row[] = [];
  /** The position of the first of `children`. */
  offset = 0;
  listed = false;
  open = false;
  loading = false;
  /** The walk ended before this row's children did. */
  cut = false;
  /** The row that has already shown this same object. */
  twin: Row | undefined;
  /** A row many levels below this one, shown without those between. */
  shortcut: Row | undefined;
  readonly depth: number;

  constructor(
    public node: WalkNode,
    readonly parent: Row | undefined,
    readonly position: number,
    /** For a shortcut, the positions that lie between its parent's and its own. */
    private readonly skipped: readonly number[] = [],
  ) {
    this.depth = parent ? parent.depth + (this.isPointee ? 0 : 1) : 0;
  }

  /** What a pointer points to has no line of its own if it has members: they stand below the pointer. */
  get isPointee(): boolean {
    return this.parent?.node.kind === 'pointer' && isComposite(this.node) && this.skipped.length === 0;
  }

  /** The row whose children are shown below this one. */
  get holder(): Row {
    const [first] = this.children;
    return this.node.kind === 'pointer' && first && isComposite(first.node) ? first : this;
  }

  get isAmbiguous(): boolean {
    return this.node.name === '' || (this.node.flags & NodeFlag.shadowed) !== 0;
  }

  get isExpandable(): boolean {
    const { holder } = this;
    return holder.children.length > 0 || holder.hasMore;
  }

  get hasMore(): boolean {
    const { node, children } = this;
    const mayHaveMore = this.cut || (node.flags & NodeFlag.truncated) !== 0;
    if (node.kind === 'pointer') return mayHaveMore && children.length === 0 && node.value !== 0n;
    if (!isComposite(node)) return false;
    // A packed array holds its numbers itself.
    if (typeof node.value === 'bigint') return this.offset + children.length < node.value;
    return node.value === null && mayHaveMore;
  }

  /** From the root down to this row. */
  lineage(): Row[] {
    const line: Row[] = [];
    for (let row: Row | undefined = this; row; row = row.parent) line.push(row);
    return line.reverse();
  }

  /** What a walk's `path` takes. */
  path(): number[] {
    return this.lineage().flatMap(({ skipped, position }) => [...skipped, position]);
  }

  /** Such as `ring->next->name`. For people to read: a container's elements need not be valid source. */
  label(): string {
    const line = this.lineage().filter(({ node, isPointee }) => node.name !== '' && !isPointee);
    const parts = line.map(({ node: { name }, parent }) => {
      if (!parent || name.startsWith('[')) return name;
      return `${parent.isPointee ? '->' : '.'}${name}`;
    });
    if (parts.length > LONGEST_LABEL) parts.splice(2, parts.length - LONGEST_LABEL, '…');
    return parts.join('');
  }
}

/** Hangs one walk's nodes, parents first, below the row that it started at, or else among the roots. */
export class RowBuilder {
  count = 0;
  readonly #byId = new Map<number, Row>();
  #rootCount = 0;
  #last: Row | undefined;

  /** A `deep` walk lists and opens all that it reaches. Otherwise only `start`'s children are listed. */
  constructor(
    private readonly roots: Row[],
    private readonly start: Row | undefined,
    private readonly options: { deep?: boolean; append?: boolean; offset?: number } = {},
  ) {}

  add(node: WalkNode): void {
    this.count++;
    const parent = this.#byId.get(node.parent);
    if (!parent && this.start) {
      this.#restart(this.start, node);
      return;
    }
    // An alias is shown as the object that it names, under its own name.
    const twin = node.kind === 'alias' ? this.#byId.get(node.value as number) : undefined;
    const flags = ((twin?.node.flags ?? 0) & (NodeFlag.truncated | NodeFlag.changed)) | node.flags;
    const shown = twin ? { ...twin.node, name: node.name, flags } : node;
    const row = new Row(shown, parent, parent ? parent.offset + parent.children.length : this.#rootCount++);
    if (parent) parent.children.push(row);
    else this.roots[row.position] = row;
    if (twin) row.children = twin.children;
    if (this.options.deep) {
      row.twin = twin;
      row.listed = !twin;
      if (parent && !(twin && row.isPointee)) parent.open = true;
      if (parent?.isPointee) (parent.parent as Row).open = true;
    }
    this.#byId.set(node.id, row);
    this.#last = row;
  }

  /** For a walk that stopped short: the rows that it was in the middle of may have more children. */
  markCut(): void {
    // In level order, that is every row whose turn had not come.
    if (!this.options.deep) for (const row of this.#byId.values()) row.cut ||= row.children.length === 0;
    for (let row = this.#last ?? this.start; row; row = row === this.start ? undefined : row.parent) {
      row.cut = true;
    }
  }

  #restart(start: Row, node: WalkNode): void {
    const own = NodeFlag.changed | NodeFlag.shadowed | NodeFlag.argument;
    start.node = { ...node, name: start.node.name, flags: node.flags | (start.node.flags & own) };
    if (!this.options.append) {
      start.children = [];
      start.offset = this.options.offset ?? 0;
    }
    start.listed = true;
    start.cut = false;
    this.#byId.set(node.id, start);
  }
}

/** The line that stands for a row's children that are not listed yet. */
export interface MoreLine {
  readonly holder: Row;
  readonly depth: number;
  /** They lie before those that are listed. */
  readonly isBefore?: boolean;
}

export type Line = Row | MoreLine;

/** The lines that are visible, top to bottom. It does not recurse, so a list may be any length. */
export function flatten(roots: readonly Row[]): Line[] {
  const lines: Line[] = [];
  const pending: Line[] = roots.toReversed();
  for (let line = pending.pop(); line; line = pending.pop()) {
    lines.push(line);
    if (!(line instanceof Row) || !line.open) continue;
    const { holder } = line;
    if (!holder.listed) continue;
    if (holder.hasMore) pending.push({ holder, depth: line.depth + 1 });
    for (let at = holder.children.length - 1; at >= 0; at--) pending.push(holder.children[at] as Row);
    if (holder.offset > 0) pending.push({ holder, depth: line.depth + 1, isBefore: true });
    if (line.shortcut) pending.push(line.shortcut);
  }
  return lines;
}
