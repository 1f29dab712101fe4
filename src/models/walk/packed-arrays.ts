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
