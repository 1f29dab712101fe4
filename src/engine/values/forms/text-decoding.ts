/** Turns code units of any width into a node: a string if that loses nothing, and bytes otherwise. */
import { isUtf8 } from 'node:buffer';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import type { Item } from '../item.js';

/** Up to here a loop tells ASCII sooner than a call to `isUtf8` does. */
const SHORT_BYTES = 64;
const CODE_POINTS_PER_CALL = 4096;
/** Long enough that the garbage collector leaves a piece's text where it is. */
const PIECE_BYTES = 2 ** 19;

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

/** Undefined if the units are not Unicode, or are narrow and hold a NUL. */
function textOf(bytes: Buffer, unit: number, little: boolean, cut: boolean): string | undefined {
  if (unit === 1) {
    const whole = cut ? wholeCharacters(bytes) : bytes;
    return isUtf8(whole) && !whole.includes(0) ? whole.toString() : undefined;
  }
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
export function showBytes(
  item: Item,
  source: Buffer,
  start: number,
  end: number,
  unit: number,
  cut: boolean,
): Item {
  if (cut) item.flags |= NodeFlag.truncated;
  if (start === end) return item.show('string', 's', '');
  if (unit === 1 && end - start <= SHORT_BYTES && isPlainAscii(source, start, end)) {
    return item.show('string', 's', source.toString('latin1', start, end));
  }
  const bytes = source.subarray(start, end);
  const text = textOf(bytes, unit, item.reader.target.little, cut);
  if (text === undefined) return item.show('string', 'ay', Buffer.from(bytes));
  return text.includes('\0') ? item.show('string', 'ay', Buffer.from(text)) : item.show('string', 's', text);
}

/** Where a piece of text that could end at `end` does so between two characters. */
function boundaryBefore(bytes: Buffer, end: number, unit: number, little: boolean): number {
  if (unit === 1) return wholeCharacters(bytes.subarray(0, end)).length;
  const isHighSurrogate = unit === 2 && ((bytes[little ? end - 1 : end - 2] as number) & 0xfc) === 0xd8;
  return isHighSurrogate ? end - 2 : end;
}

/** As `showBytes`, a piece at a time, for text of up to megabytes in a buffer that it may keep. */
export async function showLongBytes(item: Item, bytes: Buffer, unit: number, cut: boolean): Promise<Item> {
  const { reader } = item;
  const { little } = reader.target;
  if (cut) item.flags |= NodeFlag.truncated;
  const pieces: string[] = [];
  let hasNul = false;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    if (start > 0) await reader.pause().until;
    const isLast = bytes.length - start <= PIECE_BYTES;
    end = isLast ? bytes.length : boundaryBefore(bytes, start + PIECE_BYTES, unit, little);
    const piece = textOf(bytes.subarray(start, end), unit, little, cut && isLast);
    if (piece === undefined) return item.show('string', 'ay', bytes);
    hasNul ||= piece.includes('\0');
    pieces.push(piece);
  }
  if (hasNul) return item.show('string', 'ay', await utf8Of(item, pieces));
  // Joined with `+`, the pieces are not copied until someone looks at the whole.
  return Object.assign(
    item.show(
      'string',
      's',
      pieces.reduce((text, piece) => text + piece, ''),
    ),
    { pieces },
  );
}

async function utf8Of({ reader }: Item, pieces: readonly string[]): Promise<Buffer> {
  // The pages that are never written to take no memory.
  const bytes = Buffer.allocUnsafeSlow(pieces.reduce((size, piece) => size + 3 * piece.length, 0));
  let size = 0;
  for (const piece of pieces) {
    size += bytes.write(piece, size);
    await reader.pause().until;
  }
  return bytes.subarray(0, size);
}
