import type { NodeShape } from './shapes.js';
import { type Snapshot, TOP } from './snapshot.js';

/** Work that can be paused at each `yield`, so that it never holds up a server or a page for long. */
export type Pausable<T> = Generator<undefined, T>;

const NODES_PER_PAUSE = 8192;
/** How much of an object an alias to it is known by. */
const NODES_PER_ALIAS = 32;

/** A 64-bit hash in two halves. Each step can be undone, so inputs that differ in one number never collide. */
export class Hash {
  first = 0;
  second = 0;

  start(first: number, second: number): this {
    this.first = first;
    this.second = second;
    return this;
  }

  add(number: number): this {
    const first = Math.imul(this.first ^ number, 0x9e3779b1);
    this.first = ((first ^ (first >>> 15)) + 0x3c6ef372) | 0;
    const second = Math.imul(this.second + this.first, 0x85ebca6b);
    this.second = second ^ (second >>> 13);
    this.first ^= Math.imul(this.second, 0x2c1b3c6d);
    return this;
  }

  addText(text: string): this {
    for (let at = 0; at < text.length; at++) this.add(text.charCodeAt(at));
    return this.add(text.length);
  }

  /** 53 bits of it, as one number. */
  get key(): number {
    return (this.second >>> 11) * 2 ** 32 + (this.first >>> 0);
  }
}

/**
 * A hash of each subtree of a snapshot. It leaves out what is no change: the node's own name, where it lies, the
 * address in a pointer that is followed, and the id in an alias.
 */
export class Digests {
  readonly #halves: Int32Array;
  /** By shape: two hashes of its kind and type, and one of its name. */
  readonly #shapes: Int32Array;
  readonly #hash = new Hash();

  private constructor(readonly snapshot: Snapshot) {
    this.#halves = new Int32Array(2 * (snapshot.count + 1));
    this.#shapes = new Int32Array(3 * snapshot.shapes.all.length);
  }

  static *of(snapshot: Snapshot): Pausable<Digests> {
    const digests = new Digests(snapshot);
    for (const shape of snapshot.shapes.all) {
      digests.#hashShape(shape);
      if (shape.number % NODES_PER_PAUSE === NODES_PER_PAUSE - 1) yield;
    }
    for (let last = snapshot.count; last > TOP; last -= NODES_PER_PAUSE) {
      digests.#hashNodes(last, Math.max(TOP, last - NODES_PER_PAUSE));
      yield;
    }
    return digests;
  }

  same(id: number, other: Digests, otherId: number): boolean {
    const halves = this.#halves;
    return (
      halves[2 * id] === other.#halves[2 * otherId] && halves[2 * id + 1] === other.#halves[2 * otherId + 1]
    );
  }

  /** One number by which equal subtrees can be found. */
  key(id: number): number {
    return this.#hash.start(this.#halves[2 * id] as number, this.#halves[2 * id + 1] as number).key;
  }

  /** The same for some of a node's children together. */
  keyOfChildren(id: number, counts: (child: number) => boolean): number {
    const { snapshot } = this;
    const hash = this.#hash.start(0, 0);
    for (let child = id + 1, end = snapshot.end(id); child < end; child = snapshot.end(child)) {
      if (counts(child))
        hash.add(this.#halves[2 * child] as number).add(this.#halves[2 * child + 1] as number);
    }
    return hash.key;
  }

  #hashShape({ number, kind, type, valueType, enumerator, name }: NodeShape): void {
    const hash = this.#hash.start(1, 2).addText(kind).addText(type).addText(valueType).addText(enumerator);
    this.#shapes[3 * number] = hash.first;
    this.#shapes[3 * number + 1] = hash.second;
    this.#shapes[3 * number + 2] = hash.start(3, 4).addText(`${name}`).first;
  }

  /** Backwards, so that a node's slot already holds the hash of its children when its turn comes. */
  #hashNodes(from: number, downTo: number): void {
    const { snapshot } = this;
    const halves = this.#halves;
    const hash = this.#hash;
    for (let id = from; id > downTo; id--) {
      const shape = snapshot.shape(id);
      hash.start(halves[2 * id] as number, halves[2 * id + 1] as number);
      if (shape.kind === 'alias') this.#addOutline(snapshot.original(id));
      else this.#addNode(id, shape);
      const { first, second } = hash;
      halves[2 * id] = first;
      halves[2 * id + 1] = second;
      const above = 2 * snapshot.parent(id);
      hash.start(halves[above] as number, halves[above + 1] as number);
      hash.add(first).add(second ^ (this.#shapes[3 * shape.number + 2] as number));
      halves[above] = hash.first;
      halves[above + 1] = hash.second;
    }
  }

  #addNode(id: number, { number, kind, valueType }: NodeShape): void {
    const { snapshot } = this;
    const hash = this.#hash;
    hash.first ^= this.#shapes[3 * number] as number;
    hash.second ^= this.#shapes[3 * number + 1] as number;
    if (valueType === 's' || valueType === 'ay') this.#addText(snapshot.low(id), snapshot.high(id));
    else if (kind !== 'pointer' || !isFollowed(snapshot, id))
      hash.add(snapshot.low(id)).add(snapshot.high(id));
  }

  #addText(page: number, offset: number): void {
    const { texts } = this.snapshot;
    const bytes = texts.pages[page] as Uint8Array;
    const end = offset + texts.lengthAt(page, offset);
    let four = 0;
    for (let at = offset; at < end; at++) {
      four = (four << 8) | (bytes[at] as number);
      if (((at - offset) & 3) === 3) this.#hash.add(four);
    }
    this.#hash.add(four).add(end - offset);
  }

  /** The numbers and strings that lie in an object itself. What it leads to may hold the alias. */
  #addOutline(object: number): void {
    const { snapshot } = this;
    const end = snapshot.end(object);
    for (let id = object, left = NODES_PER_ALIAS; id < end && left > 0; left--) {
      const shape = snapshot.shape(id);
      if (shape.kind === 'scalar' || shape.kind === 'enum' || shape.kind === 'string')
        this.#addNode(id, shape);
      id = shape.valueType === '()' ? id + 1 : snapshot.end(id);
    }
  }
}

/** Whether a pointer's target was read, or would have been but for a budget. */
export function isFollowed(snapshot: Snapshot, pointer: number): boolean {
  return !snapshot.isLeaf(pointer) || snapshot.isCut(pointer);
}
