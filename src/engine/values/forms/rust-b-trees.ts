/** Rust's BTreeMap and BTreeSet. A node holds up to `capacity` keys, and knows its place in its parent. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged } from '../faults.js';
import type { Item } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import type { Forms } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { Cursor } from './node-containers.js';

/** A tree of 2^64 entries is no higher. */
const MAX_HEIGHT = 32;

/** A key of a node, whose `height` is 0 for a leaf. */
interface Slot {
  readonly node: Word;
  readonly index: number;
  readonly height: number;
}

interface Shape extends Readonly<Forms['bTree']> {
  readonly key: Layout;
  readonly value: Layout | undefined;
  /** What the container's children are: its keys, or entries. */
  readonly element: Layout;
}

class BTreeCursor extends Cursor<Slot | undefined> {
  #slot: Slot | undefined;

  constructor(
    reader: Reader,
    private readonly shape: Shape,
    private readonly root: Word,
    private readonly height: number,
  ) {
    super(reader, shape.element, 0);
  }

  protected key(): string {
    return `b-tree ${this.root}`;
  }

  protected save(): Slot | undefined {
    return this.#slot;
  }

  protected restore(slot: Slot | undefined): void {
    this.#slot = slot;
  }

  protected next(): Word {
    const { reader, shape } = this;
    const { pointerSize } = reader.target;
    let { node, index, height } = this.#slot ?? { node: this.root, index: -1, height: this.height };
    for (index++; height > 0; height--, index = 0) {
      const child = reader.word(plus(node, shape.edges + index * pointerSize));
      if (
        reader.word(plus(child, shape.parent)) !== node ||
        reader.word(plus(child, shape.index), 2) !== index
      ) {
        throw damaged('a node does not link back to its parent');
      }
      node = child;
    }
    for (; index >= this.#countOf(node); height++) {
      if (height >= this.height) throw damaged('it ends before its length');
      index = Number(reader.word(plus(node, shape.index), 2));
      node = reader.word(plus(node, shape.parent));
    }
    this.#slot = { node, index, height };
    return node;
  }

  #countOf(node: Word): number {
    const count = Number(this.reader.word(plus(node, this.shape.count), 2));
    if (count > this.shape.capacity) throw damaged('a node has too many keys');
    return count;
  }

  override at(_item: Item, position: number): Soon<Item> {
    this.seek(position);
    const { reader } = this;
    const { key, keys, value, values } = this.shape;
    const { node, index } = this.#slot as Slot;
    const keyAt = plus(node, (keys.offset as number) + index * key.size);
    if (!value) return reader.read(key, position, 0, keyAt);
    const valueAt = plus(node, (values?.offset as number) + index * value.size);
    return reader
      .blank(position)
      .show('entry', '()', undefined)
      .branch(2, {
        at: (_entry, half) =>
          half ? reader.read(value, 'value', 0, valueAt) : reader.read(key, 'key', 0, keyAt),
      });
  }
}

export const bTree: Compiler<'bTree'> = (form, _layout, table) => {
  const key = table.get(form.keys.layout as number);
  const value = form.values && table.get(form.values.layout as number);
  const element = value ? table.invent({ form: 'record', kind: 'entry', fields: [] }, 0) : key;
  const shape = { ...form, key, value, element };
  return (item) => {
    const [root, length] = [item.word(form.root), item.word(form.length)];
    const height = root === 0 ? 0 : Number(item.word(form.height));
    if (height > MAX_HEIGHT || (root === 0 && length !== 0)) throw damaged('its root makes no sense');
    return new BTreeCursor(item.reader, shape, root, height).show(item, length);
  };
};
