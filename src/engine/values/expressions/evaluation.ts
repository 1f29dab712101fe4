/** The state with which compiled expressions run. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { Wait } from '../faults.js';
import type { Item } from '../item.js';
import { distance } from '../memory/addresses.js';
import type { Block } from '../memory/block.js';
import type { Reader } from '../reader.js';

/** A compiled expression. Like a decoder, it may throw a `Wait` or a `Fault`. */
export type Run<T = Word> = (evaluation: Evaluation) => T;

/** A value that is not in memory, as one in registers, pretends to lie here, where no memory does. */
export const HELD_ADDRESS = 2 ** 51;

const NO_SLOTS: Word[] = [];

export class Evaluation {
  declare readonly reader: Reader;
  /** The value that `this` points to. */
  declare readonly item: Item;
  declare readonly self: Word;
  /** Variables, parameters and other values that are kept between parts of an expression. */
  declare readonly slots: Word[];
  /** Holds the bytes that `seek` found last. */
  declare block: Block;
  /** What lookups in containers have found so far. */
  declare found: unknown[] | undefined;

  constructor(item: Item, slots: number) {
    this.reader = item.reader;
    this.item = item;
    this.self = item.block.held === undefined ? item.address : HELD_ADDRESS;
    this.slots = slots === 0 ? NO_SLOTS : new Array(slots).fill(0);
    this.block = item.block;
    this.found = undefined;
  }

  /** Makes `block` hold these bytes, and gives their offset in it. */
  seek(address: Word, size: number): number {
    const { block } = this;
    const offset = distance(block.start, address);
    if (offset >= 0 && offset + size <= block.length && block.held === undefined) return offset;
    if (this.holds(address, size)) {
      const { item } = this;
      const inside = item.offset + distance(HELD_ADDRESS, address);
      item.block.check(inside, size);
      this.block = item.block;
      return inside;
    }
    this.block = this.reader.memory.find(address, size);
    return distance(this.block.start, address);
  }

  /** Whether these bytes are part of a value that is not in memory. */
  holds(address: Word, size: number): boolean {
    if (this.self !== HELD_ADDRESS) return false;
    const offset = distance(HELD_ADDRESS, address);
    return offset >= 0 && this.item.offset + offset + size <= this.item.block.length;
  }
}

/** Runs `work` until it no longer has to wait. */
export function retried<T>(work: () => Soon<T>): Soon<T> {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Wait)) throw thrown;
    return thrown.until.then(() => retried(work));
  }
}

/** Like `then`, but at once for a result that is at hand. */
export function whenReady<T, U>(coming: Soon<T>, use: (result: T) => Soon<U>): Soon<U> {
  return coming instanceof Promise ? coming.then(use) : use(coming);
}
