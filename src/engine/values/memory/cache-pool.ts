import { obtainSlab, prefault, releaseSlab, SLAB_BYTES, type Slab } from '../../system/slabs.js';

/** A cache that nothing has read for this long gives up its bytes, and as long again later the pool does. */
const IDLE_MS = 15_000;
const MAX_STOCK_BYTES = 16 * SLAB_BYTES;

/** A cache, as the pool sees it. */
export interface Borrower {
  /** Whether a walk may be reading its bytes. */
  inUse(): boolean;
  /** Has it forget everything, and call `giveBack`. */
  evict(): void;
}

/** The memory that all the caches of a server share. */
export class CachePool {
  /** With how much each holds, the least recently used first. */
  readonly #borrowers = new Map<Borrower, number>();
  readonly #recent = new Set<Borrower>();
  /** Slabs that no cache has, but that still take memory and so are quick to fill. */
  readonly #spare: Slab[] = [];
  #lent = 0;
  #sweeper: NodeJS.Timeout | undefined;

  constructor(readonly limitBytes: number) {}

  /** Never above the limit. */
  get bytes(): number {
    return this.#lent + this.#spare.length * SLAB_BYTES;
  }

  /** Marks a cache as the last to be evicted. */
  touch(borrower: Borrower): void {
    const held = this.#borrowers.get(borrower);
    if (held === undefined) return;
    this.#borrowers.delete(borrower);
    this.#borrowers.set(borrower, held);
    this.#recent.add(borrower);
  }

  /** Counts bytes that the borrower allocates by itself. False if there is no room, even after evicting idle caches. */
  reserve(borrower: Borrower, size: number): boolean {
    if (!this.#makeRoom(borrower, size)) return false;
    this.#lend(borrower, size);
    this.#trim();
    return true;
  }

  borrowSlab(borrower: Borrower): Slab | undefined {
    if (!this.#makeRoom(borrower, SLAB_BYTES)) return undefined;
    if (this.#spare.length === 0) this.#stockUp(this.#borrowers.get(borrower) ?? 0);
    const slab = this.#spare.pop();
    if (slab) this.#lend(borrower, SLAB_BYTES);
    this.#trim();
    return slab;
  }

  /** Ends all of a cache's loans. */
  giveBack(borrower: Borrower, slabs: readonly Slab[]): void {
    this.#lent -= this.#borrowers.get(borrower) ?? 0;
    this.#borrowers.delete(borrower);
    for (const slab of slabs) this.#spare.push(slab);
  }

  #lend(borrower: Borrower, size: number): void {
    this.#lent += size;
    this.#borrowers.set(borrower, (this.#borrowers.get(borrower) ?? 0) + size);
    this.#recent.add(borrower);
    this.#sweeper ??= setInterval(() => this.#sweep(), IDLE_MS).unref();
  }

  /** Gets at least one slab. A cache that holds much will soon want more, and those are made ready meanwhile. */
  #stockUp(held: number): void {
    const wanted = Math.min(Math.max(held / 2, SLAB_BYTES), MAX_STOCK_BYTES, this.limitBytes - this.#lent);
    for (let bytes = SLAB_BYTES; bytes <= wanted; bytes += SLAB_BYTES) {
      const slab = obtainSlab();
      if (slab) this.#spare.push(slab);
    }
    prefault(this.#spare.slice(0, -1));
  }

  #makeRoom(asking: Borrower, size: number): boolean {
    for (const other of this.#borrowers.keys()) {
      if (this.#lent + size <= this.limitBytes) break;
      if (other !== asking && !other.inUse()) other.evict();
    }
    return this.#lent + size <= this.limitBytes;
  }

  #trim(): void {
    while (this.bytes > this.limitBytes) releaseSlab(this.#spare.pop() as Slab);
  }

  #sweep(): void {
    if (this.#recent.size === 0) for (const slab of this.#spare.splice(0)) releaseSlab(slab);
    for (const borrower of this.#borrowers.keys()) {
      if (!this.#recent.has(borrower) && !borrower.inUse()) borrower.evict();
    }
    this.#recent.clear();
    if (this.bytes > 0) return;
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
  }
}
