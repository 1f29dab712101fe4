import { getHeapStatistics } from 'node:v8';

/** Whether a walk must give up, so that the server does not run out of heap. */
export function isShortOfMemory(): boolean {
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory > 0.75 * heap.heap_size_limit;
}
