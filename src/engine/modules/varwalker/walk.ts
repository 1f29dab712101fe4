import { isVarwalkError, messageOf } from '../../../models/errors.js';
import { IValueSource, type Root, type ValueView } from '../../../models/interfaces/value-source.js';
import type { RootFinder, WalkOutcome } from '../../../models/interfaces/var-walker.js';
import type { WalkSpec } from '../../../models/interfaces/walk-request.js';
import { isLong } from '../../../models/walk/long-values.js';
import type { Visit } from '../../../models/walk/visit.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { type Budgets, budgetsOf } from '../../walking/budgets.js';
import { explainCuts } from '../../walking/cuts.js';
import { isShortOfMemory } from '../../walking/heap.js';
import { openView } from '../../walking/label-lookup.js';
import { Pace } from '../../walking/pace.js';
import type { Changes } from './changes.js';
import { descend, type Start } from './start.js';
import { Traversal } from './traversal.js';

/** The first batch is small, so that a client has something to show at once. */
const FIRST_BATCH_STEPS = 256;
const BATCH_STEPS = 2048;
/** With a slow source, nodes go out once they have waited this long. */
const BATCH_MS = 100;

/** How often the clock is read. */
const STEPS_PER_GLANCE = 128;
/** A walk with more nodes may hold much memory: ancestors in post-order, a whole level in level order. */
const WATCHED_NODES = 250_000;

/** Where a walk's nodes go. */
export interface Sink {
  nodes(batch: readonly Visit[]): void;
  /** The root with this id, and all below it, have been given to `nodes`. */
  variable?(root: number): void;
  /** Undefined if it can take more now; otherwise settles when it can. */
  congestion?(): Promise<void> | undefined;
}

/** One walk: `open` it, `run` it if that succeeds, and `close` it in any case. */
export class Walk {
  readonly pace: Pace;
  readonly #budgets: Budgets;
  #view: ValueView | undefined;
  #roots: Root[] = [];
  #start: Start | undefined;
  #offset = 0;
  #sent = 0;
  #sentAt = 0;

