/** Turns values into nodes, in order and within the budgets. It never waits and never recurses. */
import {
  type Description,
  type Soon,
  UNCOUNTED,
  type Value,
} from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { isLong, LONG_VALUE } from '../../../models/walk/long-values.js';
import type { Visit } from '../../../models/walk/visit.js';
import { Aliases } from '../../walking/aliases.js';
import type { Budgets } from '../../walking/budgets.js';
import type { Cut } from '../../walking/cuts.js';
import { firstHalf, type Journal, secondHalf } from './changes.js';
import { Branch, Node } from './nodes.js';
import { ParkedBranches } from './parked-branches.js';
import type { Start } from './start.js';

/** Text and packed numbers count as one step of work for each 2^6 bytes. */
const BYTES_PER_STEP_BITS = 6;
/** A deeper stack has its lower part parked. */
const SHALLOW_BRANCHES = 64;
/** Above any limit, so that the batch ends here. */
const ENOUGH_STEPS = 2 ** 20;

/** A value that is ready to become a node: counted, and packed if it is to be. */
interface Prepared {
  readonly value: Value;
  readonly count: number;
}

export class Traversal {
  /** The nodes reported since the caller last took them. */
  batch: Visit[] = [];
  /** The work done since the caller last reset it: about one for each node. */
  steps = 0;
  /** How many nodes have an id. */
  count = 0;
  /** The budgets that have cut something. */
  readonly cuts = new Set<Cut>();
  readonly #aliases = new Aliases();
  /** A stack, or for level order a queue whose front is at `#front`. */
  #branches: Branch[] = [];
  #front = 0;
  /** Below `#branches`, which is never empty while this is not. */
  readonly #parked = new ParkedBranches();
  /** The present root's id. */
  #root = 0;
  /** Set while a root is being given up: late answers of the source are then dropped. */
  #abandoned = false;
  readonly #early: boolean;
  readonly #level: boolean;
  readonly #inOrder: boolean;
  readonly #leaves: boolean;
  readonly #nonLeaves: boolean;

  constructor(
    private readonly budgets: Budgets,
    private readonly journal: Journal | undefined,
  ) {
    this.#level = budgets.order === 'level';
    this.#early = budgets.order === 'pre' || this.#level;
    this.#inOrder = budgets.order === 'in';
    this.#leaves = budgets.visit !== 'nonLeaves';
    this.#nonLeaves = budgets.visit !== 'leaves';
  }

  /** True when the present root has no more nodes to give. */
  get finished(): boolean {
    return this.#front === this.#branches.length;
  }

