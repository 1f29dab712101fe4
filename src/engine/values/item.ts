import type { Datum, DatumType, Soon, Value, Word } from '../../models/interfaces/value-source.js';
import type { NodeKind } from '../../models/interfaces/walk-node.js';
import type { Locator } from './debug-info.js';
import type { Layout } from './layouts/layout.js';
import { distance, plus } from './memory/addresses.js';
import { type Block, NO_BLOCK } from './memory/block.js';
import type { Reader } from './reader.js';

/** Gives the children of a decoded item. Like a decoder, it may throw a `Wait` or a `Fault`. */
export interface Children {
  /** True if it keeps no state, and needs nothing of an item but its layout and address. */
  readonly byAddress?: true;
  at(item: Item, position: number): Soon<Item | undefined>;
  pack?(item: Item, first: number, count: number): Promise<Item | undefined>;
  /** The name and type of a child that is known to be a leaf, without reading it. */
  leafAt?(position: number): { name: string; type: string } | undefined;
}

export const NO_CHILDREN: Children = { at: () => undefined };

/**
 * A value of the program. One is made for every node, so it is a single class whose constructor sets every
 * field (`declare` keeps them from being set twice), and decoders fill it in place.
 */
export class Item implements Value {
  declare kind: NodeKind;
  declare name: string | number;
  declare type: string;
  declare valueType: DatumType;
  declare value: Datum;
  declare address: Word;
  declare flags: number;
  declare note: string | undefined;
  declare childCount: number;
  declare indirect: boolean;
  declare children: Children;
  declare readonly reader: Reader;
  declare readonly layout: Layout;
  /** Holds at least the first `layout.needed` bytes, from `offset`, once the item is decoded. */
  declare block: Block;
  declare offset: number;

  constructor(
    reader: Reader,
    layout: Layout,
    name: string | number,
    flags: number,
    address: Word,
    block: Block,
    offset: number,
  ) {
    this.kind = layout.kind;
    this.name = name;
    this.type = layout.name;
    this.valueType = layout.valueType;
    this.value = undefined;
    this.address = address;
    this.flags = flags;
    this.note = undefined;
    this.childCount = 0;
    this.indirect = false;
    this.children = NO_CHILDREN;
    this.reader = reader;
    this.layout = layout;
    this.block = block;
    this.offset = offset;
  }

  get size(): number {
    return this.layout.size;
  }

  get identity(): number {
    return this.kind === 'error' ? 0 : this.layout.identity;
  }

  get bareType(): string {
    return this.layout.spec.identity;
  }

  leafAt(position: number): { name: string; type: string } | undefined {
    return this.children.leafAt?.(position);
  }

  get shape(): object | undefined {
    return this.children.byAddress && this.block.held === undefined ? this.children : undefined;
  }

  movedTo(address: number): Item {
    const moved = new Item(this.reader, this.layout, this.name, 0, address, NO_BLOCK, 0);
    return moved.branch(this.childCount, this.children);
  }

  child(position: number): Soon<Item | undefined> {
    try {
      return this.children.at(this, position);
    } catch (thrown) {
      return this.reader.recoverChild(this, position, thrown);
    }
  }

  packed(first: number, count: number): Soon<Item | undefined> {
    return this.children.pack?.(this, first, count);
  }

  /** Makes it a leaf, or with `branch` a parent. */
  show(kind: NodeKind, valueType: DatumType, value: Datum): this {
    this.kind = kind;
    this.valueType = valueType;
    this.value = value;
    return this;
  }

  branch(childCount: number, children: Children): this {
    this.childCount = childCount;
    this.children = children;
    return this;
  }

  /** The value of that layout which lies at this offset inside it. */
  part(layout: Layout, name: string | number, flags: number, at: number): Soon<Item> {
    const { reader, block } = this;
    const address = block.held === undefined ? plus(this.address, at) : 0;
    return reader.fill(new Item(reader, layout, name, flags, address, block, this.offset + at));
  }

  /** The unsigned number at this offset inside it; as wide as a pointer by default. */
  word(at: number, size = this.reader.target.pointerSize): Word {
    const { block, reader } = this;
    const offset = this.offset + at;
    if (offset + size > block.length) return reader.word(plus(this.address, at), size);
    if (block.held !== undefined) block.check(offset, size);
    return block.unsigned(offset, size, reader.target.little);
  }

  /** Reads from memory until `block` holds this many of its bytes. */
  load(size: number): void {
    if (this.offset + size <= this.block.length) return;
    const block = this.reader.memory.find(this.address, size);
    this.offset = distance(block.start, this.address);
    this.block = block;
  }

  locator(): Locator {
    const { id: layout, bits } = this.layout;
    const { held } = this.block;
    if (!held) return { layout, address: `${this.address}` };
    return { layout, handle: held.handle, bit: 8 * this.offset + (bits?.[0] ?? 0) };
  }
}

/** Marks a value as one through which a cycle can close. */
export function indirectly(item: Soon<Item>): Soon<Item> {
  if (item instanceof Promise) return item.then(indirectly);
  item.indirect = true;
  return item;
}
