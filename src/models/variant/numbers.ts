import { readOffset } from './framing.js';

const INTEGER_RANGES: Readonly<Record<string, readonly [number, number] | readonly [bigint, bigint]>> = {
  y: [0, 0xff],
  n: [-0x8000, 0x7fff],
  q: [0, 0xffff],
  i: [-0x8000_0000, 0x7fff_ffff],
  h: [-0x8000_0000, 0x7fff_ffff],
  u: [0, 0xffff_ffff],
  x: [-(2n ** 63n), 2n ** 63n - 1n],
  t: [0n, 2n ** 64n - 1n],
};

export function isIntegerCode(code: string): boolean {
  return code in INTEGER_RANGES;
}

export function fitsInteger(code: string, value: number | bigint): boolean {
  const range = INTEGER_RANGES[code];
  return range !== undefined && value >= range[0] && value <= range[1];
}

// One shared view: a DataView for each small value would cost more than reading the value.
const scratch = new DataView(new ArrayBuffer(8));

/** Reads a value of an integer type or `d`. */
export function readNumber(code: string, bytes: Uint8Array, at: number): number | bigint {
  switch (code) {
    case 'u':
      return readOffset(bytes, at, 4);
    case 'i':
    case 'h':
      return readOffset(bytes, at, 4) | 0;
    case 'q':
      return readOffset(bytes, at, 2);
    case 'n':
      return (readOffset(bytes, at, 2) << 16) >> 16;
    case 'y':
      return readOffset(bytes, at, 1);
    default:
      scratch.setUint32(0, readOffset(bytes, at, 4), true);
      scratch.setUint32(4, readOffset(bytes, at + 4, 4), true);
      if (code === 'd') return scratch.getFloat64(0, true);
      return code === 'x' ? scratch.getBigInt64(0, true) : scratch.getBigUint64(0, true);
  }
}

/** The bytes of a 64-bit integer or a double, valid until the next call into this module. */
export function wideBytes(value: number | bigint): DataView {
  if (typeof value === 'bigint') scratch.setBigUint64(0, value, true);
  else scratch.setFloat64(0, value, true);
  return scratch;
}
