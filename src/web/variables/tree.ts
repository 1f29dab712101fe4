import { batch, signal } from '@preact/signals';
import { assembleTree, messageOf, type Walk, type WalkNode, type WalkSpec } from '../../client/index.js';
import { inBackground, isOvertaken, notify } from '../state/notices.js';
import { throttled } from '../state/throttled.js';
import { keyOf, type Memory, memoryOf } from './memory.js';
import { flatten, type Line, Row, RowBuilder } from './rows.js';

type Walker = (request: WalkSpec, signal: AbortSignal) => Walk;

export const FIRST_PAGE = 100;
const LARGEST_PAGE = 10_000;
export const EXPAND_ALL_NODES = 500_000;
const EXPAND_ALL_MS = 120_000;
/** Nodes beyond a page's own, which fill in its rows' summaries. */
const SUMMARY_NODES = 1000;
const SUMMARY_CHILDREN = 6;
/** The last stop's rows stay this long while the new ones load, so that a step does not flicker. */
const SWAP_MS = 500;
/** More lines than this stay until the new ones are all there, so that the view is not scrolled back. */
const SCREEN_LINES = 40;
const WALKS_AT_ONCE = 4;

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
  static of(nodes: readonly WalkNode[]): VariableTree {
    const tree = new VariableTree();
    const builder = new RowBuilder(tree.#roots, undefined, { deep: true });
    for (const root of assembleTree(nodes).roots) root.traverse(({ data }) => builder.add(data));
    tree.isFresh.value = true;
    tree.#publish();
    return tree;
  }

  canExpand(row: Row): boolean {
    return row.isExpandable && (this.walker !== undefined || row.holder.listed);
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
    return this.#fill(edition);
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

  showMore(holder: Row): void {
    if (holder.loading) return;
    const count = nextPageSize(holder);
    memoryOf(this.#memory, holder).shown = Math.min(holder.children.length + count, LARGEST_PAGE);
    this.onRemember();
    this.#extend((edition) => this.#list(edition, holder, count, true));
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

  /** Opens a row's ancestors, and gives the number of its line. */
  reveal(target: Row): number {
    const row = target.isPointee ? (target.parent as Row) : target;
    for (let above = row.parent; above; above = above.parent) above.open = true;
    this.#publish();
    return this.lines.value.indexOf(row);
  }

  /** What is asked for while the next stop's rows are loading is done by `#fill`, from memory. */
  #extend(work: (edition: Edition) => Promise<void>): void {
    if (this.root) inBackground(work(this.#edition as Edition).finally(() => this.#publish()));
  }

  async #fill(edition: Edition): Promise<void> {
    const swap = (error = ''): void => {
      if (this.#edition !== edition) return;
      this.#roots = edition.roots;
      batch(() => {
        this.error.value = error;
        this.isFresh.value = true;
        this.#publish();
      });
    };
    this.isFilling.value = true;
    const mayStream = this.lines.value.length <= SCREEN_LINES;
    const timer = setTimeout(() => mayStream && edition.roots.length > 0 && swap(), SWAP_MS);
    try {
      const budgets = { maxDepth: 3, maxChildren: SUMMARY_CHILDREN };
      const { status, detail } = await this.#walk(edition, new RowBuilder(edition.roots, undefined), budgets);
      if (status === 'cancelled') return;
      if (status === 'failed') return swap(detail);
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
    if (!row.listed) await this.#list(edition, row, memory.shown ?? FIRST_PAGE);
    if (!row.listed) return;
    const { holder } = row;
    if (holder === row) await this.#restore(edition, row.children, memory);
    else await this.#restoreRow(edition, holder, memory.below?.[keyOf(holder)] ?? {});
  }

  async #list(edition: Edition, row: Row, count: number, append = false): Promise<void> {
    const builder = new RowBuilder(edition.roots, row, { append });
    const request: WalkSpec = {
      path: row.path(),
      offset: append ? row.children.length : 0,
      maxChildren: count,
      // In level order the page's own rows come first, and summaries get what is left.
      order: 'level',
      maxDepth: row.node.kind === 'pointer' ? 3 : 4,
      maxNodes: count + SUMMARY_NODES,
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
      const { status, detail } = await this.#walk(edition, builder, request, abort.signal, report);
      if (status === 'failed' && detail) notify('error', detail);
      if (asked && builder.count >= EXPAND_ALL_NODES) {
        notify(
          'info',
          `Stopped after ${EXPAND_ALL_NODES.toLocaleString('en')} values. The rest open by hand.`,
        );
      }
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
  ): Promise<{ status: string; detail?: string }> {
    if (this.#walking >= WALKS_AT_ONCE) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    else this.#walking++;
    try {
      const walk = (this.walker as Walker)({ ...edition.root, followPointers: true, ...request }, signal);
      for await (const nodes of walk.batches()) {
        if (signal.aborted) break;
        for (const node of nodes) builder.add(node);
        onBatch?.();
        if (edition.roots === this.#roots) this.#publishSoon();
      }
      const result = signal.aborted || !walk.result ? { status: 'cancelled' } : walk.result;
      const ranOut = builder.count >= (request.maxNodes ?? Number.POSITIVE_INFINITY);
      if (ranOut || result.status === 'cancelled' || result.status === 'failed') builder.markCut();
      return result;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#walking--;
    }
  }

  #publish(): void {
    this.lines.value = flatten(this.#roots);
  }
}
