import { batch, signal } from '@preact/signals';
import {
  assembleTree,
  isVarwalkError,
  messageOf,
  type Walk,
  type WalkNode,
  type WalkResult,
  type WalkSpec,
} from '../../client/index.js';
import { inBackground, isOvertaken, notify } from '../state/notices.js';
import { throttled } from '../state/throttled.js';
import { causeOfCut, endedEarly } from './cuts.js';
import { count } from './format.js';
import { keyOf, type Memory, memoryOf } from './memory.js';
import { flatten, isCompilerMade, type Line, lengthOf, type MoreLine, Row, RowBuilder } from './rows.js';

type Walker = (request: WalkSpec, signal: AbortSignal) => Walk;

export const FIRST_PAGE = 100;
const LARGEST_PAGE = 10_000;
export const EXPAND_ALL_NODES = 500_000;
const EXPAND_ALL_MS = 120_000;
/** Nodes beyond a page's own, which fill in its rows' summaries. */
const SUMMARY_NODES = 2000;
const SUMMARY_CHILDREN = 6;
/** The levels that a page's summaries need. A map's lie below an entry, its value and perhaps a pointer. */
const SUMMARY_DEPTHS: Readonly<Record<string, number>> = { pointer: 3, map: 5 };
/** The last stop's rows stay this long while the new ones load, so that a step does not flicker. */
const SWAP_MS = 500;
/** More lines than this stay until the new ones are all there, so that the view is not scrolled back. */
const SCREEN_LINES = 40;
const WALKS_AT_ONCE = 4;
/** Each level costs a walk, so of a longer path only the last `LEVELS_ABOVE` are opened, below a shortcut. */
const MOST_LEVELS_OPENED = 32;
const LEVELS_ABOVE = 4;
/** Siblings that are listed before a row that is gone to. */
const ROWS_BEFORE = 10;

/** One stop's rows, and the walks that fill them. */
interface Edition {
  readonly root: WalkSpec;
  readonly roots: Row[];
  readonly abort: AbortController;
}

export function nextPageSize(holder: Row): number {
  return Math.min(Math.max(FIRST_PAGE, holder.children.length), LARGEST_PAGE);
}

/** A list of variables that loads what is expanded, and expands the same again at the next stop. */
export class VariableTree {
  readonly lines = signal<readonly Line[]>([]);
  readonly error = signal('');
  /** False while the rows are those of an earlier stop. */
  readonly isFresh = signal(false);
  /** True until what was expanded at the last stop is back. Rows may move meanwhile. */
  readonly isFilling = signal(false);
  /** The nodes that "expand all" has brought so far, while it runs. */
  readonly progress = signal<number | undefined>(undefined);
  /** Says so if variables are missing from the end of the list. */
  readonly caveat = signal('');
  /** How many variables that the compiler made have no line. */
  readonly hidden = signal(0);
  /** The row that was last gone to. A new object selects it again. */
  readonly target = signal<{ readonly row: Row } | undefined>(undefined);
  /** Settles when the rows of the latest `show` are there. */
  filled = Promise.resolve();
  /** The path of the row that was last selected or gone to at this stop. */
  cursor: readonly number[] = [];
  #hidesCompilerMade = false;
  #roots: Row[] = [];
  #edition: Edition | undefined;
  #memory: Memory = {};
  #expansion = new AbortController();
  #walking = 0;
  readonly #waiting: (() => void)[] = [];
  readonly #publishSoon = throttled(() => this.#publish());

  constructor(
    private readonly walker?: Walker,
    private readonly onRemember: () => void = () => {},
  ) {}

