/**
 * A string or packed array of megabytes takes too long to encode at once. Its node is sent in a batch of its own,
 * which is encoded a piece at a time, as the reader takes it.
 */
import type { Description, PackedNumbers } from '../interfaces/value-source.js';
import { alignUp, framedSize, writeOffset } from '../variant/framing.js';
import { nodesAsJson, numbersAsJson } from './json-nodes.js';
import { LITTLE_ENDIAN_HOST } from './packed-arrays.js';
import { nameOf, sendable, type Visit } from './visit.js';

/** In code units or numbers. */
export const LONG_VALUE = 2 ** 15;
const UNITS_PER_PIECE = 2 ** 16;
const BYTES_PER_PIECE = 2 ** 19;
const NUMBERS_PER_JSON_PIECE = 2 ** 13;

const encoder = new TextEncoder();

export function isLong({ valueType, value }: Description): boolean {
  return (valueType === 's' || valueType[0] === 'a') && (value as string).length >= LONG_VALUE;
}

/** The batch's node, if it has just one and that is long. */
export function longNodeOf(batch: readonly Visit[]): Visit | undefined {
  const [first] = batch;
  return batch.length === 1 && first && isLong(first.shown) ? first : undefined;
}

/** Roughly the memory that a long value holds until it has been sent. */
export function bytesOfLong({ value }: Description): number {
  return typeof value === 'string' ? value.length : (value as PackedNumbers).byteLength;
}

/** A long string, in pieces that split no character. */
export function* textPieces({ value, pieces }: Description): Generator<string> {
  if (pieces) return yield* pieces;
  const text = value as string;
  for (let start = 0; start < text.length; ) {
    const splitsPair = (text.charCodeAt(start + UNITS_PER_PIECE - 1) & 0xfc00) === 0xd800;
    const end = start + UNITS_PER_PIECE - Number(splitsPair);
    yield text.slice(start, end);
    start = end;
  }
}

/** The bytes of a long value: UTF-8, or little-endian numbers. */
export function* bytePieces(shown: Description): Generator<Uint8Array> {
  if (shown.valueType === 's') {
    for (const piece of textPieces(shown)) yield encoder.encode(sendable(piece));
    return;
  }
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: width } = shown.value as PackedNumbers;
  for (let start = 0; start < byteLength; start += BYTES_PER_PIECE) {
    const piece = new Uint8Array(buffer, byteOffset + start, Math.min(BYTES_PER_PIECE, byteLength - start));
    yield LITTLE_ENDIAN_HOST ? piece : piece.map((_, at) => piece[at ^ (width - 1)] as number);
  }
}

/** The framing offsets that close a container with a body of this size. */
function framing(bodyBytes: number, offsets: readonly number[]): Uint8Array {
  const { offsetWidth } = framedSize(bodyBytes, offsets.length);
  const bytes = new Uint8Array(offsetWidth * offsets.length);
  for (const [index, offset] of offsets.entries())
    writeOffset(bytes, index * offsetWidth, offset, offsetWidth);
  return bytes;
}

/** The same bytes as `nodesAsVariant` gives for a batch of this one node. */
export function* longNodeAsVariant(walk: string, { id, parent, flags, shown }: Visit): Generator<Uint8Array> {
  const [walkText, ...texts] = [walk, shown.kind, nameOf(shown), shown.type].map((text) =>
    encoder.encode(`${sendable(text)}\0`),
  ) as [Uint8Array, ...Uint8Array[]];
  const rowStart = alignUp(walkText.length, 8);
  const head = new Uint8Array(rowStart + alignUp(18 + texts.reduce((sum, text) => sum + text.length, 0), 8));
  head.set(walkText);
  const row = new DataView(head.buffer, rowStart);
  row.setUint32(0, id, true);
  row.setUint32(4, parent, true);
  row.setBigUint64(8, BigInt(shown.address), true);
  row.setUint16(16, flags, true);
  const textEnds: number[] = [];
  for (const text of texts) {
    const start = textEnds[0] ?? 18;
    head.set(text, rowStart + start);
    textEnds.unshift(start + text.length);
  }
  yield head;

  let size = row.byteLength;
  for (const piece of bytePieces(shown)) {
    size += piece.length;
    yield piece;
  }
  const tail = [...encoder.encode(`${shown.valueType === 's' ? '\0' : ''}\0${shown.valueType}`)];
  tail.push(...framing(size + tail.length, textEnds));
  tail.push(...framing(size + tail.length, [size + tail.length]));
  tail.push(...framing(rowStart + size + tail.length, [walkText.length]));
  yield Uint8Array.from(tail);
}

/** The same text as `nodesAsJson` gives for this one node. */
export function* longNodeAsJson(visit: Visit): Generator<string> {
  const { shown } = visit;
  const { kind, name, type, valueType, address, size, flags, note } = shown;
  const isText = valueType === 's';
  const value = isText ? '' : (shown.value as PackedNumbers).subarray(0, 0);
  const empty = nodesAsJson([
    { ...visit, shown: { kind, name, type, valueType, value, address, size, flags, note } },
  ]);
  // Inside a JSON string the quotes would be escaped, so this is the field itself. The value goes between "" or [].
  const inside = empty.indexOf(',"value":') + ',"value":'.length + 1;
  yield empty.slice(0, inside);
  if (isText) {
    for (const piece of textPieces(shown)) yield JSON.stringify(sendable(piece)).slice(1, -1);
  } else {
    const numbers = shown.value as PackedNumbers;
    for (let start = 0; start < numbers.length; start += NUMBERS_PER_JSON_PIECE) {
      yield (start > 0 ? ',' : '') +
        numbersAsJson(valueType, numbers.subarray(start, start + NUMBERS_PER_JSON_PIECE));
    }
  }
  yield empty.slice(inside);
}
