/** Reads `walk.nodes` payloads straight from their bytes, with no Variant made for any node. */
import type { NodeKind } from '../../models/interfaces/walk-node.js';
import { alignUp, offsetWidthOf, readOffset, Variant } from '../../models/variant/index.js';
import { type NodeValue, PACKED_ARRAYS, type WalkNode } from './node.js';

/** Where `kind` starts in a node, after `u u t q`. */
const TEXT_START = 18;
const SLOTS = 4096;
const LONGEST_REMEMBERED = 256;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Kinds, names and types repeat from node to node, so the last string with each hash is remembered. */
const rememberedText = new Array<string>(SLOTS).fill('');

function text(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_REMEMBERED) return utf8.decode(bytes.subarray(start, end));
  let hash = length;
  let bits = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    hash = (hash * 31 + byte) | 0;
    bits |= byte;
  }
  if (bits >= 0x80) return utf8.decode(bytes.subarray(start, end));
  const slot = hash & (SLOTS - 1);
  const known = rememberedText[slot] as string;
  if (known.length === length) {
    let same = 0;
    while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same === length) return known;
  }
  const codes = new Array<number>(length);
  for (let index = 0; index < length; index++) codes[index] = bytes[start + index] as number;
  const fresh = String.fromCharCode(...codes);
  rememberedText[slot] = fresh;
  return fresh;
}

/** Decodes a value of type `(sa(uutqsssv))` in normal form. Throws a RangeError if its framing is broken. */
export function decodeBatch(bytes: Uint8Array): { walk: string; nodes: WalkNode[] } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length - offsetWidthOf(bytes.length);
  const idEnd = readOffset(bytes, end, bytes.length - end);
  if (!(idEnd > 0 && idEnd <= end)) throw broken();
  const walk = text(bytes, 0, idEnd - 1);
  const start = alignUp(idEnd, 8);
  const nodes: WalkNode[] = [];
  if (start >= end) return { walk, nodes };

  const width = offsetWidthOf(end - start);
  const table = start + readOffset(bytes, end - width, width);
  if (table >= end) throw broken();
  let from = start;
  for (let at = table; at < end; at += width) {
    const to = start + readOffset(bytes, at, width);
    if (to <= from + TEXT_START || to > table) throw broken();
    nodes.push(decodeNode(bytes, view, from, to));
    from = alignUp(to, 8);
  }
  return { walk, nodes };
}

function decodeNode(bytes: Uint8Array, view: DataView, start: number, end: number): WalkNode {
  const width = offsetWidthOf(end - start);
  const kindEnd = start + readOffset(bytes, end - width, width);
  const nameEnd = start + readOffset(bytes, end - 2 * width, width);
  const typeEnd = start + readOffset(bytes, end - 3 * width, width);
  const boxStart = alignUp(typeEnd, 8);
  const boxEnd = end - 3 * width;
  if (kindEnd <= start + TEXT_START || nameEnd <= kindEnd || typeEnd <= nameEnd) throw broken();
  let valueEnd = boxEnd - 1;
  while (valueEnd >= boxStart && bytes[valueEnd] !== 0) valueEnd--;
  if (valueEnd < boxStart) throw broken();
  const valueType = text(bytes, valueEnd + 1, boxEnd);
  return {
    id: view.getUint32(start, true),
    parent: view.getUint32(start + 4, true),
    address: view.getBigUint64(start + 8, true),
    flags: view.getUint16(start + 16, true),
    kind: text(bytes, start + TEXT_START, kindEnd - 1) as NodeKind,
    name: text(bytes, kindEnd, nameEnd - 1),
    type: text(bytes, nameEnd, typeEnd - 1),
    value: decodeValue(valueType, bytes, view, boxStart, valueEnd),
    valueType,
  };
}

function decodeValue(type: string, bytes: Uint8Array, view: DataView, start: number, end: number): NodeValue {
  switch (type) {
    case 'i':
      return view.getInt32(start, true);
    case 'd':
      return view.getFloat64(start, true);
    case '()':
      return null;
    case 't':
      return view.getBigUint64(start, true);
    case 's':
      return text(bytes, start, Math.max(start, end - 1));
    case 'x':
      return view.getBigInt64(start, true);
    case 'u':
      return view.getUint32(start, true);
    case 'y':
      return view.getUint8(start);
    case 'b':
      return bytes[start] === 1;
    case 'n':
      return view.getInt16(start, true);
    case 'q':
      return view.getUint16(start, true);
    default: {
      const content = bytes.subarray(start, end);
      const Packed = PACKED_ARRAYS[type];
      // The copy is aligned, and does not keep the whole message alive.
      if (Packed) return new Packed(new Uint8Array(content).buffer);
      return Variant.deserialise(type, content).unpack() as NodeValue;
    }
  }
}

function broken(): RangeError {
  return new RangeError('a batch of nodes is not in normal form');
}
