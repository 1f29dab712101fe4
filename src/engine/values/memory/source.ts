import type { Soon, Word } from '../../../models/interfaces/value-source.js';

/** A range of addresses. `end` is the first one past it. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** The addresses around one that a source either has, or all leaves to the next source. */
export interface Coverage extends Extent {
  readonly has: boolean;
}

/** Gives a buffer of this size to read into. */
export type Allocate = (size: number) => Buffer;

/** One way to get a program's bytes: from a local process, a core file or the debugger. */
export interface MemorySource {
  /** Whether each read costs a round trip. Only then does `read` give a promise. */
  readonly remote: boolean;
  /** Throws a `Fault` if no source can have the address. */
  coverageAt(address: Word): Coverage;
  /**
   * The bytes from `start` on, within one coverage: all `size` of them, or those before the first page that cannot
   * be read. It calls `allocate` at the moment that it has something to put there. May fail with a `Fault`.
   */
  read(start: Word, size: number, allocate: Allocate): Soon<Buffer>;
}

/** The one of these sorted, separate extents that holds an address, or else the gap between them that does. */
export function locate<T extends Extent>(
  extents: readonly T[],
  address: Word,
): { found: T } | { gap: Coverage } {
  let low = 0;
  let high = extents.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const extent = extents[middle] as T;
    if (address < extent.start) high = middle;
    else if (address >= extent.end) low = middle + 1;
    else return { found: extent };
  }
  const end = extents[low]?.start ?? Number.POSITIVE_INFINITY;
  return { gap: { start: extents[low - 1]?.end ?? 0, end, has: false } };
}
