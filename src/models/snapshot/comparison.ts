import { NONE, type Partners } from './alignment.js';
import { Digests, isFollowed, type Pausable } from './digests.js';
import { elementsOf, isLink, linkOf, payloadOf } from './linked-lists.js';
import { isSet, pairEntries, pairInOrder, pairMembers, pairSetElements, type Side } from './pairing.js';
import { type Snapshot, TOP } from './snapshot.js';

/** One change, by the ids of its nodes. */
export interface Difference {
  /** 0 for a node that was added. */
  readonly before: number;
  /** 0 for a node that was removed. */
  readonly after: number;
  /** For a node that was removed: what held it, as it is afterwards. */
  readonly holder: number;
}

export interface Differences {
  readonly count: number;
  /** The first of them, in the order of the later tree. */
  readonly listed: Difference[];
}

const PAIRS_PER_PAUSE = 1024;
const ADDED = -1;
/** The partner of an element that has joined or left a linked list. */
const SPLICED = -1;

/** Finds what differs between two snapshots. It never recurses, and visits each node a fixed number of times. */
class Comparison {
  readonly #before: Snapshot;
  readonly #after: Snapshot;
  /** For each node, the one that stands for it in the other snapshot, or 0. */
  readonly #partnersOfBefore: Int32Array;
  readonly #partnersOfAfter: Int32Array;
  /** For each node after: the node that it has changed from, `ADDED`, or 0. */
  readonly #origins: Int32Array;
  readonly #removed: Difference[] = [];
  /** Ids, two by two: nodes that are yet to be compared, and pairs in which one or both are aliases. */
  readonly #pending: number[] = [];
  readonly #aliases: number[] = [];

  constructor(
    private readonly digestsBefore: Digests,
    private readonly digestsAfter: Digests,
  ) {
    this.#before = digestsBefore.snapshot;
    this.#after = digestsAfter.snapshot;
    this.#partnersOfBefore = new Int32Array(this.#before.count + 1);
    this.#partnersOfAfter = new Int32Array(this.#after.count + 1);
    this.#origins = new Int32Array(this.#after.count + 1);
  }

  *run(): Pausable<void> {
    const pending = this.#pending;
    const aliases = this.#aliases;
    const haveOneRoot =
      !this.#before.listed && !this.#after.listed && this.#before.count * this.#after.count > 0;
    if (haveOneRoot) this.#pair(1, 1);
    else this.#compareMembers(TOP, TOP, NONE);
    // Aliases wait until all that can be paired by its place is, since then their objects have partners.
    for (let pairs = 1, alias = 0; pending.length > 0 || alias < aliases.length; pairs++) {
      if (pending.length > 0) {
        const after = pending.pop() as number;
        this.#compare(pending.pop() as number, after);
      } else this.#compareAliased(aliases[alias++] as number, aliases[alias++] as number);
      if (pairs % PAIRS_PER_PAUSE === 0) yield;
    }
  }

