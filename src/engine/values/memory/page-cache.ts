import type { Word } from '../../../models/interfaces/value-source.js';
import type { Block } from './block.js';

/** The unit of its blocks. */
export const LINE_BYTES = 512;

function lineOf(address: Word): Word {
  return typeof address === 'number' ? Math.floor(address / LINE_BYTES) : address / BigInt(LINE_BYTES);
}

/** Small reads, found by any address in them. Each starts and ends at a multiple of `LINE_BYTES`. */
export class PageCache {
  /** The size of all its blocks. */
  bytes = 0;
  readonly #blocks = new Map<Word, Block>();

  get(address: Word): Block | undefined {
    return this.#blocks.get(lineOf(address));
  }

  add(block: Block): void {
    let line = lineOf(block.start);
    for (let done = 0; done < block.length; done += LINE_BYTES) this.#blocks.set(line++, block);
    this.bytes += block.length;
  }

  clear(): void {
    this.#blocks.clear();
    this.bytes = 0;
  }
}
