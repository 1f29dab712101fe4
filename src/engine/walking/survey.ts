/** Runs a scan for a request: finds its roots, keeps it within its time, and says how it ended. */
import { isVarwalkError, messageOf, quoted, VarwalkError } from '../../models/errors.js';
import { IValueSource, type Root, type Value, type ValueView } from '../../models/interfaces/value-source.js';
import type { WalkStatus } from '../../models/interfaces/walk-node.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import { findList, findVariable } from '../../models/walk/roots.js';
import { nameOf } from '../../models/walk/visit.js';
import type { DynmodContext } from '../dynmods/dynmod.js';
import { Branch } from './branches.js';
import { type Budgets, budgetsOf } from './budgets.js';
import { countOf } from './children.js';
import { explainCuts } from './cuts.js';
import { isShortOfMemory } from './heap.js';
import type { Origin } from './label-check.js';
import { openView } from './label-lookup.js';
import { Pace } from './pace.js';
import { Scan, type Visitor } from './scan.js';

/** How often the clock is read. */
const STEPS_PER_GLANCE = 512;
/** How often the heap is looked at. A scan keeps every ancestor, which in a linked list is every node. */
const NODES_PER_HEAP_CHECK = 250_000;

export interface Outcome {
  readonly status: WalkStatus;
  readonly detail?: string | undefined;
}

/** An outcome that also says that something more was left out. */
export function alsoCut(outcome: Outcome, what: string): Outcome {
  const status = outcome.status === 'complete' ? 'truncated' : outcome.status;
  return { status, detail: outcome.detail ? `${outcome.detail} ${what}` : what };
}

/** One request's scan: `run` it, and `close` it in any case. */
export class Survey {
  readonly pace: Pace;
  readonly view: ValueView;
  readonly origin: Origin;
  /** Whether the roots are a list, and not one expression. */
  readonly listed: boolean;
  roots: readonly Root[] = [];
  rootsDone = 0;
  /** Says which of the request's expressions could not be read, if any. */
  warnings: string[] | undefined;
  readonly #budgets: Budgets;
  #scan: Scan | undefined;
  #path: readonly number[] = [];

  /** Throws if the request is not acceptable. Budgets that it does not give are the server's limits. */
  constructor(
    private readonly context: DynmodContext,
    private readonly spec: WalkSpec,
  ) {
    const { settings } = context;
    const {
      maxChildren = settings.maxWalkNodes,
      maxNodes = settings.maxWalkNodes,
      maxString = settings.maxWalkString,
      timeoutMs = settings.maxWalkTimeoutMs,
      allowCalls = false,
      threadId,
      frame = 0,
      raw = false,
    } = spec;
    this.#budgets = budgetsOf({ ...spec, maxChildren, maxNodes, maxString, timeoutMs }, settings);
    this.listed = spec.expression === undefined;
    const childLimit = (spec.path ?? []).reduce(
      (limit, position) => Math.max(limit, position + 1),
      maxChildren,
    );
    const deadline = performance.now() + timeoutMs;
    const options = { threadId, frame, raw, allowCalls, maxString, childLimit, deadline, writable: false };
    this.view = openView(context.lookup(IValueSource), options);
    this.origin = { threadId, frame, raw, stop: this.view.stop };
    this.pace = new Pace(timeoutMs);
    this.pace.cancelOn(this.view.signal, 'The program is no longer stopped.');
    this.pace.cancelOn(context.signal, 'The dynmod was unloaded.');
  }

  /** How many nodes have been met. */
  get count(): number {
    return this.#scan?.count ?? 0;
  }

  /**
   * Rejects with what is wrong with the expression, thread, frame or path, and with any `VarwalkError` of the
   * visitor or of `between`, which is called every few milliseconds.
   */
  async run(visitor: Visitor, between: () => void): Promise<Outcome> {
    const scan = new Scan(this.#budgets, visitor);
    this.#scan = scan;
    let outcome: Outcome;
    try {
      const found = await this.pace.wait((this.listed ? findList : findVariable)(this.view, this.spec));
      this.roots = found.roots;
      this.#path = found.path;
      await this.#scanRoots(scan, between);
      outcome = this.#explain(scan);
    } catch (thrown) {
      scan.abandon();
      outcome = this.#outcomeOf(this.pace.interruption ?? thrown);
    }
    if (this.rootsDone < Math.max(1, this.roots.length) && outcome.status !== 'complete') visitor.cut?.(0);
    this.context.meter.walkEnded(outcome.status, scan.count);
    return outcome;
  }

  close(): void {
    this.pace.finish();
    this.#scan?.close();
    this.view.close();
  }

  async #scanRoots(scan: Scan, between: () => void): Promise<void> {
    const { pace } = this;
    let heapCheckAt = NODES_PER_HEAP_CHECK;
    for (const { value } of this.roots) {
      if (scan.count >= this.#budgets.maxNodes) scan.cuts.add('maxNodes');
      if (scan.cuts.has('maxNodes') || scan.cuts.has('memory')) return;
      const root = typeof value === 'function' ? await pace.wait(value()) : value;
      if (root.kind === 'error' && !this.spec.scope) {
        this.warnings = [...(this.warnings ?? []), `Cannot read ${quoted(nameOf(root))}: ${root.value}`];
      }
      await pace.wait(scan.begin(...(await pace.wait(this.#descend(root)))));
      do {
        let pending: Promise<void> | undefined;
        do pending = scan.advance(STEPS_PER_GLANCE);
        while (!pending && !scan.finished && !pace.tired);
        if (pending) await pace.wait(pending);
        if (scan.count > heapCheckAt) {
          heapCheckAt += NODES_PER_HEAP_CHECK;
          if (isShortOfMemory()) scan.abandon('memory');
        }
        between();
        await pace.breathe();
      } while (!scan.finished);
      this.rootsDone++;
    }
  }

  /** Follows the request's path. Gives the starting node, its parent and its position. */
  async #descend(root: Value): Promise<[Value, Branch | undefined, number]> {
    let value = root;
    let above: Branch | undefined;
    let position = (this.listed ? this.spec.path?.[0] : undefined) ?? this.rootsDone;
    for (const [step, next] of this.#path.entries()) {
      const count = await countOf(value);
      above = new Branch(above, position, value, 0, 0);
      const key = value.kind === 'entry' && next === 1 && (await value.child(0));
      if (key) above.keyed(key);
      const child = next < count ? await value.child(next) : undefined;
      if (!child) {
        const asked = `Step ${step + 1} below the root asks for child ${next}`;
        throw new VarwalkError('bad_path', `${asked}, but ${quoted(nameOf(value))} has ${count} children.`);
      }
      [value, position] = [child, next];
      await this.pace.breathe();
    }
    return [value, above, position];
  }

  #explain({ cuts }: Scan): Outcome {
    return cuts.size === 0
      ? { status: 'complete' }
      : { status: 'truncated', detail: explainCuts(cuts, this.#budgets) };
  }

  #outcomeOf(error: unknown): Outcome {
    const detail = messageOf(error);
    if (isVarwalkError(error, 'cancelled')) return { status: 'cancelled', detail };
    if (isVarwalkError(error, 'timed_out')) return { status: 'truncated', detail };
    if (isVarwalkError(error, 'engine_failed')) return { status: 'failed', detail };
    throw error;
  }
}