  /** Throws if the request is not acceptable. */
  constructor(
    private readonly context: DynmodContext,
    private readonly spec: WalkSpec,
  ) {
    this.#budgets = budgetsOf(spec, context.settings);
    this.pace = new Pace(this.#budgets.timeoutMs);
  }

  /** Finds the roots. Rejects with what is wrong with the expression, thread, frame or path. */
  async open(findRoots: RootFinder, writable = false): Promise<void> {
    const { spec, pace } = this;
    const { threadId, frame = 0, raw = false, allowCalls = false, notes = false } = spec;
    const { maxString, maxChildren } = this.#budgets;
    const childLimit = (spec.path ?? []).reduce(
      (limit, position) => Math.max(limit, position + 1),
      (spec.offset ?? 0) + maxChildren,
    );
    const options = {
      threadId,
      frame,
      raw,
      allowCalls,
      notes,
      maxString,
      childLimit,
      deadline: pace.deadline,
      writable,
      firstRoots: (spec.path?.[0] ?? spec.offset ?? 0) + 1,
    };
    this.#view = openView(this.context.lookup(IValueSource), options);
    pace.cancelOn(this.#view.signal, 'The program is no longer stopped.');
    const { roots, path, offset } = await pace.wait(findRoots(this.#view, spec));
    this.#roots = [...roots];
    this.#offset = offset;
    if (roots[0] && (path.length > 0 || writable)) this.#start = await descend(roots[0], path, raw, pace);
  }

  /** Assigns to the starting node of a walk that was opened as writable. */
  async assign(expression: string): Promise<void> {
    await this.pace.wait(this.#view?.assign(this.#start?.trail ?? [], expression));
  }

  /** Never rejects. */
  async run(sink: Sink, changes: Changes): Promise<WalkOutcome> {
    const stop = this.#view?.stop;
    const traversal = new Traversal(this.#budgets, stop && changes.open(stop));
    this.#sentAt = performance.now();
    try {
      await this.pace.wait(undefined);
      for (const [position, root] of this.#roots.entries()) {
        if (position > 0) {
          await this.pace.wait(sink.congestion?.());
          await this.pace.breathe();
        }
        if (traversal.cuts.has('memory')) break;
        if (traversal.count >= this.#budgets.maxNodes) {
          traversal.cuts.add('maxNodes');
          break;
        }
        const start =
          (position === 0 && this.#start) || (await descend(root, [], !!this.spec.raw, this.pace));
        await this.#populate(start, traversal, sink);
        if (root.rest && !this.spec.path?.length) this.#roots.push(...(await this.pace.wait(root.rest())));
      }
    } catch (error) {
      return this.outcomeOf(this.pace.interruption ?? error);
    } finally {
      traversal.close();
    }
    if (traversal.cuts.size === 0) return { status: 'complete', nodes: this.#sent };
    return { status: 'truncated', nodes: this.#sent, detail: explainCuts(traversal.cuts, this.#budgets) };
  }

  /** How the walk ends if this error stops it. */
  outcomeOf(error: unknown): WalkOutcome {
    const ending = { nodes: this.#sent, detail: messageOf(error) };
    if (isVarwalkError(error, 'cancelled')) return { status: 'cancelled', ...ending };
    if (isVarwalkError(error, 'timed_out')) return { status: 'truncated', ...ending };
    if (!isVarwalkError(error)) this.context.log.error({ err: error }, 'A walk failed');
    return { status: 'failed', ...ending };
  }

  close(): void {
    this.pace.finish();
    this.#view?.close();
    this.#view = undefined;
  }

  async #populate(start: Start, traversal: Traversal, sink: Sink): Promise<void> {
    const { pace } = this;
    const root = traversal.count + 1;
    try {
      await pace.wait(traversal.begin(start, this.#offset));
      do {
        const limit = this.#sent === 0 ? FIRST_BATCH_STEPS : BATCH_STEPS;
        let pending: Promise<void> | undefined;
        do pending = traversal.advance(Math.min(limit, traversal.steps + STEPS_PER_GLANCE));
        while (!pending && traversal.steps < limit && !traversal.finished && !pace.tired);
        if (pending) await pace.wait(pending);
        if (traversal.finished) break;
        if (traversal.steps >= limit || performance.now() > this.#sentAt + BATCH_MS) {
          this.#flush(traversal, sink);
          if (traversal.count > WATCHED_NODES && isShortOfMemory()) traversal.abandon('memory');
          await pace.wait(sink.congestion?.());
        }
        await pace.breathe();
      } while (!traversal.finished);
    } catch (error) {
      if (isVarwalkError(pace.interruption ?? error, 'timed_out')) await this.#windUp(root, traversal, sink);
      throw error;
    }
    this.#flush(traversal, sink);
    sink.variable?.(root);
  }

  /** Out of time: sends the ancestors that post- and in-order still owe, so that the nodes form a tree. */
  async #windUp(root: number, traversal: Traversal, sink: Sink): Promise<void> {
    traversal.abandon();
    do {
      void traversal.advance(BATCH_STEPS);
      this.#flush(traversal, sink);
      if (!traversal.finished) await new Promise(setImmediate);
    } while (!traversal.finished);
    if (traversal.count >= root) sink.variable?.(root);
  }

  #flush(traversal: Traversal, sink: Sink): void {
    const batch = traversal.takeBatch();
    if (batch.length === 0) return;
    this.#sent += batch.length;
    // The traversal pauses after a long value, so that is where one would be.
    const long = batch.length > 1 && isLong((batch.at(-1) as Visit).shown) ? batch.splice(-1) : undefined;
    sink.nodes(batch);
    if (long) sink.nodes(long);
    this.#sentAt = performance.now();
  }
}
