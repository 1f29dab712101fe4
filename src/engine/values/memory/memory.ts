import { setImmediate } from 'node:timers/promises';
import type { Word } from '../../../models/interfaces/value-source.js';
import { unreadable, Wait } from '../faults.js';
import { distance, plus } from './addresses.js';
import { Block, NO_BLOCK } from './block.js';
import { LocalProcess } from './local-process.js';

const PAGE = 4096;
/** Reads double in size, up to this, while each is next to a recent one. */
const MAX_WINDOW = 2 ** 18;
const RECENT_READS = 4;
const CACHE_BYTES = 2 ** 23;
const MAX_ODD_READS = 2 ** 16;
/** The most that `find` is asked for. Longer runs go through `copy`. */
export const MAX_FIND = 2 ** 16;
const COPY_PIECE = 2 ** 20;

function pageOf(address: Word): number {
  return typeof address === 'number' ? Math.floor(address / PAGE) : Number(address >> 12n);
}

export interface DebuggerMemory {
  readExactly(address: Word, size: number): Promise<Buffer>;
  readAround(address: Word, size: number, window: number): Promise<Block>;
}

/** The program's memory while it does not change. */
export class Memory {
  /** Settles once it is known whether the process can be read directly. */
  readonly ready: Promise<void>;
  /** The block that `find` gave last, which likely holds the next value too. */
  last = NO_BLOCK;
  readonly #pages = new Map<number, Block>();
  /** Reads in pages that cannot be read as a whole, by address and size. An empty block means unreadable. */
  readonly #odd = new Map<string, Block>();
  #process: LocalProcess | undefined;
  #cached = 0;
  /** The latest reads. A walk often moves through a few regions at once. */
  readonly #recent: Block[] = [];
  #closed = false;

  constructor(
    private readonly source: DebuggerMemory,
    localPid: number | undefined,
  ) {
    this.ready = localPid === undefined ? Promise.resolve() : this.#attach(localPid);
  }

  /** A block that holds all these bytes. Throws a `Wait` or a `Fault`. */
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
    for (let done = 0; done < size; done += COPY_PIECE) {
      const from = plus(address, done);
      const piece = bytes.subarray(done, done + COPY_PIECE);
      if (this.#readDirectly(from, piece)) {
        if (done + COPY_PIECE < size) await setImmediate();
        continue;
      }
      const answer = await this.source.readExactly(from, piece.length);
      if (answer.length < piece.length) throw unreadable(from);
      piece.set(answer);
    }
    return bytes;
  }

  close(): void {
    this.#closed = true;
    this.#process?.close();
    this.#process = undefined;
    this.#forget();
  }

  async #attach(pid: number): Promise<void> {
    this.#process = await LocalProcess.open(pid);
    if (this.#closed) this.close();
  }

  #readDirectly(address: Word, into: Buffer): boolean {
    if (typeof address !== 'number') return false;
    const mapping = this.#process?.mappingAt(address);
    return !!mapping?.direct && address + into.length <= mapping.end && !!this.#process?.read(address, into);
  }

  /** A block that holds the first of these bytes. */
  #blockAt(address: Word, size: number): Block {
    const page = pageOf(address);
    const known = this.#pages.get(page);
    if (known) return known;
    const key = `${address}+${size}`;
    const odd = this.#odd.get(key);
    if (odd?.length) return odd;
    if (odd || address < 0 || address >= 2 ** 64) throw unreadable(address);

    const window = this.#windowFor(address);
    // GDB strips the tag from a tagged pointer, so the mappings cannot judge one.
    if (this.#process && typeof address === 'number') {
      const mapping = this.#process.mappingAt(address);
      if (!mapping) throw unreadable(address);
      const aligned = address - (address % window);
      const start = Math.max(aligned, mapping.start);
      const bytes = mapping.direct && Buffer.allocUnsafeSlow(Math.min(aligned + window, mapping.end) - start);
      if (bytes && this.#process.read(start, bytes)) return this.#keep(new Block(start, bytes));
    }
    throw new Wait(this.#fetch(address, size, window, key));
  }

  #windowFor(address: Word): number {
    for (const { start, length } of this.#recent) {
      const offset = distance(start, address);
      if (offset >= -PAGE && offset < length + PAGE)
        return Math.min(2 ** Math.ceil(Math.log2(2 * length)), MAX_WINDOW);
    }
    return PAGE;
  }

  async #fetch(address: Word, size: number, window: number, key: string): Promise<void> {
    const block = await this.source.readAround(address, size, window);
    const { bytes } = block;
    const start = BigInt(block.start);
    if (bytes.length > 0 && bytes.length % PAGE === 0 && start % BigInt(PAGE) === 0n) {
      this.#keep(block);
      return;
    }
    if (this.#odd.size >= MAX_ODD_READS) this.#odd.clear();
    this.#odd.set(key, block);
  }

  #keep(block: Block): Block {
    if (this.#cached > CACHE_BYTES) this.#forget();
    this.#cached += block.length;
    const first = pageOf(block.start);
    for (let page = 0; page < block.length / PAGE; page++) this.#pages.set(first + page, block);
    if (this.#recent.unshift(block) > RECENT_READS) this.#recent.pop();
    return block;
  }

  #forget(): void {
    this.#pages.clear();
    this.#recent.length = 0;
    this.last = NO_BLOCK;
    this.#cached = 0;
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
