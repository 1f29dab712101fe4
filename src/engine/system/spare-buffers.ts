/**
 * Buffers that a walk needs only for a moment: messages and tables. They are cut from slabs and used again. Node's
 * own would cost a page fault for every 4 KiB, when new and again after each start of a debugger.
 */
import { bufferAt, obtainSlab, SLAB_BYTES } from './slabs.js';

/** Smaller ones are cheap to make. */
const SMALLEST = 2 ** 14;
const LARGEST = SLAB_BYTES / 4;
/** When these are used up, further buffers are ordinary ones. */
const MAX_SLABS = 16;

/** By size, which is a power of two. */
const spare = new Map<number, ArrayBuffer[]>();
/** How many hold each buffer that was cut from a slab. */
const holders = new WeakMap<ArrayBufferLike, number>();
/** A buffer that was never let go comes back once it has been collected. */
const lost = new FinalizationRegistry<{ address: number; size: number }>(({ address, size }) =>
  cut(address, size),
);
let slabs = 0;

function cut(address: number, size: number): void {
  const buffer = bufferAt(address, size);
  lost.register(buffer, { address, size });
  spare.get(size)?.push(buffer);
}

/** A buffer of at least this size, with any content, and one holder. */
export function takeBuffer(bytes: number): ArrayBuffer {
  if (bytes < SMALLEST || bytes > LARGEST) return new ArrayBuffer(bytes);
  const size = 2 ** Math.ceil(Math.log2(bytes));
  const sameSize = spare.get(size) ?? [];
  const slab = sameSize.length === 0 && slabs < MAX_SLABS ? obtainSlab() : undefined;
  if (slab) {
    slabs++;
    spare.set(size, sameSize);
    for (let at = 0; at < SLAB_BYTES; at += size) cut(slab.address + at, size);
  }
  const buffer = sameSize.pop();
  if (buffer) holders.set(buffer, 1);
  return buffer ?? new ArrayBuffer(bytes);
}

/** Adds a holder. Like `dropBuffer`, it ignores an ordinary buffer. */
export function holdBuffer({ buffer }: ArrayBufferView): void {
  const count = holders.get(buffer);
  if (count) holders.set(buffer, count + 1);
}

/** Takes a holder away. After the last, the buffer may be given to anyone. */
export function dropBuffer({ buffer }: ArrayBufferView): void {
  const count = holders.get(buffer);
  if (!count) return;
  holders.set(buffer, count - 1);
  if (count === 1) spare.get(buffer.byteLength)?.push(buffer as ArrayBuffer);
}
