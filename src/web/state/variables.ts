import { computed, type ReadonlySignal, type Signal, untracked } from '@preact/signals';
import type { WalkNode, WalkResult, WalkSpec } from '../../client/index.js';
import type { Radix } from '../variables/format.js';
import type { Memory } from '../variables/memory.js';
import { VariableTree } from '../variables/tree.js';
import { savedWatches } from './per-program.js';
import { browserSignal } from './stored.js';
import type { Workbench } from './workbench.js';

/** A value that a graph or a plot follows from stop to stop. */
export interface Subject {
  readonly expression: string;
  readonly path: readonly number[];
  readonly label: string;
}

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

  /** Walks a subject, or all the locals, in the chosen frame. */
  async read(
    subject: Subject | undefined,
    budgets: WalkSpec,
    signal?: AbortSignal,
  ): Promise<WalkResult & { nodes: WalkNode[] }> {
    const root = subject ? await this.#rootOf(subject, signal) : { scope: 'locals' as const };
    const request = { ...root, ...this.bench.stack.focus.peek(), ...budgets };
    const walk = await this.bench.events.walk(request, { signal }).collect();
    if (walk.status === 'cancelled') throw new DOMException('The walk was cancelled.', 'AbortError');
    if (walk.status === 'failed') throw new Error(walk.detail);
    return walk;
  }

  /** A viewer may not give an expression, so for a viewer the name is looked up among the locals. */
  async #rootOf({ expression, path }: Subject, signal?: AbortSignal): Promise<WalkSpec> {
    if (!this.bench.viewOnly) return { expression, path: [...path] };
    const { nodes } = await this.read(undefined, { maxDepth: 1 }, signal);
    const position = nodes.findIndex(({ name }) => name === expression);
    if (position < 0) throw new Error(`This frame has no local named ${expression}.`);
    return { scope: 'locals', path: [position, ...path] };
  }

  #follow(tree: VariableTree, roots: () => readonly [memory: string, WalkSpec] | undefined): void {
    const { stack, status } = this.bench;
    const hasProcess = computed(() => ['running', 'stopped'].includes(status.value.state));
    this.bench.watch(() => {
      const wanted = roots();
      // A call counts as a write, so walking again after each write would never end.
      const focus = wanted?.[1].allowCalls ? stack.arrival.value : stack.focus.value;
      const raw = this.raw.value || undefined;
      const keep = wanted && hasProcess.value;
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