  /** A tree of nodes that were walked earlier, all expanded. */
  static of({ nodes, ...result }: WalkResult & { nodes: readonly WalkNode[] }): VariableTree {
    const tree = new VariableTree();
    const builder = new RowBuilder(tree.#roots, undefined, { deep: true });
    for (const root of assembleTree(nodes).roots) root.traverse(({ data }) => builder.add(data));
    if (endedEarly(result)) builder.markCut();
    tree.isFresh.value = true;
    tree.#publish();
    return tree;
  }

  /** False for a tree of earlier nodes: what was not read then cannot be had now. */
  get canLoad(): boolean {
    return this.walker !== undefined;
  }

  hideCompilerMade(hides: boolean): void {
    this.#hidesCompilerMade = hides;
    this.#publish();
  }

  canExpand(row: Row): boolean {
    return row.isExpandable && (this.canLoad || row.holder.listed);
  }

  get roots(): readonly Row[] {
    return this.#roots;
  }

  /** The request that a row's path starts from; undefined unless more can be loaded. */
  get root(): WalkSpec | undefined {
    return this.#edition?.roots === this.#roots ? this.#edition.root : undefined;
  }

  /** `root` must name a list: a scope, or expressions. Never rejects: a failure goes to `error`. */
  show(root: WalkSpec, memory: Memory = {}): Promise<void> {
    this.freeze();
    const edition = { root, roots: [], abort: new AbortController() };
    this.#edition = edition;
    this.#memory = memory;
    this.cursor = [];
    this.filled = this.#fill(edition);
    return this.filled;
  }

  /** Stops loading, and leaves the rows as they are. */
  freeze(): void {
    this.#edition?.abort.abort();
    this.#edition = undefined;
    this.#expansion.abort();
    this.isFresh.value = false;
    this.isFilling.value = false;
  }

  clear(): void {
    this.freeze();
    this.#roots = [];
    this.error.value = '';
    this.caveat.value = '';
    this.#publish();
  }

  setOpen(row: Row, open: boolean): void {
    row.open = open;
    const memory = memoryOf(this.#memory, row);
    memory.open = open;
    if (!open) memory.all = undefined;
    this.onRemember();
    if (open) this.#extend((edition) => this.#restoreRow(edition, row, memory));
    this.#publish();
  }

  showMore({ holder, isBefore }: MoreLine): void {
    if (holder.loading) return;
    const memory = memoryOf(this.#memory, holder);
    const more = isBefore ? Math.min(nextPageSize(holder), holder.offset) : nextPageSize(holder);
    const size = holder.children.length + more;
    const from = isBefore ? holder.offset - more : holder.offset;
    Object.assign(memory, { shown: Math.min(size, LARGEST_PAGE), from });
    this.onRemember();
    this.#extend(async (edition) => {
      if (!isBefore) return this.#list(edition, holder, more, 'append');
      await this.#list(edition, holder, size, from);
      await this.#restore(edition, holder.children, memory);
    });
    this.#publish();
  }

  /** Expands everything below a row, or in the whole tree. */
  expandAll(row?: Row): void {
    const memory = memoryOf(this.#memory, row);
    Object.assign(memory, { open: true, all: true, below: undefined });
    this.onRemember();
    if (row) row.open = true;
    this.#extend((edition) => this.#listAll(edition, row, memory, true));
  }

  cancelExpansion(): void {
    this.#expansion.abort('cancel');
  }

  collapseAll(): void {
    this.#expansion.abort();
    Object.assign(this.#memory, { all: undefined, below: undefined });
    this.onRemember();
    for (const line of flatten(this.#roots)) if (line instanceof Row) line.open = false;
    this.#publish();
  }

  /** Opens a row's ancestors, and selects it. */
  reveal(target: Row): void {
    const row = target.isPointee ? (target.parent as Row) : target;
    for (let above = row.parent; above; above = above.parent) above.open = true;
    batch(() => {
      this.target.value = { row };
      this.#publish();
    });
  }

  /** Loads what leads to the row at a walk's path, and reveals it. Does nothing if the program moves on first. */
  async goTo(path: readonly number[]): Promise<void> {
    const edition = this.#edition;
    let row = this.#roots[path[0] ?? 0];
    if (!edition || !row) return;
    this.cursor = path;
    const above = path.length > MOST_LEVELS_OPENED ? path.length - LEVELS_ABOVE : 1;
    if (above > 1) {
      const memory = Object.assign(memoryOf(this.#memory, row), { shortcut: path.slice(1, above) });
      row.shortcut = undefined;
      await this.#restoreRow(edition, row, memory);
      row = row.shortcut as Row | undefined;
    }
    for (const position of path.slice(above)) {
      if (!row?.isExpandable) break;
      row = await this.#childOf(edition, row, position);
    }
    if (edition !== this.#edition) return;
    if (!row) throw new Error('That value is no longer there.');
    memoryOf(this.#memory, row);
    this.onRemember();
    this.reveal(row);
  }

  async #childOf(edition: Edition, row: Row, position: number): Promise<Row | undefined> {
    if (!row.listed || !row.children[position - row.offset]) {
      const from = position < FIRST_PAGE ? 0 : position - ROWS_BEFORE;
      if (edition.roots === this.#roots)
        Object.assign(memoryOf(this.#memory, row), { from, shown: undefined });
      await this.#list(edition, row, FIRST_PAGE, from);
    }
    return row.children[position - row.offset];
  }

  /** The structure may have changed so that the path leads nowhere. There is then no shortcut. */
  async #restoreShortcut(edition: Edition, root: Row, { shortcut: path = [], below }: Memory): Promise<void> {
    const node = { ...root.node, name: '… far below', flags: 0 };
    const row = new Row(node, root, path.at(-1) as number, path.slice(0, -1));
    const memory = below?.[keyOf(row)] ?? {};
    try {
      await this.#restoreRow(edition, row, memory);
    } catch (error) {
      if (!isVarwalkError(error, 'bad_path')) throw error;
    }
    row.open = memory.open === true;
    if (row.listed) root.shortcut = row;
  }

  /** What is asked for while the next stop's rows are loading is done by `#fill`, from memory. */
  #extend(work: (edition: Edition) => Promise<void>): void {
    if (this.root) inBackground(work(this.#edition as Edition).finally(() => this.#publish()));
  }

  async #fill(edition: Edition): Promise<void> {
    let caveat = '';
    const swap = (error = ''): void => {
      if (this.#edition !== edition) return;
      this.#roots = edition.roots;
      batch(() => {
        this.error.value = error;
        this.caveat.value = caveat;
        this.isFresh.value = true;
        this.#publish();
      });
    };
    this.isFilling.value = true;
    const mayStream = this.lines.value.length <= SCREEN_LINES;
    const timer = setTimeout(() => mayStream && edition.roots.length > 0 && swap(), SWAP_MS);
    try {
      const budgets = { maxDepth: 3, maxChildren: SUMMARY_CHILDREN };
      const result = await this.#walk(edition, new RowBuilder(edition.roots, undefined), budgets);
      if (result.status === 'cancelled') return;
      if (result.status === 'failed') return swap(result.detail);
      if (endedEarly(result))
        caveat = `The list ends after ${count(edition.roots.length)}: ${causeOfCut(result)}.`;
      if (this.#memory.all) await this.#listAll(edition, undefined, this.#memory);
      await this.#restore(edition, edition.roots, this.#memory);
      swap();
    } catch (error) {
      if (!isOvertaken(error)) swap(messageOf(error));
    } finally {
      clearTimeout(timer);
      if (this.#edition === edition) this.isFilling.value = false;
    }
  }

  async #restore(edition: Edition, rows: readonly Row[], { below }: Memory): Promise<void> {
    if (!below) return;
    const remembered = rows.flatMap((row) => {
      const memory = below[keyOf(row)];
      if (memory?.open === undefined) return [];
      row.open = memory.open && row.isExpandable;
      return row.open ? [this.#restoreRow(edition, row, memory)] : [];
    });
    await Promise.all(remembered);
  }

  async #restoreRow(edition: Edition, row: Row, memory: Memory): Promise<void> {
    if (memory.all && !row.listed) await this.#listAll(edition, row, memory);
    // A container may have shrunk to end before the rows that were listed.
    const from = memory.from && memory.from < (lengthOf(row.node) ?? 0) ? memory.from : 0;
    if (!row.listed) await this.#list(edition, row, memory.shown ?? FIRST_PAGE, from);
    if (!row.listed) return;
    if (memory.shortcut && !row.shortcut) await this.#restoreShortcut(edition, row, memory);
    const { holder } = row;
    if (holder === row) await this.#restore(edition, row.children, memory);
    else await this.#restoreRow(edition, holder, memory.below?.[keyOf(holder)] ?? {});
  }

  async #list(edition: Edition, row: Row, size: number, from: number | 'append' = 0): Promise<void> {
    const append = from === 'append';
    const offset = append ? row.offset + row.children.length : from;
    const builder = new RowBuilder(edition.roots, row, { append, offset });
    const request: WalkSpec = {
      path: row.path(),
      offset,
      maxChildren: size,
      // In level order the page's own rows come first, and summaries get what is left.
      order: 'level',
      maxDepth: SUMMARY_DEPTHS[row.node.kind] ?? 4,
      maxNodes: size + SUMMARY_NODES,
    };
    row.loading = true;
    try {
      const { status, detail } = await this.#walk(edition, builder, request);
      if (status === 'failed' && detail) notify('error', detail);
    } finally {
      row.loading = false;
    }
  }

  async #listAll(edition: Edition, row: Row | undefined, memory: Memory, asked = false): Promise<void> {
    if (edition !== this.#edition) return;
    if (this.#expansion.signal.aborted) this.#expansion = new AbortController();
    const abort = this.#expansion;
    const builder = new RowBuilder(edition.roots, row, { deep: true });
    const request = {
      path: row?.path(),
      maxChildren: EXPAND_ALL_NODES,
      maxNodes: EXPAND_ALL_NODES,
      timeoutMs: EXPAND_ALL_MS,
    };
    const report = (): void => {
      if (!abort.signal.aborted) this.progress.value = builder.count;
    };
    try {
      report();
      const result = await this.#walk(edition, builder, request, abort.signal, report);
      if (result.status === 'failed' && result.detail) notify('error', result.detail);
      if (asked && result.status === 'truncated' && endedEarly(result))
        notify('info', `Stopped after ${count(builder.count)} values. The rest open by hand.`);
      if (abort.signal.reason !== 'cancel') return;
      memory.all = undefined;
      this.onRemember();
    } finally {
      if (this.#expansion === abort) this.progress.value = undefined;
    }
  }

  async #walk(
    edition: Edition,
    builder: RowBuilder,
    request: WalkSpec,
    signal = edition.abort.signal,
    onBatch?: () => void,
  ): Promise<WalkResult> {
    if (this.#walking >= WALKS_AT_ONCE) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    else this.#walking++;
    try {
      const whole = { ...edition.root, followPointers: true, notes: true, ...request };
      const walk = (this.walker as Walker)(whole, signal);
      for await (const nodes of walk.batches()) {
        if (signal.aborted) break;
        for (const node of nodes) builder.add(node);
        onBatch?.();
        if (edition.roots === this.#roots) this.#publishSoon();
      }
      const result: WalkResult = signal.aborted || !walk.result ? { status: 'cancelled' } : walk.result;
      if (endedEarly(result)) builder.markCut();
      return result;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#walking--;
    }
  }

  #publish(): void {
    const target = this.target.peek()?.row.lineage()[0];
    const hides = (row: Row): boolean =>
      this.#hidesCompilerMade && isCompilerMade(row.node) && row !== target;
    const shown = this.#roots.filter((row) => !hides(row));
    this.hidden.value = this.#roots.length - shown.length;
    this.lines.value = flatten(shown);
  }
}
