/** Text of every width. It is a string if that loses nothing, and bytes otherwise. */
import { isUtf8 } from 'node:buffer';
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { damaged, Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Compiler } from '../layouts/layout.js';
import { distance, plus } from '../memory/addresses.js';
import { MAX_FIND } from '../memory/memory.js';
import { checkStorage } from './storage.js';

const PAGE = 4096;
/** Up to here a loop tells ASCII sooner than a call to `isUtf8` does. */
const SHORT_BYTES = 64;
const CODE_POINTS_PER_CALL = 4096;
const NULS = Buffer.alloc(2 ** 18);

function isPlainAscii(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte === 0 || byte > 0x7f) return false;
  }
  return true;
}

/** Drops a character that a cut has split. */
function wholeCharacters(bytes: Buffer): Buffer {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte >= 0xc0) return Math.clz32(~byte << 24) > back ? bytes.subarray(0, -back) : bytes;
    if (byte < 0x80) break;
  }
  return bytes;
}

/** Undefined if the units are not UTF-16 or UTF-32. */
function wideText(bytes: Buffer, unit: number, little: boolean, cut: boolean): string | undefined {
  if (unit === 2) {
    const text = (little ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
    const whole = cut ? text.replace(/[\ud800-\udbff]$/, '') : text;
    return /\p{Surrogate}/u.test(whole) ? undefined : whole;
  }
  let text = '';
  for (let start = 0; start < bytes.length; start += 4 * CODE_POINTS_PER_CALL) {
    const points: number[] = [];
    for (let at = start; at < bytes.length && points.length < CODE_POINTS_PER_CALL; at += 4) {
      const point = little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return undefined;
      points.push(point);
    }
    text += String.fromCodePoint(...points);
  }
  return text;
}

/** Bytes are copied, since the cache uses its buffers again. */
function showBytes(item: Item, source: Buffer, start: number, end: number, unit: number, cut: boolean): Item {
  if (cut) item.flags |= NodeFlag.truncated;
  if (unit === 1 && end - start <= SHORT_BYTES && isPlainAscii(source, start, end)) {
    return item.show('string', 's', source.toString('latin1', start, end));
  }
  const bytes = source.subarray(start, end);
  if (unit === 1) {
    const whole = cut ? wholeCharacters(bytes) : bytes;
    if (isUtf8(whole) && !whole.includes(0)) return item.show('string', 's', whole.toString());
    return item.show('string', 'ay', Buffer.from(bytes));
  }
  const text = wideText(bytes, unit, item.reader.target.little, cut);
  if (text === undefined) return item.show('string', 'ay', Buffer.from(bytes));
  return text.includes('\0') ? item.show('string', 'ay', Buffer.from(text)) : item.show('string', 's', text);
}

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
      showBytes(item, all, 0, size, unit, cut),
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

/** Only the NULs at the end are left out, so nothing that the array holds is hidden. */
function showArray(item: Item, bytes: Buffer, start: number, size: number, unit: number): Item {
  let used = size;
  while (used > 0 && bytes[start + used - 1] === 0) used--;
  const length = Math.ceil(used / unit);
  const { maxString } = item.reader.options;
  return showBytes(item, bytes, start, start + unit * Math.min(length, maxString), unit, length > maxString);
}

/** Whether this part of a large array holds only NULs. */
async function isZero({ reader, address }: Item, start: number, end: number): Promise<boolean> {
  for (let at = start; at < end; at += NULS.length) {
    const piece = await reader.memory.copy(plus(address, at), Math.min(NULS.length, end - at));
    if (!piece.equals(NULS.subarray(0, piece.length))) return false;
    await reader.pause().until;
  }
  return true;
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
      return showArray(item, item.block.bytes, item.offset, size, unit);
    }
    const read = Math.min(size, (reader.options.maxString + 1) * unit);
    const coming = Promise.all([reader.memory.copy(item.address, read), isZero(item, read, size)]);
    return reader.after(item, coming, ([start, ends]) =>
      ends ? showArray(item, start, 0, read, unit) : showBytes(item, start, 0, read - unit, unit, true),
    );
  };
};

export const text: Compiler<'text'> = ({ unit, data, length, skip = 0, capacity, local }) => {
  return (item) => {
    const address = item.word(data);
    const count = Number(item.word(length));
    let room = Number.POSITIVE_INFINITY;
    if (local && address === plus(item.address, local.offset)) room = local.capacity;
    else if (capacity !== undefined && !item.block.held) room = Number(item.word(capacity));
    if (count > room) throw damaged('its length is above its capacity');
    if (local && address === 0) throw damaged('it has no buffer');
    if (count > item.reader.options.maxString) checkStorage(item, address, count * unit);
    return showCounted(item, plus(address, skip), count, unit);
  };
};
