/**
 * Containers that are stepped through. Each step is checked, so damage ends the children with one error. A
 * step changes its cursor only after all its reads, since a read may have to wait and be made again.
 */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged } from '../faults.js';
import type { Children, Item } from '../item.js';
import type { Compiler, Layout, LayoutTable } from '../layouts/layout.js';
import type { Elements, Forms } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import { type Reader, STEPS_PER_TURN } from '../reader.js';
import { packScattered } from './contiguous.js';
import { checkStorage, showContainer } from './storage.js';

/** A red-black tree of 2^64 nodes is no deeper. */
const MAX_TREE_DEPTH = 128;

function elementOf({ element, entry }: Elements, table: LayoutTable): Layout {
  if (!entry) return table.get(element as number);
  return table.invent({ form: 'record', kind: 'entry', fields: entry.fields }, entry.size);
}

abstract class Cursor implements Children {
  /** The position of `node`; -1 before the first step. */
  protected position = -1;
  protected node: Word = 0;

  constructor(
    protected readonly reader: Reader,
    private readonly element: Layout,
    private readonly valueAt: number,
  ) {}

  /** The node after `node`, or the first. */
  protected abstract next(): Word;

  seek(position: number): void {
    for (let steps = 1; this.position < position; steps++) {
      this.node = this.next();
      this.position++;
      if (steps === STEPS_PER_TURN) throw this.reader.pause();
    }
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

class ListCursor extends Cursor {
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

  /** Steps to the end, for a list that does not know its length. */
  count(): number {
    for (let steps = 1, node = this.#following(); node !== undefined; steps++, node = this.#following()) {
      this.node = node;
      this.position++;
      if (steps === STEPS_PER_TURN) throw this.reader.pause();
    }
    return this.position + 1;
  }

  #following(): Word | undefined {
    const { reader, position } = this;
    const node = position < 0 ? this.first : reader.word(this.node);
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

class TreeCursor extends Cursor {
  /** The nodes whose left subtree is being visited. */
  readonly #above: Word[] = [];

  constructor(
    reader: Reader,
    element: Layout,
    private readonly form: Readonly<Forms['tree']>,
    private readonly header: Word,
    private readonly root: Word,
  ) {
    super(reader, element, form.valueAt);
  }

  protected next(): Word {
    const { reader, form } = this;
    const above = this.#above;
    const depth = above.length;
    try {
      let parent = this.position < 0 ? this.header : this.node;
      let node = this.position < 0 ? this.root : reader.word(plus(parent, form.right));
      while (node !== 0) {
        if (reader.word(plus(node, form.parent)) !== parent || node === this.header) {
          throw damaged('a node does not link back to its parent');
        }
        if (above.push(node) > MAX_TREE_DEPTH) throw damaged('its links form a loop');
        parent = node;
        node = reader.word(plus(node, form.left));
      }
    } catch (thrown) {
      above.length = depth;
      throw thrown;
    }
    const node = above.pop();
    if (node === undefined) throw damaged('it ends before its length');
    return node;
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
class BucketCursor extends Cursor {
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