  list(most: number): Differences {
    const removed = this.#removed.sort(
      (one, other) => one.holder - other.holder || one.before - other.before,
    );
    const listed: Difference[] = [];
    let count = removed.length;
    for (let after = TOP, next = 0; after <= this.#after.count; after++) {
      const origin = this.#origins[after] as number;
      if (origin !== 0) {
        count++;
        if (listed.length < most) listed.push({ before: Math.max(origin, 0), after, holder: 0 });
      }
      for (; next < removed.length && removed[next]?.holder === after; next++) {
        if (listed.length < most) listed.push(removed[next] as Difference);
      }
    }
    return { count, listed };
  }

  /** Takes two nodes for the same thing. */
  #pair(before: number, after: number): void {
    if (this.#before.shape(before).kind === 'alias' || this.#after.shape(after).kind === 'alias') {
      this.#aliases.push(before, after);
      return;
    }
    this.#link(before, after);
    if (!this.digestsBefore.same(before, this.digestsAfter, after)) {
      this.#pending.push(before, after);
      return;
    }
    // Equal subtrees have the same nodes in the same order.
    for (let at = 1, size = this.#before.end(before) - before; at < size; at++) {
      if (this.#before.shape(before + at).kind === 'alias') this.#aliases.push(before + at, after + at);
      else this.#link(before + at, after + at);
    }
  }

  #link(before: number, after: number): void {
    this.#partnersOfBefore[before] = after;
    this.#partnersOfAfter[after] = before;
  }

  /** For two nodes that differ somewhere. */
  #compare(before: number, after: number): void {
    const { kind, type, bareType, valueType } = this.#before.shape(before);
    const now = this.#after.shape(after);
    if (kind !== now.kind || type !== now.type) this.#origins[after] = before;
    else if (kind === 'pointer') this.#comparePointers(before, after);
    else if (kind === 'map') this.#compareElements(before, after, pairEntries);
    else if (kind === 'array')
      this.#compareElements(before, after, isSet(bareType) ? pairSetElements : pairInOrder);
    else if (valueType !== '()') this.#origins[after] = before;
    else if (!this.#compareAsLists(before, after)) this.#compareMembers(before, after, NONE);
  }

  #comparePointers(before: number, after: number): void {
    const [had, has] = [!this.#before.isLeaf(before), !this.#after.isLeaf(after)];
    if (had && has) this.#pair(before + 1, after + 1);
    else if (has && this.#before.value(before) === 0) this.#origins[after + 1] = ADDED;
    else if (had && this.#after.value(after) === 0) this.#remove(before + 1, after);
    else if (isFollowed(this.#before, before) && isFollowed(this.#after, after)) return;
    else if (this.#before.value(before) !== this.#after.value(after)) this.#origins[after] = before;
  }

  #compareElements(before: number, after: number, pair: (before: Side, after: Side) => Partners): void {
    this.#compareChildren(before, after, pair, NONE);
    // Where elements are missing, only the length can tell that some have come or gone.
    const isCut = this.#before.isCut(before) || this.#after.isCut(after);
    if (isCut && this.#before.value(before) !== this.#after.value(after)) this.#origins[after] = before;
  }

  /** All but the member at the position `skipped`. */
  #compareMembers(before: number, after: number, skipped: number): void {
    const [older, newer] = [this.#before, this.#after];
    const [end, afterEnd] = [older.end(before), newer.end(after)];
    let [one, other] = [before + 1, after + 1];
    while (one < end && other < afterEnd && older.shape(one).name === newer.shape(other).name) {
      one = older.end(one);
      other = newer.end(other);
    }
    if (one < end || other < afterEnd) {
      this.#compareChildren(before, after, pairMembers, skipped);
      return;
    }
    for (one = before + 1, other = after + 1; one < end; one = older.end(one), other = newer.end(other)) {
      if (older.position(one) !== skipped) this.#pair(one, other);
    }
  }

  #compareChildren(
    before: number,
    after: number,
    pair: (before: Side, after: Side) => Partners,
    skipped: number,
  ): void {
    const ids = this.#before.children(before);
    const afterIds = this.#after.children(after);
    if (skipped !== NONE) for (const children of [ids, afterIds]) children.splice(skipped, 1);
    const partners = pair(
      { digests: this.digestsBefore, ids },
      { digests: this.digestsAfter, ids: afterIds },
    );
    const [gone, come] = unpaired(partners, afterIds.length);
    for (let at = 0; at < ids.length; at++) {
      if (partners[at] !== NONE) this.#pair(ids[at] as number, afterIds[partners[at] as number] as number);
    }
    // A child's partner may be among those that a budget cut off: in a sequence, only at the end.
    for (const [left, count, isCut] of [
      [gone, ids.length, this.#after.isCut(after)],
      [come, afterIds.length, this.#before.isCut(before)],
    ] as const) {
      if (isCut) left.length = pair === pairInOrder ? startOfTail(left, count) : 0;
    }
    for (const at of gone) this.#remove(contentOf(this.#before, ids[at] as number), after);
    for (const at of come) this.#origins[contentOf(this.#after, afterIds[at] as number)] = ADDED;
  }

  /** False unless the two are pointers' targets from which linked lists go on. */
  #compareAsLists(before: number, after: number): boolean {
    const [older, newer] = [this.#before, this.#after];
    if (older.shape(older.parent(before)).kind !== 'pointer') return false;
    const link = linkOf(older, before) ?? linkOf(newer, after);
    if (link === undefined) return false;
    const nameOfLink = (snapshot: Snapshot, head: number): unknown =>
      snapshot.shape(snapshot.child(head, link)).name;
    if (nameOfLink(older, before) !== nameOfLink(newer, after)) return false;

    const ids = elementsOf(older, before, link);
    const afterIds = elementsOf(newer, after, link);
    const partners = pairInOrder(
      { digests: this.digestsBefore, ids },
      { digests: this.digestsAfter, ids: afterIds },
      payloadOf,
    );
    for (let at = 0; at < ids.length; at++) {
      if (partners[at] === NONE) continue;
      const [one, other] = [ids[at] as number, afterIds[partners[at] as number] as number];
      this.#link(one, other);
      this.#compareMembers(one, other, link);
    }
    const end = older.child(ids.at(-1) as number, link);
    const afterEnd = newer.child(afterIds.at(-1) as number, link);
    const [gone, come] = unpaired(partners, afterIds.length);
    for (const at of gone) this.#partnersOfBefore[ids[at] as number] = SPLICED;
    for (const at of come) this.#partnersOfAfter[afterIds[at] as number] = SPLICED;
    // The elements at a list's end are one subtree, and may be beyond where a budget cut the other list.
    const isCut = (snapshot: Snapshot, last: number): boolean => last === 0 || snapshot.isCut(last);
    const [wasCut, nowCut] = [isCut(older, end), isCut(newer, afterEnd)];
    for (const at of gone.slice(0, startOfTail(gone, ids.length) + Number(!nowCut))) {
      this.#remove(ids[at] as number, newer.parent(after));
    }
    for (const at of come.slice(0, startOfTail(come, afterIds.length) + Number(!wasCut))) {
      this.#origins[afterIds[at] as number] = ADDED;
    }
    if (!wasCut && !nowCut) this.#pair(end, afterEnd);
    return true;
  }

  /** For two nodes of which one or both are aliases: their objects are compared once, wherever they were met. */
  #compareAliased(before: number, after: number): void {
    const [object, objectAfter] = [this.#before.original(before), this.#after.original(after)];
    const [partner, partnerAfter] = [this.#partnersOfBefore[object], this.#partnersOfAfter[objectAfter]];
    if (partner === objectAfter) return;
    if (partner === 0 && partnerAfter === 0) {
      this.#pair(object, objectAfter);
      return;
    }
    if (this.digestsBefore.same(object, this.digestsAfter, objectAfter)) return;
    const [pointer, pointerAfter] = [this.#before.parent(before), this.#after.parent(after)];
    if (this.#after.shape(pointerAfter).kind !== 'pointer') this.#origins[after] = before;
    // A link back to a list's new or former element follows from that element's own change.
    else if (!((partner === SPLICED || partnerAfter === SPLICED) && isLink(this.#after, pointerAfter))) {
      this.#origins[pointerAfter] = pointer;
    }
  }

  #remove(before: number, holder: number): void {
    this.#removed.push({ before, after: 0, holder });
  }
}

/** The indices that have no partner, before and after. */
function unpaired(partners: Partners, afterLength: number): [number[], number[]] {
  const taken = new Uint8Array(afterLength);
  const [gone, come]: [number[], number[]] = [[], []];
  for (let at = 0; at < partners.length; at++) {
    if (partners[at] === NONE) gone.push(at);
    else taken[partners[at] as number] = 1;
  }
  for (let at = 0; at < afterLength; at++) if (!taken[at]) come.push(at);
  return [gone, come];
}

/** How many of these rising indices come before those that run without a break to the end of `length`. */
function startOfTail(indices: readonly number[], length: number): number {
  let start = indices.length;
  while (start > 0 && indices[start - 1] === length - 1 - (indices.length - start)) start--;
  return start;
}

/** A map's entry is reported as its value, which is what `map[key]` names. */
function contentOf(snapshot: Snapshot, id: number): number {
  return (snapshot.shape(id).kind === 'entry' && snapshot.child(id, 1)) || id;
}

/** What differs between two snapshots: how much, and the first `most` of it. */
export function* compare(before: Snapshot, after: Snapshot, most: number): Pausable<Differences> {
  const comparison = new Comparison(yield* Digests.of(before), yield* Digests.of(after));
  yield* comparison.run();
  return comparison.list(most);
}
