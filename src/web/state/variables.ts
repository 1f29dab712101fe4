import { computed, type ReadonlySignal, type Signal, untracked } from '@preact/signals';
import type { WalkNode, WalkResult, WalkSpec } from '../../client/index.js';
import type { Radix } from '../variables/format.js';
import type { Memory } from '../variables/memory.js';
import { VariableTree } from '../variables/tree.js';
import { hasProcess } from './describe.js';
import { savedWatches } from './per-program.js';
import { browserSignal } from './stored.js';
import type { Workbench } from './workbench.js';

/** A value that a panel follows from stop to stop. */
export interface Subject {
  readonly expression: string;
  readonly path: readonly number[];
  readonly label: string;
}

export function subjectNamed(expression: string): Subject {
  return { expression, path: [], label: expression };
}

/** The server takes no longer one. */
const LONGEST_PATH = 100_000;
/** In all the packed arrays of one walk. */
export const MAX_PACKED_NUMBERS = 2 ** 25;

export const showsCompilerMade = browserSignal('compiler-made', false);
export const radix = browserSignal<Radix>('radix', 10);

/** The variable trees, kept in step with the chosen frame. */
export class Variables {
  readonly locals: VariableTree;
  readonly watches: VariableTree;
  readonly globals: VariableTree;
  readonly expressions: ReadonlySignal<readonly string[]>;
  readonly raw: Signal<boolean>;
  /** Whether watches may call the program's functions. */
  readonly allowCalls: Signal<boolean>;
  readonly showGlobals: Signal<boolean>;
  /** What is expanded, for each function's locals and for the other trees. */
  readonly #memories: Signal<Record<string, Memory>>;

  constructor(private readonly bench: Workbench) {
    this.raw = bench.kept('raw', false);
    this.allowCalls = bench.kept('calls', false);
    this.showGlobals = bench.kept('globals', false);
    this.#memories = bench.kept('expanded', {});
    // Compared as text, so that saving another program's watches does not walk these again.
    const asText = computed(() => JSON.stringify(savedWatches.get(bench.status.value.target?.program)));
    this.expressions = computed(() => JSON.parse(asText.value));
    const save = (): void => {
      this.#memories.value = { ...this.#memories.value };
    };
    this.locals = this.newTree(save);
    this.watches = this.newTree(save);
    this.globals = this.newTree(save);
  }

  start(): void {
    const { bench } = this;
    this.#follow(this.locals, () => [`locals ${bench.stack.frame.peek()?.function}`, { scope: 'locals' }]);
    bench.watch(() => {
      const hides = !showsCompilerMade.value;
      untracked(() => this.locals.hideCompilerMade(hides));
    });
    if (bench.viewOnly) return;
    this.#follow(this.watches, () => {
      const expressions = [...this.expressions.value];
      const allowCalls = this.allowCalls.value || undefined;
      return expressions.length > 0 ? ['watches', { expressions, allowCalls }] : undefined;
    });
    this.#follow(this.globals, () =>
      this.showGlobals.value ? ['globals', { scope: 'globals' }] : undefined,
    );
  }

  newTree(onRemember?: () => void): VariableTree {
    return new VariableTree((request, signal) => this.bench.events.walk(request, { signal }), onRemember);
  }

  setWatches(expressions: readonly string[]): void {
    savedWatches.set(this.bench.status.value.target?.program, [...new Set(expressions)]);
  }

  /** Shows the row at a path below a subject: among the locals if it is one, and otherwise as a watch. */
  async goTo({ expression, path }: Subject, below: readonly number[]): Promise<void> {
    const named = (tree: VariableTree): number =>
      tree.roots.findIndex((row) => row.node.name === expression && !row.isAmbiguous);
    const tree = named(this.locals) >= 0 ? this.locals : this.watches;
    if (tree === this.locals) this.showGlobals.value = false;
    else if (named(tree) < 0) this.setWatches([...this.expressions.value, expression]);
    await tree.filled;
    await tree.goTo([named(tree), ...path, ...below]);
  }

  /** Shows a row of the locals or the globals. One too deep for any path is watched by its label instead. */
  async goToIn(
    scope: 'locals' | 'globals',
    { label, path }: { label: string; path: readonly number[] },
  ): Promise<void> {
    if (path.length > LONGEST_PATH) return this.goTo(subjectNamed(label), []);
    this.showGlobals.value = scope === 'globals';
    await this[scope].filled;
    await this[scope].goTo(path);
  }

  /** Walks a subject, or all the locals, in the chosen frame. It ends early rather than bring too many numbers. */
  async read(
    subject: Subject | undefined,
    budgets: WalkSpec,
    signal?: AbortSignal,
  ): Promise<WalkResult & { nodes: WalkNode[] }> {
    const root = subject ? await this.rootOf(subject, signal) : { scope: 'locals' as const };
    const walk = this.bench.events.walk(
      { ...root, ...this.bench.stack.focus.peek(), ...budgets },
      { signal },
    );
    const nodes: WalkNode[] = [];
    let numbers = 0;
    for await (const node of walk) {
      numbers += ArrayBuffer.isView(node.value) ? (node.value as Float64Array).length : 0;
      if (numbers > MAX_PACKED_NUMBERS) return { nodes, status: 'truncated', detail: 'maxNodes' };
      nodes.push(node);
    }
    const result = walk.result as WalkResult;
    if (result.status === 'cancelled') throw new DOMException('The walk was cancelled.', 'AbortError');
    if (result.status === 'failed') throw new Error(result.detail);
    return { ...result, nodes };
  }

  /** A viewer may not give an expression, so for a viewer the name is looked up among the locals. */
  async rootOf({ expression, path }: Subject, signal?: AbortSignal): Promise<WalkSpec> {
    if (!this.bench.viewOnly) return { expression, path: [...path] };
    const { nodes } = await this.read(undefined, { maxDepth: 1 }, signal);
    const position = nodes.findIndex(({ name }) => name === expression);
    if (position < 0) throw new Error(`This frame has no local named ${expression}.`);
    return { scope: 'locals', path: [position, ...path] };
  }

  #follow(tree: VariableTree, roots: () => readonly [memory: string, WalkSpec] | undefined): void {
    const { stack, status } = this.bench;
    const isAlive = computed(() => hasProcess(status.value));
    this.bench.watch(() => {
      const wanted = roots();
      // A call counts as a write, so walking again after each write would never end.
      const focus = wanted?.[1].allowCalls ? stack.arrival.value : stack.focus.value;
      const raw = this.raw.value || undefined;
      const keep = wanted && isAlive.value;
      untracked(() => {
        if (focus && wanted) {
          const memories = this.#memories.value;
          memories[wanted[0]] ??= {};
          void tree.show({ ...wanted[1], ...focus, raw }, memories[wanted[0]] as Memory);
        } else if (keep) tree.freeze();
        else tree.clear();
      });
    });
  }
}
