import { SLAB_BYTES, type Slab } from '../../system/slabs.js';
import { type Block, NO_BLOCK } from './block.js';
import type { Borrower, CachePool } from './cache-pool.js';

/** Memory is cached in aligned regions of this size. */
export const REGION_BYTES = 2 ** 17;
/** Blocks are looked for here first, by the low bits of their region's number, which is quicker than a Map. */
const QUICK_SLOTS = 2 ** 13;
/** Until it has this many regions a cache takes no slab, so that the small walks of many sessions stay small. */
const REGIONS_BEFORE_SLABS = 2;

function holds(block: Block, address: number): boolean {
  const offset = address - (block.start as number);
  return offset >= 0 && offset < block.length;
}

/** The regions of a program's memory that a walk reads densely, kept in memory borrowed from the pool. */
export class RegionCache {
  /** Whether the pool has refused it room. */
  overflowed = false;
  /** By region. One that several mappings share has a block for each. */
  readonly #blocks = new Map<number, Block[]>();
  #quick = [NO_BLOCK];
  #slabs: Slab[] = [];
  /** What is left of the newest slab. */
  #room = NO_BLOCK.bytes;

  constructor(
    private readonly pool: CachePool,
    private readonly owner: Borrower,
  ) {}

  get(address: number): Block | undefined {
    const region = Math.floor(address / REGION_BYTES);
    const quick = this.#quick;
    const slot = region & (quick.length - 1);
    const likely = quick[slot] as Block;
    if (holds(likely, address)) return likely;
    const block = this.#blocks.get(region)?.find((one) => holds(one, address));
    if (block) quick[slot] = block;
    return block;
  }

  /** A buffer for up to a region, good until `clear`. Undefined if the pool has no room. */
  allocate(size: number): Buffer | undefined {
    if (this.#blocks.size < REGIONS_BEFORE_SLABS || this.pool.limitBytes < SLAB_BYTES) {
      return this.pool.reserve(this.owner, size) ? Buffer.allocUnsafeSlow(size) : this.#refused();
    }
    if (this.#room.length < size) {
      const slab = this.pool.borrowSlab(this.owner);
      if (!slab) return this.#refused();
      if (this.#slabs.push(slab) === 1) this.#quick = new Array(QUICK_SLOTS).fill(NO_BLOCK);
      this.#room = slab.bytes;
    }
    const bytes = this.#room.subarray(0, size);
    this.#room = this.#room.subarray(size);
    return bytes;
  }

  /** The block lies within one region. */
  add(block: Block): void {
    const region = Math.floor((block.start as number) / REGION_BYTES);
    this.#blocks.set(region, [...(this.#blocks.get(region) ?? []), block]);
  }

  /** Gives the slabs back. Its blocks become empty, so that whoever still has one reads nothing from it. */
  clear(): void {
    for (const blocks of this.#blocks.values()) for (const block of blocks) block.length = 0;
    this.#blocks.clear();
    this.pool.giveBack(this.owner, this.#slabs);
    this.#slabs = [];
    this.#room = NO_BLOCK.bytes;
    this.#quick = [NO_BLOCK];
    this.overflowed = false;
  }

  #refused(): undefined {
    this.overflowed = true;
    return undefined;
  }
}
