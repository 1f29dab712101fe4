import { readOffset } from './framing.js';
import { children, type Slice } from './slice.js';

function sameBytes(a: Slice, b: Slice): boolean {
  const size = a.end - a.start;
  if (size !== b.end - b.start) return false;
  for (let at = 0; at < size; at++) if (a.bytes[a.start + at] !== b.bytes[b.start + at]) return false;
  return true;
}

/** Whether equal values of this slice's type always have equal bytes. A tuple of empty members has two forms. */
function hasOneForm({ type }: Slice): boolean {
  return type.isBasic || type.fixedSize !== 0 || (type.code === 'a' && type.element.fixedSize !== 0);
}

export function areEqual(a: Slice, b: Slice): boolean {
  if (a.type.text !== b.type.text) return false;
  if (sameBytes(a, b)) return true;
  if (hasOneForm(a)) return false;
  const left = children(a);
  const right = children(b);
  return left.length === right.length && left.every((child, index) => areEqual(child, right[index] as Slice));
}

/** GLib's hash for basic types. GLib has none for containers, so theirs is this library's own. */
export function hashOf(slice: Slice): number {
  const { type, bytes, start, end } = slice;
  if (type.isBasic && type.fixedSize === 8) {
    return (readOffset(bytes, start, 4) + readOffset(bytes, start + 4, 4)) >>> 0;
  }
  if (type.isBasic && type.fixedSize) return readOffset(bytes, start, type.fixedSize);
  let hash = 5381;
  if (hasOneForm(slice)) {
    // GLib's string hash leaves out the terminator and reads bytes as signed.
    const last = type.isBasic ? end - 1 : end;
    for (let at = start; at < last; at++) hash = (hash * 33 + (((bytes[at] as number) << 24) >> 24)) >>> 0;
  } else for (const child of children(slice)) hash = (hash * 33 + hashOf(child)) >>> 0;
  return hash;
}
