import { MAX_DEPTH } from './depth.js';
import { alignUp, framedSize, offsetWidthOf, readOffset } from './framing.js';
import { boxedSlice } from './slice.js';
import { isSerialisedString } from './strings.js';
import type { VariantType } from './type.js';

/** GLib's normal-form test of any bytes, in one pass. `depth` counts the containers around them. */
export function isNormalForm(
  type: VariantType,
  bytes: Uint8Array,
  start: number,
  end: number,
  depth: number,
): boolean {
  if (depth >= MAX_DEPTH || (type.fixedSize !== 0 && type.fixedSize !== end - start)) return false;
  if (type.isBasic) {
    if (type.fixedSize === 0) return isSerialisedString(type.code, bytes, start, end);
    return type.code !== 'b' || (bytes[start] as number) < 2;
  }
  switch (type.code) {
    case 'v': {
      const content = boxedSlice(bytes, start, end);
      if (!content || depth + content.type.depth >= MAX_DEPTH) return false;
      return isNormalForm(content.type, bytes, start, content.end, depth + 1);
    }
    case 'm':
      if (start === end) return true;
      if (type.element.fixedSize) return isNormalForm(type.element, bytes, start, end, depth + 1);
      return bytes[end - 1] === 0 && isNormalForm(type.element, bytes, start, end - 1, depth + 1);
    case 'a':
      return start === end || isNormalArray(type.element, bytes, start, end, depth + 1);
    default:
      return isNormalTuple(type, bytes, start, end, depth + 1);
  }
}

function isPadding(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return false;
  return true;
}

function isNormalArray(
  element: VariantType,
  bytes: Uint8Array,
  start: number,
  end: number,
  depth: number,
): boolean {
  const size = end - start;
  const step = element.fixedSize;
  if (step) {
    if (size % step !== 0) return false;
    if (element.isBasic && element.code !== 'b') return depth < MAX_DEPTH;
    for (let at = start; at < end; at += step) {
      if (!isNormalForm(element, bytes, at, at + step, depth)) return false;
    }
    return true;
  }
  const width = offsetWidthOf(size);
  const body = readOffset(bytes, end - width, width);
  const count = (size - body) / width;
  if (count < 1 || !Number.isInteger(count) || framedSize(body, count).size !== size) return false;
  let previous = start;
  for (let offsetAt = start + body; offsetAt < end; offsetAt += width) {
    const from = alignUp(previous, element.alignment);
    const to = start + readOffset(bytes, offsetAt, width);
    if (to < from || to > start + body || !isPadding(bytes, previous, from)) return false;
    if (!isNormalForm(element, bytes, from, to, depth)) return false;
    previous = to;
  }
  return true;
}

function isNormalTuple(
  type: VariantType,
  bytes: Uint8Array,
  start: number,
  end: number,
  depth: number,
): boolean {
  const width = offsetWidthOf(end - start);
  const count = type.members.length;
  let table = end;
  let previous = start;
  for (let index = 0; index < count; index++) {
    const member = type.members[index] as VariantType;
    const from = alignUp(previous, member.alignment);
    let to = table;
    if (member.fixedSize) to = from + member.fixedSize;
    else if (index < count - 1 && end > start) {
      table -= width;
      if (table < from) return false;
      to = start + readOffset(bytes, table, width);
    }
    if (to < from || to > table || !isPadding(bytes, previous, from)) return false;
    if (!isNormalForm(member, bytes, from, to, depth)) return false;
    previous = to;
  }
  if (type.fixedSize) return isPadding(bytes, previous, end);
  return previous === table && framedSize(table - start, (end - table) / width).size === end - start;
}
