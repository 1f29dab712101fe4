/**
 * Large buffers outside Node's heap, for caches. The first touch of a page of memory costs more than filling it,
 * several times more in a virtual machine. So slabs are huge pages where the kernel has them, and are used again.
 */
import koffi from 'koffi';

const libc = koffi.load(null);
const mmap = libc.func(
  'intptr_t mmap(void *at, size_t size, int protection, int flags, int fd, long offset)',
);
const madvise = libc.func('int madvise(uintptr_t at, size_t size, int advice)');

const READ_AND_WRITE = 0x3;
const PRIVATE_AND_ANONYMOUS = 0x22;
const MADV_DONTNEED = 4;
const MADV_DONTFORK = 10;
const MADV_HUGEPAGE = 14;
/** From Linux 5.14 on. */
const MADV_POPULATE_WRITE = 23;

/** The size of a huge page. */
export const SLAB_BYTES = 2 ** 21;
const SLABS_PER_MAPPING = 16;
const MAX_PREFAULTING = 32;

/** Its addresses are never unmapped, so that a buffer that outlives its use cannot crash the server. */
export interface Slab {
  readonly address: number;
  readonly bytes: Buffer;
}

/** Slabs that take no memory until they are written to. */
const vacant: Slab[] = [];
let prefaulting = 0;

/** A buffer over a part of a slab. */
export function bufferAt(address: number, size: number): ArrayBuffer {
  return koffi.view(BigInt(address), size);
}

function mapMore(): void {
  const size = SLABS_PER_MAPPING * SLAB_BYTES;
  const mapped = Number(mmap(null, size + SLAB_BYTES, READ_AND_WRITE, PRIVATE_AND_ANONYMOUS, -1, 0));
  if (mapped === -1) return;
  const start = Math.ceil(mapped / SLAB_BYTES) * SLAB_BYTES;
  madvise(start, size, MADV_HUGEPAGE);
  // Otherwise starting a debugger would copy their page tables, and the next write to each page would fault.
  madvise(start, size, MADV_DONTFORK);
  for (let address = start; address < start + size; address += SLAB_BYTES) {
    vacant.push({ address, bytes: Buffer.from(bufferAt(address, SLAB_BYTES)) });
  }
}

/** Undefined if the system has no more memory to give. */
export function obtainSlab(): Slab | undefined {
  if (vacant.length === 0) mapMore();
  return vacant.pop();
}

/** Has other threads fault these slabs in, first to last. They may be used meanwhile: their content stays. */
export function prefault(slabs: readonly Slab[]): void {
  for (const { address } of slabs.slice(0, MAX_PREFAULTING - prefaulting)) {
    prefaulting++;
    madvise.async(address, SLAB_BYTES, MADV_POPULATE_WRITE, () => prefaulting--);
  }
}

/** Gives its memory back to the system at once, with no wait for a garbage collection. */
export function releaseSlab(slab: Slab): void {
  madvise(slab.address, SLAB_BYTES, MADV_DONTNEED);
  vacant.push(slab);
}
