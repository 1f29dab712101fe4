import { readNumber } from './numbers.js';
import { boxedSlice, childAt, childCount, mapMembers, type Slice } from './slice.js';
import { decodeUtf8 } from './strings.js';
import type { VariantType } from './type.js';

/** Makes the function that turns normal form into plain values; `box` wraps the content of a `v`. */
export function unpacker(box: (content: Slice) => unknown): (slice: Slice) => unknown {
  function unpackSlice(slice: Slice): unknown {
    return unpack(slice.type, slice.bytes, slice.start, slice.end);
  }

  function unpack(type: VariantType, bytes: Uint8Array, start: number, end: number): unknown {
    if (type.isBasic) {
      if (type.fixedSize === 0) return decodeUtf8(bytes, start, end - 1);
      return type.code === 'b' ? bytes[start] === 1 : readNumber(type.code, bytes, start);
    }
    if (type.code === 'v') return box(boxedSlice(bytes, start, end) as Slice);
    if (type.code === 'a') return unpackArray({ type, bytes, start, end });
    if (type.code !== 'm') return mapMembers(type, bytes, start, end, unpack);
    if (start === end) return null;
    const just = unpackSlice(childAt({ type, bytes, start, end }, 0));
    return type.element.code === 'm' ? { just } : just;
  }

  function unpackArray(array: Slice): unknown {
    if (array.type.element.code === 'y') return array.bytes.slice(array.start, array.end);
    const count = childCount(array);
    const items: unknown[] = [];
    for (let index = 0; index < count; index++) items.push(unpackSlice(childAt(array, index)));
    if (!array.type.isDictionary) return items;
    const map = new Map<unknown, unknown>();
    // The first of equal keys wins, as in a look-up.
    for (const [key, value] of items as [unknown, unknown][]) if (!map.has(key)) map.set(key, value);
    return map;
  }

  return unpackSlice;
}
