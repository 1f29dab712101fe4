import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Fault, Wait } from '../../../../src/engine/values/faults.js';
import { CachePool } from '../../../../src/engine/values/memory/cache-pool.js';
import type { Memory } from '../../../../src/engine/values/memory/memory.js';
import { fuzzRuns } from '../../../support/fuzz.js';
import { memoryOf, sourceOf } from '../bytes.js';

const MIB = 2 ** 20;
const BASE = 0x5555_0000_0000;
const HEAP = Buffer.from(
  Uint32Array.from({ length: 4 * MIB }, (_, index) => Math.imul(index, 0x9e3779b1)).buffer,
);

/** Undefined if they cannot be read. */
async function bytesAt(memory: Memory, address: number, size: number): Promise<Buffer | undefined> {
  for (;;) {
    try {
      const block = memory.find(address, size);
      const offset = address - Number(block.start);
      return block.bytes.subarray(offset, offset + size);
    } catch (thrown) {
      if (thrown instanceof Fault) return undefined;
      if (!(thrown instanceof Wait)) throw thrown;
      await thrown.until;
    }
  }
}

/** Visits 40,000 places of the heap, in the same random order each time. Gives how many were wrong. */
async function scatter(memory: Memory, heap = HEAP): Promise<number> {
  let wrong = 0;
  for (let step = 0; step < 40_000; step++) {
    const at = (Math.imul(step, 0x2545f491) >>> 0) % (heap.length - 8);
    if (
      (await bytesAt(memory, BASE + at, 8))?.readDoubleLE(0).toString() !== heap.readDoubleLE(at).toString()
    )
      wrong++;
  }
  return wrong;
}

test('any run of bytes reads as it is in its sources, whatever their edges and the room in the cache', async () => {
  const edge = fc.oneof(
    fc.nat(MIB),
    fc.nat(256).map((page) => page * 4096),
  );
  const read = fc.record({
    near: fc.nat(3),
    by: fc.integer({ min: -70_000, max: 70_000 }),
    size: fc.oneof(fc.integer({ min: 1, max: 16 }), fc.integer({ min: 1, max: 65_536 })),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(edge, { minLength: 4, maxLength: 4 }),
      fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }),
      fc.constantFrom(0, 200_000, 8 * MIB),
      fc.array(read, { minLength: 60, maxLength: 200 }),
      async (edges, remote, limit, reads) => {
        edges.sort((a, b) => a - b);
        const sources = remote.map((one, at) =>
          sourceOf(BASE + edges[at]!, HEAP.subarray(edges[at], edges[at + 1]), one),
        );
        const pool = new CachePool(limit);
        const memory = await memoryOf(sources, pool);
        for (const { near, by, size } of reads) {
          const at = edges[near]! + by;
          const right = at >= edges[0]! && at + size <= edges[3]! ? HEAP.subarray(at, at + size) : undefined;
          const copied = await memory.copy(BASE + at, size).catch(() => undefined);
          for (const got of [await bytesAt(memory, BASE + at, size), copied]) {
            expect(right ? got?.equals(right) : got === undefined, `${size} at ${at}`).toBe(true);
          }
        }
        expect(pool.bytes).toBeLessThanOrEqual(limit);
        memory.evict();
      },
    ),
    fuzzRuns(60),
  );
});

test.each([false, true])(
  'a working set that fits is read once, in few reads (remote: %s)',
  async (remote) => {
    const source = sourceOf(BASE, HEAP, remote);
    const memory = await memoryOf([source]);
    expect(await scatter(memory)).toBe(0);
    const { reads } = source;
    expect(reads).toBeLessThan(remote ? 1000 : 4000);
    expect(await scatter(memory)).toBe(0);
    expect(source.reads).toBe(reads);
  },
);

test('a few objects in a large heap take no cache', async () => {
  const pool = new CachePool(64 * MIB);
  const memory = await memoryOf([sourceOf(BASE, HEAP)], pool);
  for (let at = 1000; at < HEAP.length; at += 30_000) await bytesAt(memory, BASE + at, 8);
  expect(pool.bytes).toBe(0);
});

test('caches share one bound, and take room only from those that no walk is reading', async () => {
  const pool = new CachePool(20 * MIB);
  const other = Buffer.from(HEAP).reverse();
  let firstInUse = true;
  const sources = [sourceOf(BASE, HEAP), sourceOf(BASE, other)] as const;
  const first = await memoryOf([sources[0]], pool, () => firstInUse);
  const second = await memoryOf([sources[1]], pool);
  expect([await scatter(first), await scatter(second, other)]).toEqual([0, 0]);
  const { reads } = sources[0];
  expect(await scatter(first)).toBe(0);
  expect(sources[0].reads).toBe(reads);

  firstInUse = false;
  second.prepare();
  sources[1].reads = 0;
  expect(await scatter(second, other)).toBe(0);
  expect(sources[1].reads).toBeLessThan(4000);
  expect(await scatter(first)).toBe(0);
  expect(pool.bytes).toBeLessThanOrEqual(20 * MIB);
});
