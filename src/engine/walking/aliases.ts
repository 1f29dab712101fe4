import type { Value } from '../../models/interfaces/value-source.js';
import { dropBuffer, takeBuffer } from '../system/spare-buffers.js';
import { mix } from './hashing.js';

/** Many small tables, so that growing one never holds up the event loop. */
const SHARD_BITS = 5;
const FIRST_SLOTS = 64;
/** A slot is the two halves of an address, a type's identity and a node's id, which is 0 while it is free. */
const SLOT = 4;

/** The objects that a walk has shown, by address and type. */
export class Aliases {
  readonly #shards: (Int32Array | undefined)[] = new Array(2 ** SHARD_BITS).fill(undefined);
  readonly #counts = new Int32Array(2 ** SHARD_BITS);

  /** The node from the id `since` on that showed this object, or 0. If there is none, a nonzero `id` becomes it. */
  claim({ address, identity }: Value, id: number, since: number): number {
    if (identity === 0 || address === 0 || address === 0n) return 0;
    const low = typeof address === 'number' ? address | 0 : Number(BigInt.asIntN(32, address));
    const high = (typeof address === 'number' ? address / 2 ** 32 : Number(address >> 32n)) | 0;
    const hash = hashOf(low, high, identity);
    const shard = hash >>> (32 - SHARD_BITS);
    const table = this.#shards[shard] ?? this.#grow(shard);
    const at = slotOf(table, hash, low, high, identity);
    const known = table[at + 3] as number;
    if (known >= since) return known;
    if (id === 0) return 0;
    table[at] = low;
    table[at + 1] = high;
    table[at + 2] = identity;
    table[at + 3] = id;
    if (known !== 0) return 0;
    const count = (this.#counts[shard] as number) + 1;
    this.#counts[shard] = count;
    if (count * SLOT * 4 > table.length * 3) this.#grow(shard);
    return 0;
  }

  /** Forgets every object, and leaves its tables to the next walk. */
  clear(): void {
    for (const table of this.#shards) if (table) dropBuffer(table);
    this.#shards.fill(undefined);
    this.#counts.fill(0);
  }

  #grow(shard: number): Int32Array {
    const old = this.#shards[shard];
    const length = old ? 2 * old.length : FIRST_SLOTS * SLOT;
    const table = new Int32Array(takeBuffer(4 * length), 0, length).fill(0);
    for (let from = 0; old && from < old.length; from += SLOT) {
      if (old[from + 3] === 0) continue;
      const low = old[from] as number;
      const high = old[from + 1] as number;
      const identity = old[from + 2] as number;
      const at = slotOf(table, hashOf(low, high, identity), low, high, identity);
      for (let part = 0; part < SLOT; part++) table[at + part] = old[from + part] as number;
    }
    if (old) dropBuffer(old);
    this.#shards[shard] = table;
    return table;
  }
}

function hashOf(low: number, high: number, identity: number): number {
  return mix(low, Math.imul(high, 31) + Math.imul(identity, 0x2545f491));
}

/** The slot that holds this object, or the free one where it belongs. */
function slotOf(table: Int32Array, hash: number, low: number, high: number, identity: number): number {
  const mask = table.length - 1;
  let at = (hash << 2) & mask;
  while (table[at + 3] !== 0 && (table[at] !== low || table[at + 1] !== high || table[at + 2] !== identity)) {
    at = (at + SLOT) & mask;
  }
  return at;
}
