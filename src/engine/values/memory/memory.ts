import { setImmediate } from 'node:timers/promises';
import type { Word } from '../../../models/interfaces/value-source.js';
import { unreadable, Wait } from '../faults.js';
import { alignDown, distance, plus } from './addresses.js';
import { Block, NO_BLOCK } from './block.js';
import { Bookmarks } from './bookmarks.js';
import type { Borrower, CachePool } from './cache-pool.js';
import { LINE_BYTES, PageCache } from './page-cache.js';
import { REGION_BYTES, RegionCache } from './region-cache.js';
import type { Extent, MemorySource } from './source.js';

const PAGE = 4096;
/** The most that `find` is asked for. Longer runs go through `copy`. */
export const MAX_FIND = 2 ** 16;
const COPY_PIECE = 2 ** 20;
/** A small read goes this far past the address, since the rest of a struct is wanted next. */
const LOOK_AHEAD = 256;
/** Small reads double in size, up to this, while each follows the one before. */
const MAX_SMALL_READ = 2 ** 15;
/** How much a region has had in small reads when it is read whole. By then they have cost about as much. */
const DENSE_BYTES = { direct: 2 ** 13, remote: 6 * PAGE };
/** The latest small reads, which are kept even if the pool has no room. One value's reads must fit. */
const RECENT_BYTES = 2 ** 20;
const MAX_TALLIES = 2 ** 16;
/** Direct reads block. Each time that they add up to this long, the event loop gets a turn. */
const READING_MS = 4;

const plainBuffer = (size: number): Buffer => Buffer.allocUnsafe(size);

/**
 * The program's memory while it does not change. Reads start small, which is cheapest for a few objects in a
 * large heap. A region that has had many is read whole and kept, so the cache grows to the working set.
 */
export class Memory implements Borrower {
  /** Settles once its sources are open. */
  readonly ready: Promise<void>;
  readonly bookmarks = new Bookmarks();
  /** The block that `find` gave last, which likely holds the next value too. */
  last = NO_BLOCK;
  #sources: readonly MemorySource[] = [];
  readonly #regions: RegionCache;
  readonly #recent = new PageCache();
  /** Pages that each cost a round trip, and so are kept while the pool has room. */
  readonly #fetched = new PageCache();
  /** Reads in pages that cannot be read as a whole, by address and size. An empty block means unreadable. */
  readonly #odd = new Map<string, Block>();
  #oddBytes = 0;
  #readingMs = 0;
  /** By region: the bytes of its small reads. */
  readonly #tallies = new Map<number, number>();

  /** Of `sources`, the first that has an address is read. See `Borrower` for `inUse`. */
  constructor(
    sources: Promise<readonly MemorySource[]>,
    private readonly pool: CachePool,
    readonly inUse: () => boolean,
  ) {
    this.#regions = new RegionCache(pool, this);
    this.ready = sources.then((opened) => {
      this.#sources = opened;
    });
  }

  /** A block that holds all these bytes, good while `inUse`. Throws a `Wait` or a `Fault`. */
  find(address: Word, size: number): Block {
    const last = this.last;
    const offset = distance(last.start, address);
    if (offset >= 0 && offset + size <= last.length) return last;
    const block = this.#blockAt(address, size);
    if (distance(block.start, address) + size > block.length) return this.#join(address, size);
    this.last = block;
    return block;
  }

  /** A long run of bytes, which passes by the cache. Rejects with a `Fault`. */
  async copy(address: Word, size: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(size);
    for (let done = 0; done < size; ) {
      if (done > 0) await setImmediate();
      const from = plus(address, done);
      const [source, { end }] = this.#sourceOf(from);
      const wanted = Math.min(size - done, COPY_PIECE, end - Number(from));
      const into = bytes.subarray(done);
      const { length } = await source.read(from, wanted, (part) => into.subarray(0, part));
      if (length < wanted) throw unreadable(plus(from, length));
      done += wanted;
    }
    return bytes;
  }

