/** Where text of every width starts and ends: counted, ended by a NUL, or filling an array. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { damaged, Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Compiler } from '../layouts/layout.js';
import { distance, plus } from '../memory/addresses.js';
import { MAX_FIND } from '../memory/memory.js';
import { checkStorage } from './storage.js';
import { showBytes, showLongBytes } from './text-decoding.js';

const PAGE = 4096;
const SEARCHES_PER_TURN = 128;
const NULS = Buffer.alloc(2 ** 18);

/** Text that a printer has made. */
export function showPrinted(item: Item, text: string, isString: boolean): Item {
  const { maxString } = item.reader.options;
  const cut = text.length > maxString;
  if (cut) item.flags |= NodeFlag.truncated;
  const kept = cut ? text.slice(0, maxString).replace(/[\ud800-\udbff]$/, '') : text;
  if (!isString) return item.show('scalar', 's', kept);
  return kept.includes('\0') ? item.show('string', 'ay', Buffer.from(kept)) : item.show('string', 's', kept);
}

/** Text of a known length in code units. */
export function showCounted(item: Item, address: Word, length: number, unit: number): Soon<Item> {
  const { reader } = item;
  const cut = length > reader.options.maxString;
  const size = unit * (cut ? reader.options.maxString : length);
  if (size === 0) return showBytes(item, item.block.bytes, 0, 0, unit, cut);
  if (size > MAX_FIND) {
    return reader.after(item, reader.memory.copy(address, size), (all) =>
      showLongBytes(item, all, unit, cut),
    );
  }
  const block = reader.memory.find(address, size);
  const start = distance(block.start, address);
  return showBytes(item, block.bytes, start, start + size, unit, cut);
}

function indexOfNul(bytes: Buffer, unit: number): number {
  if (unit === 1) return bytes.indexOf(0);
  for (let at = 0; at + unit <= bytes.length; at += unit) if (bytes.readUIntLE(at, unit) === 0) return at;
  return -1;
}

/** Text that ends at a NUL. It is searched a page at a time, since the next page may not exist. */
export function showTerminated(item: Item, address: Word, unit: number): Soon<Item> {
  const { memory, options } = item.reader;
  const limit = (options.maxString + 1) * unit;
  let size = 0;
  let ended = false;
  let byUnit = false;
  let searches = 0;
  return item.reader.attempt(item, () => {
    while (!ended && size < limit) {
      const from = plus(address, size);
      const inPage = PAGE - (typeof from === 'number' ? from % PAGE : Number(from % BigInt(PAGE)));
      const wanted = byUnit ? unit : Math.min(limit - size, Math.max(unit, inPage - (inPage % unit)));
      try {
        const block = memory.find(from, wanted);
        const start = distance(block.start, from);
        const nul = indexOfNul(block.bytes.subarray(start, start + wanted), unit);
        ended = nul >= 0;
        size += ended ? nul : wanted;
        if (++searches % SEARCHES_PER_TURN === 0) throw item.reader.pause();
      } catch (thrown) {
        // A section of a file may end inside a page.
        if (!(thrown instanceof Fault) || byUnit) throw thrown;
        byUnit = true;
      }
    }
    return showCounted(item, address, size / unit, unit);
  });
}

export const cString: Compiler<'cString'> = ({ unit }, layout) => {
  layout.leaf('pointer', 't');
  return (item) => {
    const address = item.word(0, layout.size);
    return address === 0 ? item.show('pointer', 't', 0) : showTerminated(item, address, unit);
  };
};

/** How many of these bytes come before the NULs at their end. */
function usedBytes(view: DataView, start: number, size: number): number {
  let end = start + size;
  while (end - start >= 8 && (view.getInt32(end - 8) | view.getInt32(end - 4)) === 0) end -= 8;
  while (end > start && view.getUint8(end - 1) === 0) end--;
  return end - start;
}

/** Only the NULs at the end are left out, so nothing that the array holds is hidden. */
function showArray(item: Item, size: number, unit: number): Item {
  const { block, offset } = item;
  const length = Math.ceil(usedBytes(block.view, offset, size) / unit);
  const { maxString } = item.reader.options;
  return showBytes(
    item,
    block.bytes,
    offset,
    offset + unit * Math.min(length, maxString),
    unit,
    length > maxString,
  );
}

/** The code units of a large array before the NULs at its end, which are searched a piece at a time. */
async function lengthOfLarge({ reader, address }: Item, size: number, unit: number): Promise<number> {
  for (let end = size; end > 0; end -= NULS.length) {
    const start = Math.max(0, end - NULS.length);
    const piece = await reader.memory.copy(plus(address, start), end - start);
    if (!piece.equals(NULS.subarray(0, piece.length))) {
      return Math.ceil((start + usedBytes(new DataView(piece.buffer), 0, piece.length)) / unit);
    }
    await reader.pause().until;
  }
  return 0;
}

export const characters: Compiler<'characters'> = ({ unit, length }, layout) => {
  if (length === undefined) return (item) => showTerminated(item, item.address, unit);
  layout.atomic = true;
  const size = length * unit;
  return (item) => {
    const { reader } = item;
    if (size <= MAX_FIND || item.block.held) {
      item.load(size);
      item.block.check(item.offset, size);
      return showArray(item, size, unit);
    }
    return reader.after(item, lengthOfLarge(item, size, unit), (used) =>
      showCounted(item, item.address, used, unit),
    );
  };
};

export const text: Compiler<'text'> = ({ unit, data, length, skip = 0, capacity, local, terminated }) => {
  return (item) => {
    const address = item.word(data);
    const count = Number(item.word(length)) - (terminated ? 1 : 0);
    if (count < 0) throw damaged('it has no room for its NUL');
    let room = Number.POSITIVE_INFINITY;
    if (local && address === plus(item.address, local.offset)) room = local.capacity;
    else if (capacity !== undefined && !item.block.held) room = Number(item.word(capacity));
    if (count > room) throw damaged('its length is above its capacity');
    if (local && address === 0) throw damaged('it has no buffer');
    if (count > item.reader.options.maxString) checkStorage(item, address, count * unit);
    return showCounted(item, plus(address, skip), count, unit);
  };
};
