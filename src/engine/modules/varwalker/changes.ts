/**
 * The changed flag. A node is known by a 60-bit hash of its root and path, in two halves, and its value by a
 * 32-bit digest, so each remembered node costs 12 bytes whatever it holds.
 */
import { setImmediate } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import type { Datum, Description, StopNumber } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { bytePieces, textPieces } from '../../../models/walk/long-values.js';
import { mix, mixText } from '../../walking/hashing.js';

const NODES_PER_WALK = 2 ** 17;
const NODES_PER_STOP = 2 ** 18;
const WALKS_PER_STOP = 1024;
/** Longer text is quicker through zlib than by a loop. */
const SHORT_TEXT = 128;
const DIGEST_SLICE_MS = 3;
const ENTRY = 3;
/** Keeps a half within V8's small integers, which need no allocation. */
const HALF = 2 ** 30 - 1;

export function firstHalf(parent: number, position: number): number {
  return mix(parent, position + 1) & HALF;
}

export function secondHalf(parent: number, first: number): number {
  return (Math.imul(parent, 0x2c1b3c6d) + (first >>> 3) + (parent >>> 11)) & HALF;
}

const double = new Float64Array(1);
const doubleHalves = new Int32Array(double.buffer);

function digestOf(value: Datum): number {
  if (typeof value !== 'number') return value === undefined ? 0 : digestOfOther(value);
  double[0] = value;
  return Math.imul(doubleHalves[0] as number, 0x9e3779b1) ^ (doubleHalves[1] as number) ^ 1;
}

function digestOfOther(value: Exclude<Datum, number | undefined>): number {
  if (ArrayBuffer.isView(value)) return crc32(value, 1) | 0;
  const text = String(value);
  return text.length > SHORT_TEXT ? crc32(text) | 0 : mixText(1, text);
}

/** The previous stop's nodes, for look-up. */
class Index {
  readonly #slots: Int32Array;
  readonly #mask: number;

  constructor(journals: readonly Journal[]) {
    const count = journals.reduce((sum, journal) => sum + journal.count, 0);
    this.#mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
    const slots = new Int32Array((this.#mask + 1) * ENTRY);
    this.#slots = slots;
    for (const { entries, count } of journals) {
      for (let from = 0; from < count * ENTRY; from += ENTRY) {
        const at = this.#find(entries[from] as number, entries[from + 1] as number);
        slots[at] = ~(entries[from] as number);
        slots[at + 1] = entries[from + 1] as number;
        slots[at + 2] = entries[from + 2] as number;
      }
    }
  }

  differs(first: number, second: number, digest: number): boolean {
    const at = this.#find(first, second);
    return this.#slots[at] !== 0 && this.#slots[at + 2] !== digest;
  }

  /** A slot holds the first half inverted, so that 0 means free. */
  #find(first: number, second: number): number {
    const slots = this.#slots;
    for (let slot = first & this.#mask; ; slot = (slot + 1) & this.#mask) {
      const at = slot * ENTRY;
      if (slots[at] === 0 || (slots[at] === ~first && slots[at + 1] === second)) return at;
    }
  }
}

/** One walk's part: it compares nodes with the previous stop and notes them for the next. */
export class Journal {
  entries = new Int32Array(256 * ENTRY);
  count = 0;
  #ahead: { shown: Description; digest: number } | undefined;

  constructor(private readonly previous: Index | undefined) {}

  /** Prepares `note` for a long value, without holding up the event loop. */
  async digestAhead(shown: Description): Promise<void> {
    const isText = shown.valueType === 's';
    let digest = isText ? 0 : 1;
    let pauseAt = performance.now() + DIGEST_SLICE_MS;
    for (const piece of isText ? textPieces(shown) : bytePieces(shown)) {
      digest = crc32(piece, digest);
      if (performance.now() < pauseAt) continue;
      await setImmediate();
      pauseAt = performance.now() + DIGEST_SLICE_MS;
    }
    this.#ahead = { shown, digest: digest | 0 };
  }

  /** Returns the changed flag, or 0. */
  note(first: number, second: number, shown: Description): number {
    const { value } = shown;
    if (value === undefined) return 0;
    // Text that was cut is comparable only with text that was cut at the same length.
    const place = shown.flags & NodeFlag.truncated ? firstHalf(second, lengthOf(value)) : second;
    const digest = shown === this.#ahead?.shown ? this.#ahead.digest : digestOf(value);
    this.#ahead = undefined;
    if (this.count < NODES_PER_WALK) {
      const at = this.count++ * ENTRY;
      if (at === this.entries.length) this.#grow();
      this.entries[at] = first;
      this.entries[at + 1] = place;
      this.entries[at + 2] = digest;
    }
    return this.previous?.differs(first, place, digest) ? NodeFlag.changed : 0;
  }

  #grow(): void {
    const grown = new Int32Array(Math.min(8 * this.entries.length, NODES_PER_WALK * ENTRY));
    grown.set(this.entries);
    this.entries = grown;
  }
}

function lengthOf(value: Datum): number {
  return typeof value === 'string' || ArrayBuffer.isView(value) ? value.length : 0;
}

/** What a session's walks saw at this stop and the one before. */
export class Changes {
  #stop: StopNumber | undefined;
  #journals: Journal[] = [];
  #previous: Index | undefined;

  open(stop: StopNumber): Journal {
    if (stop.run !== this.#stop?.run || stop.stop !== this.#stop.stop) {
      this.#previous = stop.run === this.#stop?.run ? new Index(this.#journals) : undefined;
      this.#journals = [];
      this.#stop = stop;
    }
    this.#makeRoom();
    const journal = new Journal(this.#previous);
    this.#journals.push(journal);
    return journal;
  }

  /** Forgets the largest walks first: the small ones are what a person is looking at. */
  #makeRoom(): void {
    const journals = this.#journals;
    if (journals.length >= WALKS_PER_STOP) journals.shift();
    let total = journals.reduce((sum, journal) => sum + journal.count, 0);
    while (total > NODES_PER_STOP) {
      const largest = journals.reduce((one, other) => (other.count > one.count ? other : one));
      journals.splice(journals.indexOf(largest), 1);
      total -= largest.count;
    }
  }
}
