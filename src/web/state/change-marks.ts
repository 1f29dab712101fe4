import { computed, type Signal, signal, untracked } from '@preact/signals';
import { IVarSnapshot, messageOf, NodeFlag } from '../../client/index.js';
import { causeOfCut } from '../variables/cuts.js';
import { count } from '../variables/format.js';
import { PathSet } from '../variables/path-set.js';
import { isCompilerMade, Row } from '../variables/rows.js';
import type { VariableTree } from '../variables/tree.js';
import { inBackground, isOvertaken } from './notices.js';
import { type Comparison, MAX_CHANGES, SnapshotSeries } from './snapshot-series.js';
import type { Workbench } from './workbench.js';

export interface Marks {
  readonly paths?: PathSet;
  /** Says so if there may be changes that are not marked. */
  readonly caveat?: string;
}

const BUDGETS = { followPointers: true, maxNodes: 500_000, timeoutMs: 3000 };
/** The locals of a few functions, the globals and the watches. */
const MOST_STRUCTURES = 5;
/** Another step often follows at once, and is not kept waiting. */
const PAUSE_MS = 120;

/** Finds what has changed in the variable trees, loaded or not, by having the server compare two stops. */
export class ChangeMarks {
  /** The user's choice, if one was made. */
  readonly choice: Signal<'on' | 'off' | ''>;
  /** By default it is on where the server reads memory itself. Elsewhere reading everything takes too long. */
  readonly isOn = computed((): boolean => {
    const { bench } = this;
    if (!this.isOffered) return false;
    return this.choice.value
      ? this.choice.value === 'on'
      : bench.can('views') && bench.status.value.target?.kind !== 'remote';
  });
  readonly #marks = signal<ReadonlyMap<VariableTree, Marks>>(new Map());
  readonly #series: SnapshotSeries;

  constructor(private readonly bench: Workbench) {
    this.choice = bench.kept<'on' | 'off' | ''>('deep-changes', '');
    this.#series = new SnapshotSeries(bench, 'compared', MOST_STRUCTURES);
  }

  get isOffered(): boolean {
    return this.bench.has(IVarSnapshot) && !this.bench.viewOnly && this.bench.isLive;
  }

  start(): void {
    const { bench } = this;
    for (const tree of [bench.variables.locals, bench.variables.watches, bench.variables.globals]) {
      let reading = new AbortController();
      bench.watch(() => {
        const isWanted = tree.isFresh.value && this.isOn.value;
        reading.abort();
        reading = new AbortController();
        untracked(() => {
          this.#set(tree, {});
          if (isWanted) void this.#compare(tree, reading.signal);
        });
      });
    }
    bench.watch(() => {
      const leave = (): void => inBackground(this.forget());
      addEventListener('pagehide', leave);
      return () => removeEventListener('pagehide', leave);
    });
    const startsBefore = bench.starts.peek();
    bench.watch(() => {
      if (bench.starts.value > startsBefore) inBackground(this.forget());
    });
  }

  /** Deletes its snapshots, so that the next comparison starts afresh. */
  forget(): Promise<void> {
    return this.#series.forget();
  }

  of(tree: VariableTree): Marks {
    return this.#marks.value.get(tree) ?? {};
  }

  /** Where "next change" leads: to what the comparison found, or without one, to the loaded rows that changed. */
  stopsIn(tree: VariableTree): PathSet {
    const { paths } = this.of(tree);
    if (paths) return paths;
    const flagged = tree.lines.value.filter(
      (line): line is Row => line instanceof Row && (line.node.flags & NodeFlag.changed) !== 0,
    );
    return new PathSet(flagged.slice(0, MAX_CHANGES).map((row) => row.path()));
  }

  async #compare(tree: VariableTree, signal: AbortSignal): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    // Reading watches that call functions once more would change the program.
    if (!tree.root || tree.root.allowCalls) return;
    const { scope, expressions, threadId, frame, raw } = tree.root;
    const place =
      scope === 'globals'
        ? this.bench.stack.frame.peek()?.file
        : [threadId, this.bench.stack.frame.peek()?.function];
    const key = JSON.stringify([scope, expressions, raw, place]);
    try {
      const request = { scope, expressions, threadId, frame, raw, ...BUDGETS };
      const changes = await this.#series.compare(key, request, signal);
      if (changes && !signal.aborted) this.#set(tree, marksOf(changes, tree));
    } catch (error) {
      if (!isOvertaken(error))
        this.#set(tree, { caveat: `Changes in closed rows are not marked. ${messageOf(error)}` });
    }
  }

  #set(tree: VariableTree, marks: Marks): void {
    this.#marks.value = new Map([...this.#marks.peek(), [tree, marks]]);
  }
}

/** A variable that enters or leaves its scope has not changed. */
function marksOf(changes: Comparison, tree: VariableTree): Marks {
  const paths = changes.items
    .filter(({ change, path }) => change === 'changed' || path.length > 1)
    .map(({ path, parentPath }) => parentPath ?? path)
    .filter(([root = 0]) => tree.roots[root] && !isCompilerMade(tree.roots[root].node));
  const cause = causeOfCut(changes);
  const isMore = changes.changes > changes.items.length;
  const caveat = isMore
    ? `The first ${count(changes.items.length)} of ${count(changes.changes)} changes are marked.`
    : cause && `Not every change may be marked: ${cause}. Pin a variable to compare all of it.`;
  const since = changes.span > 1 && paths.length > 0 && `Marks cover the last ${changes.span} stops.`;
  return { paths: new PathSet(paths), caveat: [since, caveat].filter(Boolean).join(' ') };
}
