/** Writes the payload of `walk.nodes` straight into bytes, with no Variant object for a node. */
import type { Datum, DatumType, PackedNumbers, Word } from '../interfaces/value-source.js';
import { alignUp, framedSize, writeOffset } from '../variant/framing.js';
import { LITTLE_ENDIAN_HOST } from './packed-arrays.js';
import { noteLine, sendable, type Visit } from './visit.js';

/** Above what a row takes besides its name, its type and a value of variable size. */
const ROW_BYTES = 96;
/** Longer text is quicker through the encoder than by a loop. */
const SHORT_TEXT = 48;
const KEPT_BYTES = 2 ** 20;

const encoder = new TextEncoder();

// One buffer serves every batch. It is zeroed before each, so padding and NULs need no writing.
let bytes = new Uint8Array(KEPT_BYTES);
let view = new DataView(bytes.buffer);
let used = 0;

function reserve(end: number): void {
  if (end <= bytes.length) return;
  const grown = new Uint8Array(Math.max(end + KEPT_BYTES, Math.min(2 * bytes.length, 2 * end)));
  grown.set(bytes);
  bytes = grown;
  view = new DataView(grown.buffer);
}

/** Like each writer here, returns where it ended. Room for three bytes a code unit must be reserved. */
function writeText(at: number, text: string): number {
  const target = bytes;
  const length = text.length;
  let done = 0;
  if (length <= SHORT_TEXT) {
    for (; done < length; done++) {
      const code = text.charCodeAt(done);
      if (code === 0 || code > 0x7f) break;
      target[at + done] = code;
    }
    if (done === length) return at + length + 1;
  }
  return at + encoder.encodeInto(sendable(text), target.subarray(at)).written + 1;
}

function writePosition(at: number, position: number): number {
  const target = bytes;
  let close = at + 2;
  for (let bound = 10; bound <= position; bound *= 10) close++;
  target[at] = 0x5b;
  target[close] = 0x5d;
  for (let digit = close - 1, rest = position; digit > at; digit--) {
    const tens = Math.floor(rest / 10);
    target[digit] = 0x30 + rest - tens * 10;
    rest = tens;
  }
  return close + 2;
}

function writeWord(at: number, word: Word): number {
  if (typeof word === 'bigint') {
    view.setBigUint64(at, word, true);
  } else {
    view.setUint32(at, word >>> 0, true);
    view.setInt32(at + 4, Math.floor(word / 2 ** 32), true);
  }
  return at + 8;
}

/** Ends a tuple that has one framing offset. */
function closePair(start: number, end: number, firstEnd: number): number {
  const { offsetWidth } = framedSize(end - start, 1);
  writeOffset(bytes, end, firstEnd - start, offsetWidth);
  return end + offsetWidth;
}

function writeVariableDatum(at: number, type: DatumType, value: Datum): number {
  if (type === 's') {
    reserve(at + 3 * (value as string).length + ROW_BYTES);
    return writeText(at, value as string);
  }
  if (type === '(sx)') {
    const [name, number] = value as readonly [string, Word];
    reserve(at + 3 * name.length + ROW_BYTES);
    const nameEnd = writeText(at, name);
    return closePair(at, writeWord(alignUp(nameEnd, 8), number), nameEnd);
  }
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: width } = value as PackedNumbers;
  const end = at + byteLength;
  reserve(end + ROW_BYTES);
  bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
  if (!LITTLE_ENDIAN_HOST)
    for (let one = at; one < end; one += width) bytes.subarray(one, one + width).reverse();
  return end;
}

function writeDatum(at: number, type: DatumType, value: Datum): number {
  switch (type) {
    case 'd':
      view.setFloat64(at, value as number, true);
      return at + 8;
    case '()':
      return at + 1;
    case 'i':
    case 'u':
      view.setInt32(at, value as number, true);
      return at + 4;
    case 'x':
    case 't':
      return writeWord(at, value as Word);
    case 'y':
      bytes[at] = value as number;
      return at + 1;
    case 'b':
      bytes[at] = value ? 1 : 0;
      return at + 1;
    case 'n':
    case 'q':
      view.setInt16(at, value as number, true);
      return at + 2;
    default:
      return writeVariableDatum(at, type, value);
  }
}

function writeRow(start: number, visit: Visit): number {
  const { kind, name, type, valueType, value, address } = visit.shown;
  reserve(start + ROW_BYTES + 3 * (type.length + (typeof name === 'number' ? 0 : name.length)));
  view.setUint32(start, visit.id, true);
  view.setUint32(start + 4, visit.parent, true);
  writeWord(start + 8, address);
  view.setUint16(start + 16, visit.flags, true);
  const kindEnd = writeText(start + 18, kind);
  const nameEnd = typeof name === 'number' ? writePosition(kindEnd, name) : writeText(kindEnd, name);
  const typeEnd = writeText(nameEnd, type);
  const end = writeText(writeDatum((typeEnd + 7) & ~7, valueType, value) + 1, valueType) - 1;
  if (end - start + 3 <= 0xff) {
    bytes[end] = typeEnd - start;
    bytes[end + 1] = nameEnd - start;
    bytes[end + 2] = kindEnd - start;
    return end + 3;
  }
  return closeContainer(start, end, [typeEnd - start, nameEnd - start, kindEnd - start]);
}

function closeContainer(start: number, end: number, offsets: ArrayLike<number>): number {
  const { size, offsetWidth } = framedSize(end - start, offsets.length);
  reserve(start + size + ROW_BYTES);
  for (let index = 0; index < offsets.length; index++) {
    writeOffset(bytes, end + index * offsetWidth, offsets[index] as number, offsetWidth);
  }
  return start + size;
}

function writeNote(start: number, { id, shown }: Visit): number {
  const line = noteLine(shown.note ?? '');
  reserve(start + ROW_BYTES + 3 * line.length);
  view.setUint32(start, id, true);
  return writeText(start + 4, line);
}

/** The walk's id and an array with a row for each visit. `alignment` is that of a row. */
function batchAsVariant(
  walk: string,
  visits: readonly Visit[],
  alignment: number,
  write: typeof writeRow,
): Uint8Array {
  bytes.fill(0, 0, used);
  used = bytes.length;
  reserve(3 * walk.length + ROW_BYTES);
  const walkEnd = writeText(0, walk);
  const start = alignUp(walkEnd, alignment);
  const rowEnds = new Uint32Array(visits.length);
  let at = start;
  for (let index = 0; index < visits.length; index++) {
    at = write((at + alignment - 1) & -alignment, visits[index] as Visit);
    rowEnds[index] = at - start;
  }
  used = closePair(0, closeContainer(start, at, rowEnds), walkEnd);
  const result = bytes.subarray(0, used);
  if (bytes.length > KEPT_BYTES) {
    bytes = new Uint8Array(KEPT_BYTES);
    view = new DataView(bytes.buffer);
    used = 0;
  }
  return result;
}

/** The value of type `(sa(uutqsssv))`, little-endian, in normal form. The next call overwrites it. */
export function nodesAsVariant(walk: string, visits: readonly Visit[]): Uint8Array {
  return batchAsVariant(walk, visits, 8, writeRow);
}

/** The value of type `(sa(us))` for the nodes that have a note, like `nodesAsVariant` in form and lifetime. */
export function notesAsVariant(walk: string, visits: readonly Visit[]): Uint8Array {
  return batchAsVariant(
    walk,
    visits.filter(({ shown }) => shown.note),
    4,
    writeNote,
  );
}
