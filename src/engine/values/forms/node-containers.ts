/**
 * Containers that are stepped through. Each step is checked, so damage ends the children with one error. A
 * step leaves its cursor consistent at every read, since a read may have to wait and the step be made again.
 */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged } from '../faults.js';
import type { Children, Item } from '../item.js';
import type { Compiler, Layout, LayoutTable } from '../layouts/layout.js';
import type { Elements, Forms } from '../layouts/spec.js';
import { distance, plus } from '../memory/addresses.js';
import { BOOKMARK_STEPS, type Trail } from '../memory/bookmarks.js';
import { type Reader, STEPS_PER_TURN } from '../reader.js';
import { packScattered } from './contiguous.js';
import { checkStorage, showContainer } from './storage.js';

/** A red-black tree of 2^64 nodes is no deeper. */
const MAX_TREE_DEPTH = 128;

function elementOf({ element, entry }: Elements, table: LayoutTable): Layout {
  if (!entry) return table.get(element as number);
  return table.invent({ form: 'record', kind: 'entry', fields: entry.fields }, entry.size);
}

/** `State` is all that a cursor needs to carry on from an element. */
export abstract class Cursor<State> implements Children {
  /** The position of `node`; -1 before the first step. */
  protected position = -1;
  protected node: Word = 0;
  #trail: Trail<State> | undefined;

  constructor(
    protected readonly reader: Reader,
    private readonly element: Layout,
    private readonly valueAt: number,
  ) {}

  /** The node after `node`, or the first. */
  protected abstract next(): Word;

  /** The same text for the same container, while memory does not change. */
  protected abstract key(): string;
  protected abstract save(): State;
  /** Without a state, back to before the first step. */
  protected abstract restore(state: State | undefined): void;

  protected get trail(): Trail<State> {
    this.#trail ??= this.reader.memory.bookmarks.trailOf(this.key());
    return this.#trail;
  }

  seek(position: number): void {
    if (position < this.position || position - this.position >= BOOKMARK_STEPS) this.#jumpTowards(position);
    for (let steps = 1; this.position < position; steps++) {
      this.moveTo(this.next());
      if (steps === STEPS_PER_TURN) throw this.reader.pause();
    }
  }

  protected moveTo(node: Word): void {
    this.node = node;
    if (++this.position % BOOKMARK_STEPS === 0 && this.position > 0) {
      this.reader.memory.bookmarks.leave(this.trail, this.position, this.save());
    }
  }

  #jumpTowards(position: number): void {
    const bookmark = this.reader.memory.bookmarks.nearest(this.trail, position);
    const from = bookmark?.position ?? -1;
    if (from <= this.position && this.position <= position) return;
    this.position = from;
    this.restore(bookmark?.state);
  }

  at(_item: Item, position: number): Soon<Item> {
    this.seek(position);
    return this.reader.read(this.element, position, 0, plus(this.node, this.valueAt));
  }

  pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    return packScattered(item, this.element, first, count);
  }

  /** Takes the first step at once, so that a container that was never constructed is a single error. */
  show(item: Item, length: Word): Item {
    if (typeof length === 'bigint') throw damaged('its length is impossible');
    if (length > 0) this.seek(0);
    return showContainer(item, this.element.kind === 'entry' ? 'map' : 'array', length, this);
  }
}

class ListCursor extends Cursor<readonly [node: Word, landmark: Word]> {
  /** An earlier node, moved up at each power of two. Meeting it again proves a loop (Brent's method). */
  #landmark: Word = 0;

  constructor(
    reader: Reader,
    element: Layout,
    private readonly form: Readonly<Forms['list']>,
    private readonly head: Word,
    private readonly first: Word,
  ) {
    super(reader, element, form.valueAt);
  }

  protected next(): Word {
    const node = this.#following();
    if (node === undefined) throw damaged('it ends before its length');
    return node;
  }

  protected key(): string {
    return `list ${this.head} ${this.first}`;
  }

