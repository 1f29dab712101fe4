/** std::vector<bool> and std::bitset: bit n is bit n of a row of words, counting from the least significant. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged } from '../faults.js';
import type { Children, Item } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import { distance, plus } from '../memory/addresses.js';
import { bitfield } from './integers.js';
import { checkStorage, showContainer } from './storage.js';

/** The bits at `data`, or without it `start` bytes into the container. */
export class Bits implements Children {
  constructor(
    private readonly layouts: readonly Layout[],
    private readonly wordSize: number,
    private readonly data: Word | undefined,
    private readonly start = 0,
  ) {}

  at(item: Item, position: number): Soon<Item> {
    const { little } = item.reader.target;
    const byte = Math.floor(position / 8);
    const offset = little ? byte : byte + this.wordSize - 1 - 2 * (byte % this.wordSize);
    const layout = this.layouts[little ? position % 8 : 7 - (position % 8)] as Layout;
    if (this.data === undefined) return item.part(layout, position, 0, this.start + offset);
    return item.reader.read(layout, position, 0, plus(this.data, offset));
  }
}

export function bitLayouts(boolean: Layout): Layout[] {
  return Array.from({ length: 8 }, (_, bit) => bitfield(boolean, bit, 1));
}

export const bitVector: Compiler<'bitVector'> = (form, _layout, table) => {
  const layouts = bitLayouts(table.get(form.element));
  return (item) => {
    const data = item.word(form.data);
    const bytes = distance(data, item.word(form.end));
    const spare = Number(item.word(form.endBit, 4));
    const length = 8 * bytes + spare;
    if (bytes < 0 || spare >= 8 * form.wordSize || length > 8 * distance(data, item.word(form.capacityEnd))) {
      throw damaged('its length is impossible');
    }
    checkStorage(item, data, Math.ceil(length / 8));
    return showContainer(item, 'array', length, new Bits(layouts, form.wordSize, data));
  };
};

export const bitset: Compiler<'bitset'> = ({ element, wordSize, length }, _layout, table) => {
  const children = new Bits(bitLayouts(table.get(element)), wordSize, undefined);
  return (item) => item.show('array', 't', length).branch(length, children);
};
