/** Containers that find an element by arithmetic. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged } from '../faults.js';
import { type Children, type Item, NO_CHILDREN } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import { distance, plus } from '../memory/addresses.js';
import { Contiguous, packScattered } from './contiguous.js';
import { lookingAhead } from './print-ahead.js';
import { checkStorage, MAX_BYTES, showContainer } from './storage.js';

/** Children whose addresses a function gives. */
export class Scattered implements Children {
  constructor(
    private readonly element: Layout,
    private readonly addressOf: (position: number) => Word,
  ) {}

  at(item: Item, position: number): Soon<Item> {
    return item.reader.read(this.element, position, 0, this.addressOf(position));
  }

  pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    return packScattered(item, this.element, first, count);
  }
}

export const span: Compiler<'span'> = (form, _layout, table) => {
  const element = table.get(form.element);
  const { size } = element;
  return (item) => {
    const data = plus(item.word(form.data), form.skip ?? 0);
    let length = form.fixedLength ?? 0;
    if (form.length !== undefined) length = Number(item.word(form.length));
    else if (form.end !== undefined) length = distance(data, item.word(form.end)) / size;
    if (!Number.isSafeInteger(length) || length < 0) throw damaged('its length is impossible');
    // In optimised code the capacity may be gone while the elements are not.
    if (size > 0 && !item.block.held) {
      let capacity = length;
      if (form.capacity !== undefined) capacity = Number(item.word(form.capacity));
      else if (form.capacityEnd !== undefined) capacity = distance(data, item.word(form.capacityEnd)) / size;
      if (length > capacity) throw damaged('its length is above its capacity');
    }
    // An empty std::vector either has no storage or has room for an element.
    const isReserved = form.capacityEnd !== undefined && data !== 0;
    checkStorage(item, data, length * size || Number(isReserved));
    return showContainer(item, 'array', length, lookingAhead(element, new Contiguous(element, data)));
  };
};

export const ring: Compiler<'ring'> = (form, _layout, table) => {
  const element = table.get(form.element);
  return (item) => {
    const data = item.word(form.data);
    const capacity = element.size ? Number(item.word(form.capacity)) : MAX_BYTES;
    const first = Number(item.word(form.first));
    const length =
      form.end === undefined
        ? Number(item.word(form.length as number))
        : (Number(item.word(form.end)) - first + capacity) % (capacity || 1);
    if (length < 0 || length > capacity || first > capacity)
      throw damaged('its length is above its capacity');
    checkStorage(item, data, capacity * element.size);
    const addressOf = (position: number): Word => plus(data, ((first + position) % capacity) * element.size);
    return showContainer(item, 'array', length, new Scattered(element, addressOf));
  };
};

export const deque: Compiler<'deque'> = ({ start, finish, ...form }, _layout, table) => {
  const element = table.get(form.element);
  const { size } = element;
  return (item) => {
    const { reader } = item;
    const { pointerSize } = reader.target;
    const blocks = item.word(start.node);
    const blockCount = distance(blocks, item.word(finish.node)) / pointerSize;
    const skipped = distance(item.word(start.first), item.word(start.cur)) / size;
    const inLast = distance(item.word(finish.first), item.word(finish.cur)) / size;
    // A program may choose the size of the blocks, and its types do not tell.
    const perBlock = distance(item.word(start.first), item.word(start.last)) / size;
    const length = blockCount * perBlock + inLast - skipped;
    const fits = (index: number): boolean => Number.isInteger(index) && index >= 0 && index < perBlock;
    const isEven = distance(item.word(finish.first), item.word(finish.last)) === perBlock * size;
    // Bytes that are all zero, as before a global's constructor has run, are an empty deque.
    const hasBlocks = blocks !== 0 || perBlock !== 0 || length !== 0;
    if (!hasBlocks) return showContainer(item, 'array', 0, NO_CHILDREN);
    if (
      !isEven ||
      !Number.isInteger(perBlock) ||
      !fits(skipped) ||
      !fits(inLast) ||
      !Number.isInteger(blockCount) ||
      length < 0
    ) {
      throw damaged('its ends make no sense');
    }
    checkStorage(item, blocks, (blockCount + 1) * pointerSize);
    if (reader.word(blocks) !== item.word(start.first)) throw damaged('its first block is not in its map');
    const addressOf = (position: number): Word => {
      const index = skipped + position;
      const block = reader.word(plus(blocks, Math.floor(index / perBlock) * pointerSize));
      return plus(block, (index % perBlock) * size);
    };
    return showContainer(item, 'array', length, new Scattered(element, addressOf));
  };
};
