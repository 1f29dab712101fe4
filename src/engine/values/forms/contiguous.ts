/** Elements that follow each other in memory, and the packing of numbers. */
import { setImmediate } from 'node:timers/promises';
import type { NumberType, PackedNumbers, Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { LITTLE_ENDIAN_HOST, PACKED_ARRAYS } from '../../../models/walk/packed-arrays.js';
import { Fault } from '../faults.js';
import { type Children, Item, NO_CHILDREN } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import { distance, plus } from '../memory/addresses.js';
import { NO_BLOCK } from '../memory/block.js';
import { STEPS_PER_TURN } from '../reader.js';
import { integerType } from './integers.js';
import { printAhead } from './print-ahead.js';

/** The most that one packed node holds. */
export const MAX_PACKED_BYTES = 2 ** 26;
const NUMBERS_PER_TURN = 2 ** 16;

/** Undefined unless the layout is a plain number that a GVariant number holds. */
function numberTypeOf({ spec, size }: Layout): NumberType | undefined {
  if (spec.printed) return undefined;
  if (spec.form === 'float') return spec.format === 'double' || spec.format === 'single' ? 'd' : undefined;
  return spec.form === 'integer' && !spec.boolean && !spec.names ? integerType(size, spec.signed) : undefined;
}

/** `bytes` has a buffer of its own, which the result may take over. */
async function toNumbers(bytes: Buffer, { spec, size }: Layout, type: NumberType): Promise<PackedNumbers> {
  const buffer = bytes.buffer as ArrayBuffer;
  const swaps = size > 1 && 'little' in spec && spec.little !== LITTLE_ENDIAN_HOST;
  const Packed = PACKED_ARRAYS[type];
  // GVariant has neither a float nor a signed byte.
  const narrow =
    size < Packed.BYTES_PER_ELEMENT ? new (type === 'd' ? Float32Array : Int8Array)(buffer) : undefined;
  const numbers = narrow ? new Packed(narrow.length) : new Packed(buffer);
  for (let first = 0; (swaps || narrow) && first < numbers.length; first += NUMBERS_PER_TURN) {
    if (first > 0) await setImmediate();
    const end = first + NUMBERS_PER_TURN;
    if (swaps)
      bytes.subarray(first * size, end * size)[size === 2 ? 'swap16' : size === 4 ? 'swap32' : 'swap64']();
    if (narrow) (numbers as Float64Array).set(narrow.subarray(first, end), first);
  }
  return numbers;
}

/** Makes `item` a packed array, if its elements are numbers. `gather` gives the bytes of that many. */
export async function packNumbers(
  item: Item,
  element: Layout,
  count: number,
  gather: (count: number) => Promise<Buffer>,
): Promise<Item | undefined> {
  const type = numberTypeOf(element);
  if (!type) return undefined;
  const kept = Math.min(count, MAX_PACKED_BYTES / PACKED_ARRAYS[type].BYTES_PER_ELEMENT);
  return item.reader.after(
    item,
    gather(kept).then((bytes) => toNumbers(bytes, element, type)),
    (numbers) => {
      if (kept < count) item.flags |= NodeFlag.truncated;
      return item.show('array', `a${type}`, numbers).branch(0, NO_CHILDREN);
    },
  );
}

/** Packs numbers that do not follow each other, taking them as children one by one. */
export function packScattered(
  item: Item,
  element: Layout,
  first: number,
  count: number,
): Promise<Item | undefined> {
  const { size } = element;
  return packNumbers(item, element, count, async (kept) => {
    const bytes = Buffer.allocUnsafeSlow(kept * size);
    for (let index = 0; index < kept; index++) {
      const coming = item.child(first + index);
      const child = coming instanceof Promise ? await coming : coming;
      if (child?.kind !== 'scalar') throw new Fault(`${child?.value ?? 'It ends before its length.'}`);
      for (let byte = 0; byte < size; byte++)
        bytes[index * size + byte] = child.block.view.getUint8(child.offset + byte);
      if (index % STEPS_PER_TURN === STEPS_PER_TURN - 1) await item.reader.pause().until;
    }
    return bytes;
  });
}

/** The elements of an array, which start at `data`, or without it at the array's own start. */
export class Contiguous implements Children {
  constructor(
    private readonly element: Layout,
    private readonly data: Word | undefined,
  ) {}

  at(item: Item, position: number): Soon<Item> {
    const { element } = this;
    const { reader } = item;
    if (item.block.held !== undefined && this.data === undefined) {
      return item.part(element, position, 0, position * element.size);
    }
    const address = plus(this.data ?? item.address, position * element.size);
    if (element.printed) printAhead(reader, element, address, item.childCount - position);
    // Neighbours mostly lie in the block that was read last.
    const block = reader.memory.last;
    const offset = distance(block.start, address);
    return reader.fill(
      new Item(reader, element, position, 0, address, offset < 0 ? NO_BLOCK : block, Math.max(offset, 0)),
    );
  }

  async pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    const { element } = this;
    const { held } = item.block;
    if (held && this.data === undefined)
      return held.holes.length ? undefined : packScattered(item, element, first, count);
    const address = plus(this.data ?? item.address, first * element.size);
    return packNumbers(item, element, count, (kept) => item.reader.memory.copy(address, kept * element.size));
  }
}