  /** Before a walk, with no other running. A cache that is full holds an earlier walk's working set, so it goes. */
  prepare(): void {
    if (this.#regions.overflowed) this.evict();
    this.pool.touch(this);
  }

  /** Forgets all bytes. Bookmarks stay. */
  evict(): void {
    this.#regions.clear();
    for (const cache of [this.#recent, this.#fetched, this.#odd, this.#tallies]) cache.clear();
    this.last = NO_BLOCK;
  }

  /** A block that holds the first of these bytes. */
  #blockAt(address: Word, size: number): Block {
    const cached = typeof address === 'number' ? this.#regions.get(address) : undefined;
    return cached ?? this.#recent.get(address) ?? this.#fetched.get(address) ?? this.#load(address, size);
  }

  /** The source that has an address, and the range around it that no earlier source has anything to say about. */
  #sourceOf(address: Word): [MemorySource, Extent] {
    let start = 0;
    let end = Number.POSITIVE_INFINITY;
    for (const source of address >= 0 && address < 2 ** 64 ? this.#sources : []) {
      const coverage = source.coverageAt(address);
      start = Math.max(start, coverage.start);
      end = Math.min(end, coverage.end);
      if (coverage.has) return [source, { start, end }];
    }
    throw unreadable(address);
  }

  #load(address: Word, size: number): Block {
    const odd = this.#odd.size > 0 ? this.#odd.get(`${address}+${size}`) : undefined;
    if (odd?.length === 0) throw unreadable(address);
    if (odd) return odd;
    const [source, extent] = this.#sourceOf(address);
    if (source.remote) throw new Wait(this.#fetch(source, extent, address, size));

    const began = performance.now();
    const region = this.#denseRegion(address, extent, DENSE_BYTES.direct);
    const block =
      (region && this.#readRegion(source, region, address as number)) ??
      this.#readSmall(source, extent, address as number, size);
    this.#readingMs += performance.now() - began;
    if (this.#readingMs < READING_MS) return block;
    this.#readingMs = 0;
    throw new Wait(setImmediate());
  }

  /** The region of an address, as far as it lies within `extent`, if that is worth reading whole. */
  #denseRegion(address: Word, extent: Extent, threshold: number): Extent | undefined {
    if (typeof address !== 'number' || this.#regions.overflowed) return undefined;
    const base = address - (address % REGION_BYTES);
    const tally = this.#tallies.get(base / REGION_BYTES) ?? 0;
    // A walk that runs off the end of a cached region is going through an array.
    const isStream = tally === 0 && address - base < LINE_BYTES && this.#regions.get(base - 1) !== undefined;
    if (tally < threshold && !isStream) return undefined;
    return { start: Math.max(base, extent.start), end: Math.min(base + REGION_BYTES, extent.end) };
  }

  #tally(address: number, bytes: number): void {
    if (this.#tallies.size >= MAX_TALLIES) this.#tallies.clear();
    const region = Math.floor(address / REGION_BYTES);
    this.#tallies.set(region, (this.#tallies.get(region) ?? 0) + bytes);
  }

  #readRegion(source: MemorySource, { start, end }: Extent, address: number): Block | undefined {
    const into = this.#regions.allocate(end - start);
    return into && this.#keepRegion(start, source.read(start, into.length, () => into) as Buffer, address);
  }

  /** Undefined if the read ended before the address. The region is then left to small reads. */
  #keepRegion(start: number, bytes: Buffer, address: number): Block | undefined {
    const block = new Block(start, bytes);
    if (block.length > 0) this.#regions.add(block);
    if (address < start + block.length) return block;
    this.#tally(address, Number.NEGATIVE_INFINITY);
    return undefined;
  }

  #readSmall(source: MemorySource, extent: Extent, address: number, size: number): Block {
    const start = address - (address % LINE_BYTES);
    const stream = Math.min(2 * (this.#recent.get(start - 1)?.length ?? 0), MAX_SMALL_READ);
    const wanted = Math.max(address - start + Math.max(size, LOOK_AHEAD), stream);
    const end = Math.min(
      start + Math.ceil(wanted / LINE_BYTES) * LINE_BYTES,
      extent.end - (extent.end % LINE_BYTES),
    );
    if (start >= extent.start && end > address) {
      const bytes = source.read(start, end - start, plainBuffer) as Buffer;
      this.#tally(address, end - start);
      if (bytes.length === 0) throw unreadable(address);
      return this.#keepRecent(new Block(start, bytes));
    }
    const exact = source.read(address, Math.min(size, extent.end - address), plainBuffer) as Buffer;
    if (exact.length === 0) throw unreadable(address);
    return this.#keepOdd(address, size, exact);
  }

  /** Reads the region if it is dense, or else the page. If that fails, as in a section of a file, just these bytes. */
  async #fetch(source: MemorySource, extent: Extent, address: Word, size: number): Promise<void> {
    const region = this.#denseRegion(address, extent, DENSE_BYTES.remote);
    if (region) {
      const bytes = await source.read(region.start, region.end - region.start, plainBuffer);
      const into = this.#regions.allocate(bytes.length);
      into?.set(bytes);
      if (into && this.#keepRegion(region.start, into, address as number)) return;
    }
    const start = alignDown(address, PAGE);
    const isWithin = start >= extent.start && plus(start, PAGE) <= extent.end;
    const page = isWithin ? new Block(start, await source.read(start, PAGE, plainBuffer)) : NO_BLOCK;
    if (page.length < PAGE) {
      const wanted = Math.min(size, extent.end - Number(address));
      this.#keepOdd(address, size, await source.read(address, wanted, plainBuffer));
      return;
    }
    if (typeof address === 'number') this.#tally(address, PAGE);
    if (this.pool.reserve(this, PAGE)) this.#fetched.add(page);
    else this.#keepRecent(page);
  }

  #keepRecent(block: Block): Block {
    if (this.#recent.bytes > RECENT_BYTES) this.#recent.clear();
    this.#recent.add(block);
    return block;
  }

  #keepOdd(address: Word, size: number, bytes: Buffer): Block {
    this.#oddBytes += bytes.length + LOOK_AHEAD;
    if (this.#oddBytes > RECENT_BYTES) {
      this.#odd.clear();
      this.#oddBytes = 0;
    }
    const block = new Block(address, bytes);
    this.#odd.set(`${address}+${size}`, block);
    return block;
  }

  #join(address: Word, size: number): Block {
    const bytes = Buffer.allocUnsafe(size);
    for (let done = 0; done < size; ) {
      const from = plus(address, done);
      const block = this.#blockAt(from, size - done);
      done += block.bytes.copy(bytes, done, distance(block.start, from));
    }
    return new Block(address, bytes);
  }
}