  protected save(): readonly [Word, Word] {
    return [this.node, this.#landmark];
  }

  protected restore(state: readonly [Word, Word] = [0, 0]): void {
    [this.node, this.#landmark] = state;
  }

  /** Steps to the end, for a list that does not know its length. */
  count(): number {
    for (let steps = 1, node = this.#following(); node !== undefined; steps++, node = this.#following()) {
      this.moveTo(node);
      if (this.position === BOOKMARK_STEPS && this.trail.length !== undefined) return this.trail.length;
      if (steps === STEPS_PER_TURN) throw this.reader.pause();
    }
    if (this.position >= BOOKMARK_STEPS) this.trail.length = this.position + 1;
    return this.position + 1;
  }

  #following(): Word | undefined {
    const { reader, position } = this;
    const node = position < 0 ? this.first : reader.word(plus(this.node, this.form.next ?? 0));
    if (node === (this.form.ring ? this.head : 0)) return undefined;
    if (node === this.#landmark && node !== 0) throw damaged('its links form a loop');
    if (!this.form.ring) {
      reader.word(node);
    } else if (
      reader.word(plus(node, reader.target.pointerSize)) !== (position < 0 ? this.head : this.node)
    ) {
      throw damaged('a node does not link back to the one before it');
    }
    if (((position + 1) & position) === 0) this.#landmark = node;
    return node;
  }
}

export const list: Compiler<'list'> = (form, _layout, table) => {
  const element = elementOf(form, table);
  return (item) => {
    const { reader } = item;
    const first = item.word(form.first);
    const head = plus(item.address, form.first);
    const start = (): ListCursor => new ListCursor(reader, element, form, head, first);
    if (form.length === undefined) {
      const counter = start();
      return reader.attempt(item, () => start().show(item, counter.count()));
    }
    const length = item.word(form.length);
    if (length === 0 && first !== (form.ring ? head : 0)) throw damaged('it has nodes but no length');
    return start().show(item, length);
  };
};

interface TreePlace {
  readonly node: Word;
  readonly pending: readonly Word[];
  readonly below: Word;
}

class TreeCursor extends Cursor<TreePlace> {
  /** The nodes whose left subtree is being visited, each followed by its right child. */
  #pending: Word[] = [];
  /** The subtree to go down into next, and its parent. */
  #below: Word;
  #parent: Word;

  constructor(
    reader: Reader,
    element: Layout,
    private readonly form: Readonly<Forms['tree']>,
    private readonly header: Word,
    private readonly root: Word,
  ) {
    super(reader, element, form.valueAt);
    this.#below = root;
    this.#parent = header;
  }

  protected key(): string {
    return `tree ${this.header} ${this.root}`;
  }

  protected save(): TreePlace {
    return { node: this.node, pending: [...this.#pending], below: this.#below };
  }

  protected restore(place: TreePlace = { node: this.header, pending: [], below: this.root }): void {
    this.node = place.node;
    this.#parent = place.node;
    this.#pending = [...place.pending];
    this.#below = place.below;
  }

  /** Each node's links are read once and together, since in an aged heap every node is a cache miss. */
  protected next(): Word {
    const { reader, form } = this;
    const { pointerSize, little } = reader.target;
    const pending = this.#pending;
    for (let node = this.#below; node !== 0; node = this.#below) {
      const block = reader.memory.find(node, Math.max(form.parent, form.left, form.right) + pointerSize);
      const at = distance(block.start, node);
      if (block.unsigned(at + form.parent, pointerSize, little) !== this.#parent || node === this.header) {
        throw damaged('a node does not link back to its parent');
      }
      if (pending.length >= 2 * MAX_TREE_DEPTH) throw damaged('its links form a loop');
      pending.push(node, block.unsigned(at + form.right, pointerSize, little));
      this.#parent = node;
      this.#below = block.unsigned(at + form.left, pointerSize, little);
    }
    if (pending.length === 0) throw damaged('it ends before its length');
    this.#below = pending.pop() as Word;
    this.#parent = pending.pop() as Word;
    return this.#parent;
  }
}

export const tree: Compiler<'tree'> = (form, _layout, table) => {
  const element = elementOf(form, table);
  return (item) => {
    const root = item.word(form.header + form.parent);
    const length = item.word(form.length);
    if (length === 0 && root !== 0) throw damaged('it has nodes but no length');
    return new TreeCursor(item.reader, element, form, plus(item.address, form.header), root).show(
      item,
      length,
    );
  };
};

/** Rust's hash table: buckets run down from the control bytes, of which a full one has its top bit clear. */
class BucketCursor extends Cursor<number> {
  #bucket = 0;

  constructor(
    reader: Reader,
    element: Layout,
    private readonly form: Readonly<Forms['swissTable']>,
    private readonly control: Word,
    private readonly buckets: number,
  ) {
    super(reader, element, form.valueAt);
  }

  protected key(): string {
    return `buckets ${this.control}`;
  }

  protected save(): number {
    return this.#bucket;
  }

  protected restore(bucket = 0): void {
    this.#bucket = bucket;
    this.node = plus(this.control, -bucket * this.form.stride);
  }

  protected next(): Word {
    for (let steps = 1; this.#bucket < this.buckets; steps++) {
      const isFull = this.reader.word(plus(this.control, this.#bucket), 1) < 0x80;
      this.#bucket++;
      if (isFull) return plus(this.control, -this.#bucket * this.form.stride);
      if (steps === STEPS_PER_TURN) throw this.reader.pause();
    }
    throw damaged('it ends before its length');
  }
}

export const swissTable: Compiler<'swissTable'> = (form, _layout, table) => {
  const element = elementOf(form, table);
  return (item) => {
    const control = item.word(form.control);
    const buckets = Number(item.word(form.mask)) + 1;
    const length = item.word(form.length);
    if (length > buckets || !Number.isInteger(Math.log2(buckets))) throw damaged('its length is impossible');
    checkStorage(item, control, buckets);
    const cursor = new BucketCursor(item.reader, element, form, control, buckets);
    return item.reader.attempt(item, () => cursor.show(item, length));
  };
};
