import { alignUp, offsetWidthOf, readOffset } from './framing.js';
import { decodeUtf8 } from './strings.js';
import { VariantType } from './type.js';

/** A value's place in a buffer. The functions here trust it to be in normal form. */
export interface Slice {
  readonly type: VariantType;
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
}

export function wholeSlice(type: VariantType, bytes: Uint8Array): Slice {
  return { type, bytes, start: 0, end: bytes.length };
}

/**
 * The content of a `v`, which is its bytes, a zero and its type string. Safe on any bytes: undefined
 * if they name no definite type, or one whose fixed size is not theirs.
 */
export function boxedSlice(bytes: Uint8Array, start: number, end: number): Slice | undefined {
  let zero = end - 1;
  while (zero >= start && bytes[zero] !== 0) zero--;
  if (zero < start) return undefined;
  const text =
    end - zero === 2 ? String.fromCharCode(bytes[zero + 1] as number) : decodeUtf8(bytes, zero + 1, end);
  const type = VariantType.tryParse(text ?? '');
  if (!type?.isDefinite || (type.fixedSize !== 0 && type.fixedSize !== zero - start)) return undefined;
  return { type, bytes, start, end: zero };
}

export function childCount({ type, bytes, start, end }: Slice): number {
  if (type.code === 'v') return 1;
  if (type.code !== 'a' && type.code !== 'm') return type.members.length;
  const size = end - start;
  if (size === 0) return 0;
  if (type.code === 'm') return 1;
  if (type.element.fixedSize) return size / type.element.fixedSize;
  const width = offsetWidthOf(size);
  return (size - readOffset(bytes, end - width, width)) / width;
}

/** The child at a valid index. Constant time for an array. */
export function childAt(parent: Slice, index: number): Slice {
  const { type, bytes, start, end } = parent;
  if (type.code === 'v') return boxedSlice(bytes, start, end) as Slice;
  if (type.code === '(' || type.code === '{') return members(parent)[index] as Slice;
  const element = type.element;
  if (element.fixedSize) {
    const from = start + index * element.fixedSize;
    return { type: element, bytes, start: from, end: from + element.fixedSize };
  }
  if (type.code === 'm') return { type: element, bytes, start, end: end - 1 };
  const width = offsetWidthOf(end - start);
  const offsetAt = start + readOffset(bytes, end - width, width) + index * width;
  const from = index === 0 ? 0 : alignUp(readOffset(bytes, offsetAt - width, width), element.alignment);
  return { type: element, bytes, start: start + from, end: start + readOffset(bytes, offsetAt, width) };
}

export function children(parent: Slice): Slice[] {
  if (parent.type.code === '(' || parent.type.code === '{') return members(parent);
  return Array.from({ length: childCount(parent) }, (_, index) => childAt(parent, index));
}

function members(tuple: Slice): Slice[] {
  return mapMembers(tuple.type, tuple.bytes, tuple.start, tuple.end, (type, bytes, start, end) => ({
    type,
    bytes,
    start,
    end,
  }));
}

/** Maps the members of a tuple or dict entry. Spelled out in four arguments so that it allocates no slices. */
export function mapMembers<Result>(
  tuple: VariantType,
  bytes: Uint8Array,
  start: number,
  end: number,
  map: (type: VariantType, bytes: Uint8Array, start: number, end: number) => Result,
): Result[] {
  const count = tuple.members.length;
  const results = new Array<Result>(count);
  // GLib takes no bytes at all as the normal form of a tuple of empty members, offsets and all.
  const width = end === start ? 0 : offsetWidthOf(end - start);
  let table = end;
  let to = start;
  for (let index = 0; index < count; index++) {
    const member = tuple.members[index] as VariantType;
    const from = alignUp(to, member.alignment);
    if (member.fixedSize) to = from + member.fixedSize;
    else if (index === count - 1 || width === 0) to = table;
    else {
      table -= width;
      to = start + readOffset(bytes, table, width);
    }
    results[index] = map(member, bytes, from, to);
  }
  return results;
}

/** The text of an `s`, `o` or `g`. */
export function stringOf({ bytes, start, end }: Slice): string {
  return decodeUtf8(bytes, start, end - 1) as string;
}
