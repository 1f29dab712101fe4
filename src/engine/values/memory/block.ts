import type { Word } from '../../../models/interfaces/value-source.js';
import { OPTIMISED_OUT } from '../faults.js';

/** What only a value that is not in memory has. */
export interface Held {
  /** The debugger's value. */
  readonly handle: number;
  readonly holes: readonly (readonly [start: number, end: number])[];
}

/** A run of the program's bytes: from memory, or put together from registers. */
export class Block {
  readonly view: DataView;
  /** 0 once the cache has taken the bytes back. */
  length: number;

  constructor(
    readonly start: Word,
    readonly bytes: Buffer,
    readonly held?: Held,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.length = bytes.length;
  }

  /** Throws if any of these bytes is optimised out. */
  check(offset: number, size: number): void {
    if (this.held?.holes.some(([start, end]) => start < offset + size && offset < end)) throw OPTIMISED_OUT;
  }

  /** An unsigned number of 1, 2, 4 or 8 bytes. */
  unsigned(offset: number, size: number, little: boolean): Word {
    const { view } = this;
    if (size === 8) {
      const high = view.getUint32(little ? offset + 4 : offset, little);
      if (high >= 2 ** 20) return view.getBigUint64(offset, little);
      return high * 2 ** 32 + view.getUint32(little ? offset : offset + 4, little);
    }
    if (size === 4) return view.getUint32(offset, little);
    return size === 2 ? view.getUint16(offset, little) : view.getUint8(offset);
  }

  /** An unsigned number of any size. */
  wide(offset: number, size: number, little: boolean): bigint {
    let number = 0n;
    for (let index = 0; index < size; index++) {
      number = (number << 8n) | BigInt(this.view.getUint8(offset + (little ? size - 1 - index : index)));
    }
    return number;
  }
}

/** The block of a value that has not been read yet. */
export const NO_BLOCK = new Block(0, Buffer.alloc(0));
