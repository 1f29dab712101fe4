/** The typed array that holds a packed array of each Variant type of number. */
export const PACKED_ARRAYS = {
  y: Uint8Array,
  n: Int16Array,
  q: Uint16Array,
  i: Int32Array,
  u: Uint32Array,
  x: BigInt64Array,
  t: BigUint64Array,
  d: Float64Array,
} as const;

/** Typed arrays have the byte order of the machine. */
export const LITTLE_ENDIAN_HOST = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
