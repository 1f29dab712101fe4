/** Bytes per framing offset. A container of 4 GiB or more would need 8, and is not supported. */
export type OffsetWidth = 1 | 2 | 4;

/** Rounds `position` up to a multiple of `alignment`, which is 1, 2, 4 or 8. */
export function alignUp(position: number, alignment: number): number {
  return position + (-position & (alignment - 1));
}

/** The width of the framing offsets in a container of `size` bytes, offsets included. */
export function offsetWidthOf(size: number): OffsetWidth {
  if (size <= 0xff) return 1;
  return size <= 0xffff ? 2 : 4;
}

/** The size of a container whose children fill `bodyBytes`, with the narrowest offsets that span it. */
export function framedSize(
  bodyBytes: number,
  offsetCount: number,
): { size: number; offsetWidth: OffsetWidth } {
  if (bodyBytes + offsetCount <= 0xff) return { size: bodyBytes + offsetCount, offsetWidth: 1 };
  if (bodyBytes + 2 * offsetCount <= 0xffff) return { size: bodyBytes + 2 * offsetCount, offsetWidth: 2 };
  return { size: bodyBytes + 4 * offsetCount, offsetWidth: 4 };
}

/**
 * Writes a framing offset: the end of a child, counted from the start of its container. Arrays list
 * them in order; tuples list them last first, for each variable-sized member but the final member.
 */
export function writeOffset(bytes: Uint8Array, at: number, value: number, width: number): void {
  bytes[at] = value;
  if (width === 1) return;
  bytes[at + 1] = value >>> 8;
  if (width === 2) return;
  bytes[at + 2] = value >>> 16;
  bytes[at + 3] = value >>> 24;
}

/** Reads an unsigned little-endian number of 1, 2 or 4 bytes, which is what a framing offset is. */
export function readOffset(bytes: Uint8Array, at: number, width: number): number {
  const first = bytes[at] as number;
  if (width === 1) return first;
  const low = first | ((bytes[at + 1] as number) << 8);
  if (width === 2) return low;
  return (low | ((bytes[at + 2] as number) << 16) | ((bytes[at + 3] as number) << 24)) >>> 0;
}