  /** Starts on a root. Like `advance`, it may return a promise that must settle before the next call. */
  async begin({ value, first, second }: Start, offset: number): Promise<void> {
    this.#branches = [];
    this.#front = 0;
    this.#root = this.count + 1;
    const prepared = await this.#prepare(value, 1, offset);
    if (!this.#abandoned) this.#enter(prepared.value, prepared.count, undefined, first, second, offset);
  }

  /** Works until `steps` reaches the limit, the root is finished, or the source has to be waited for. */
  advance(limit: number): Promise<void> | undefined {
    const { maxNodes, pack } = this.budgets;
    while (this.steps < limit && this.#front < this.#branches.length) {
      const branch = this.#branches[this.#level ? this.#front : this.#branches.length - 1] as Branch;
      if (branch.next >= branch.end) {
        this.#leave(branch);
        continue;
      }
      if (this.count >= maxNodes) {
        this.abandon('maxNodes');
        continue;
      }
      if (this.#inOrder && branch.next > branch.start) this.#report(branch);
      const child = branch.value.child(branch.next);
      if (child instanceof Promise || child === undefined || child.childCount === UNCOUNTED) {
        return this.#takeLater(branch, child);
      }
      if (pack && child.kind === 'array') return this.#takeLater(branch, child);
      this.#take(branch, child, child.childCount);
    }
    return undefined;
  }

  /** Gives the batch, whose nodes must not change from now on, and starts a new one. */
  takeBatch(): Visit[] {
    const { batch } = this;
    this.batch = [];
    this.steps = 0;
    if (this.budgets.order === 'pre' && this.#branches.length > SHALLOW_BRANCHES && !this.#abandoned) {
      this.#parked.push(this.#branches.splice(0, this.#branches.length - 1));
    }
    return batch;
  }

  /** Called once, last. */
  close(): void {
    this.abandon();
    this.#aliases.clear();
  }

  /** Visits no more values. `advance` still reports the nodes whose children have been reported. */
  abandon(cause?: Cut): void {
    if (cause) this.cuts.add(cause);
    if (this.#abandoned) return;
    this.#abandoned = true;
    this.#parked.clear();
    for (let index = this.#front; index < this.#branches.length; index++) {
      const branch = this.#branches[index] as Branch;
      if (branch.next < branch.end) branch.visit.flags |= NodeFlag.truncated;
      branch.end = branch.next;
    }
  }

  async #takeLater(branch: Branch, coming: Soon<Value | undefined>): Promise<void> {
    const child = await coming;
    const prepared = child && (await this.#prepare(child, branch.depth + 1, 0));
    if (this.#abandoned) return;
    if (prepared) this.#take(branch, prepared.value, prepared.count);
    else branch.end = branch.next;
  }

  async #prepare(value: Value, depth: number, offset: number): Promise<Prepared> {
    const { maxChildren, maxDepth, pack, followPointers } = this.budgets;
    let ready = value;
    let count = value.childCount;
    if (count === UNCOUNTED) {
      const descends = depth !== maxDepth && (followPointers || value.kind !== 'pointer');
      count = descends ? ((await value.countChildren?.()) ?? 0) : 1;
    } else if (pack && value.kind === 'array') {
      const left = Math.max(0, count - offset);
      const packed = await value.packed?.(Math.min(offset, count), Math.min(left, maxChildren));
      if (packed) [ready, count] = [packed, left > maxChildren ? -1 : 0];
    }
    if (isLong(ready)) await this.journal?.digestAhead(ready);
    return { value: ready, count };
  }

  #take(branch: Branch, child: Value, count: number): void {
    const first = firstHalf(branch.first, branch.next++);
    // A parent with nothing left to do goes now, so that a linked list needs no stack.
    if (branch.next === branch.end && this.#early) this.#leave(branch);
    this.#enter(child, count, branch, first, secondHalf(branch.second, first), 0);
  }

  /** `count` is how many children the value has, or -1 for a packed array that `maxChildren` has cut. */
  #enter(
    value: Value,
    count: number,
    above: Branch | undefined,
    first: number,
    second: number,
    start: number,
  ): void {
    const { budgets } = this;
    const id = ++this.count;
    const parent = above === undefined ? 0 : above.visit.id;
    const depth = above === undefined ? 1 : above.depth + 1;
    const isLeaf = count <= start || (!budgets.followPointers && value.kind === 'pointer');
    const descends = !isLeaf && depth !== budgets.maxDepth;
    let flags = value.flags;
    this.steps++;

    const isPointee = above !== undefined && above.value.kind === 'pointer';
    const tracked = above === undefined || isPointee || (!isLeaf && value.indirect);
    if (tracked) {
      if (this.#aliased(value, above, isLeaf || descends ? id : 0, isPointee ? 1 : this.#root)) return;
    } else if (budgets.followPointers && descends && value.kind !== 'pointer') {
      this.#aliases.claim(value, id, 1);
    }

    if (flags & NodeFlag.truncated) this.cuts.add(value.kind === 'string' ? 'maxString' : 'source');
    if (typeof value.value === 'string' || typeof value.value === 'object') {
      const { length } = value.value;
      this.steps += length < LONG_VALUE ? length >> BYTES_PER_STEP_BITS : ENOUGH_STEPS;
      if (value.kind === 'array') second = firstHalf(second, start + length);
    }
    if (this.journal !== undefined) flags |= this.journal.note(first, second, value);

    if (!descends) {
      if (!isLeaf || count < 0) {
        flags |= NodeFlag.truncated;
        this.cuts.add(isLeaf ? 'maxChildren' : 'maxDepth');
      }
      if (isLeaf ? this.#leaves : this.#nonLeaves) this.batch.push(new Node(id, parent, flags, value));
      return;
    }
    const end = Math.min(count, start + budgets.maxChildren);
    if (end < count) this.cuts.add('maxChildren');
    if (end < count || end - start > budgets.maxNodes - id) flags |= NodeFlag.truncated;
    const branch = new Branch(new Node(id, parent, flags, value), value, depth, first, second, start, end);
    if (!tracked && !budgets.followPointers) branch.above = above;
    this.#branches.push(branch);
    if (this.#early) this.#report(branch);
  }

  /**
   * Reports an alias if a node from the id `since` on shows this object. If none does, and `id` is not 0,
   * later aliases lead to `id`.
   */
  #aliased(value: Value, above: Branch | undefined, id: number, since: number): boolean {
    // Without followPointers few values can close a cycle, so their ancestors are entered only now.
    for (let ancestor = above; ancestor?.above !== undefined; ) {
      const next: Branch | undefined = ancestor.above;
      this.#aliases.claim(ancestor.value, ancestor.visit.id, this.#root);
      ancestor.above = undefined;
      ancestor = next;
    }
    const original = this.#aliases.claim(value, id, since);
    if (original === 0 || above === undefined) return false;
    const { name, type, address, size } = value;
    const flags = value.flags & ~NodeFlag.truncated;
    const shown: Description = {
      kind: 'alias',
      name,
      type,
      valueType: 'u',
      value: original,
      address,
      size,
      flags,
    };
    if (this.#leaves) this.batch.push(new Node(this.count, above.visit.id, flags, shown));
    return true;
  }

  #report(branch: Branch): void {
    if (branch.reported) return;
    branch.reported = true;
    if (this.#nonLeaves) this.batch.push(branch.visit);
  }

  #leave(branch: Branch): void {
    if (!branch.reported) {
      this.steps++;
      this.#report(branch);
    }
    if (!this.#level) {
      this.#branches.pop();
      if (this.#branches.length === 0 && !this.#parked.isEmpty) this.#branches.push(this.#parked.pop());
    } else if (++this.#front > 1024 && 2 * this.#front > this.#branches.length) {
      this.#branches = this.#branches.slice(this.#front);
      this.#front = 0;
    }
  }
}
