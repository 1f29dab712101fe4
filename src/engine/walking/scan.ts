/**
 * Shows a visitor every value of a structure, in pre-order. It meets the same nodes as a walk does and numbers them
 * alike, but sends nothing, and keeps the way down to each so that a finding can be labelled.
 */
import { type Soon, UNCOUNTED, type Value } from '../../models/interfaces/value-source.js';
import { NodeFlag } from '../../models/interfaces/walk-node.js';
import { Aliases } from './aliases.js';
import { Branch, Parking } from './branches.js';
import type { Budgets } from './budgets.js';
import { countOf } from './children.js';
import type { Cut } from './cuts.js';

/** Text counts as one step of work for each 2^6 characters. */
const TEXT_PER_STEP_BITS = 6;
/** Once the stack has grown by this much, that part of it is parked. */
const PARKED_AT_ONCE = 1024;

export interface Visitor {
  /** `original` is the id of the node that has shown this object before, or 0. The scan waits for a promise. */
  node(value: Value, parent: Branch | undefined, position: number, id: number, original: number): Soon<void>;
  /** Some children of the node with this id are left out. The id 0 stands for the list of roots. */
  cut?(id: number): void;
  /** Whether the children of this value are of interest; they all are by default. */
  opens?(value: Value, parent: Branch | undefined): boolean;
  /** Whether a child that has none of its own, and is known by its name and type, need not be read. */
  skips?(leaf: { name: string; type: string }): boolean;
}

export class Scan {
  /** How many nodes have been met. */
  count = 0;
  /** The budgets that have cut something. */
  readonly cuts = new Set<Cut>();
  readonly #aliases = new Aliases();
  /** The deepest branch, and its level. The starting node is at level 1. */
  #top: Branch | undefined;
  #depth = 0;
  readonly #parking = new Parking();
  /** The level down to which branches have been parked. */
  #parkedDepth = 0;
  #rootId = 0;
  #steps = 0;
  #abandoned = false;

  constructor(
    private readonly budgets: Budgets,
    private readonly visitor: Visitor,
  ) {}

  /** True when the present root has no more nodes. */
  get finished(): boolean {
    return this.#depth === 0;
  }

  /** Starts at a root, or with `above` at a node below one. Like `advance`, it must settle before the next call. */
  begin(value: Value, above: Branch | undefined, position: number): Promise<void> {
    this.#top = above;
    this.#parkedDepth = 0;
    this.#rootId = this.count + 1;
    return this.#enterLater(value, position);
  }

  /** Does about that much work, unless the root is finished first or something has to be waited for. */
  advance(steps: number): Promise<void> | undefined {
    const { visitor } = this;
    for (this.#steps = steps; this.#steps > 0 && this.#depth > 0; this.#steps--) {
      const branch = this.#top as Branch;
      if (branch.next >= branch.end) {
        this.#top = branch.leave();
        if (--this.#depth < this.#parkedDepth) this.#parkedDepth = this.#depth;
        continue;
      }
      if (this.count >= this.budgets.maxNodes) {
        this.abandon('maxNodes');
        break;
      }
      const position = branch.next;
      if (visitor.skips !== undefined && branch.shown.kind !== 'entry') {
        const leaf = branch.shown.leafAt?.(position);
        if (leaf !== undefined && visitor.skips(leaf)) {
          branch.next++;
          this.count++;
          continue;
        }
      }
      const child = branch.shown.child(position);
      if (child instanceof Promise || child === undefined || child.childCount === UNCOUNTED) {
        return this.#enterLater(child, position);
      }
      const visited = this.#enter(child, child.childCount, position);
      if (visited !== undefined) return visited;
    }
    return undefined;
  }

  /** Visits no more values, and tells the visitor which nodes that leaves unfinished. */
  abandon(cause?: Cut): void {
    if (cause) this.cuts.add(cause);
    this.#abandoned = true;
    for (; this.#depth > 0; this.#depth--) {
      const branch = this.#top as Branch;
      if (branch.next < branch.end) this.visitor.cut?.(branch.id);
      this.#top = branch.leave();
    }
  }

  /** Called once, last. */
  close(): void {
    this.#abandoned = true;
    this.#aliases.clear();
  }

  async #enterLater(coming: Soon<Value | undefined>, position: number): Promise<void> {
    const value = await coming;
    let count = value?.childCount ?? 0;
    if (value && count === UNCOUNTED) {
      const descends = this.#depth + 1 !== this.budgets.maxDepth && this.#opens(value);
      count = descends ? await countOf(value) : 1;
    }
    if (this.#abandoned) return;
    if (value) await this.#enter(value, count, position);
    else if (this.#top) this.#top.end = position;
  }

  #opens(value: Value): boolean {
    if (value.kind === 'pointer' && !this.budgets.followPointers) return false;
    return (
      this.visitor.opens === undefined || this.visitor.opens(value, this.#depth > 0 ? this.#top : undefined)
    );
  }

  #enter(value: Value, count: number, position: number): Promise<void> | undefined {
    const { budgets, visitor } = this;
    const parent = this.#top;
    const id = ++this.count;
    const isStart = this.#depth === 0;
    const isLeaf = count === 0 || !this.#opens(value);
    const descends = !isLeaf && this.#depth + 1 !== budgets.maxDepth;
    if (parent !== undefined && !isStart) {
      parent.next++;
      if (position === 0 && parent.shown.kind === 'entry') parent.keyed(value);
    }

    let original = 0;
    const isTarget = !isStart && (parent as Branch).shown.kind === 'pointer';
    const mayRepeat = isTarget || (!isLeaf && value.indirect);
    if (mayRepeat || isStart) {
      if (!budgets.followPointers) this.#claimAncestors();
      const known = this.#aliases.claim(value, isLeaf || descends ? id : 0, isTarget ? 1 : this.#rootId);
      if (!isStart) original = known;
    } else if (budgets.followPointers && descends && value.kind !== 'pointer')
      this.#aliases.claim(value, id, 1);

    const visited = visitor.node(value, parent, position, id, original) as Promise<void> | undefined;
    if (original !== 0) return visited;
    if (value.flags & NodeFlag.truncated) this.cuts.add(value.kind === 'string' ? 'maxString' : 'source');
    if (typeof value.value === 'string') this.#steps -= value.value.length >> TEXT_PER_STEP_BITS;
    if (isLeaf) return visited;
    if (!descends || count > budgets.maxChildren) {
      this.cuts.add(descends ? 'maxChildren' : 'maxDepth');
      visitor.cut?.(id);
    }
    if (descends) {
      this.#top = new Branch(parent, position, value, id, Math.min(count, budgets.maxChildren));
      this.#top.claimed = mayRepeat || isStart;
      if (++this.#depth - this.#parkedDepth > PARKED_AT_ONCE) {
        this.#parking.parkAbove(this.#top, PARKED_AT_ONCE);
        this.#parkedDepth = this.#depth - 1;
      }
    }
    return visited;
  }

  /** Without followPointers few values can close a cycle, so their ancestors are entered only when one is met. */
  #claimAncestors(): void {
    for (let above = this.#top; this.#depth > 0 && above && !above.claimed; above = above.parent) {
      this.#aliases.claim(above.shown, above.id, this.#rootId);
      above.claimed = true;
    }
  }
}
