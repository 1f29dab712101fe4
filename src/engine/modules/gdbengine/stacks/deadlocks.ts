import type { Wait } from '../../../../models/stacks.js';

/**
 * The cycles of threads that wait for each other with no time limit, each from its lowest id on. A thread
 * that waits for a member of a cycle is stuck as well, but is not in it.
 */
export function findDeadlocks(waits: readonly Wait[]): number[][] {
  const awaited = new Map(waits.flatMap(({ threadId, owner, timed }) => (timed ? [] : [[threadId, owner]])));
  const visited = new Set<number>();
  const cycles: number[][] = [];
  for (const start of awaited.keys()) {
    const path: number[] = [];
    let thread: number | undefined = start;
    for (; thread !== undefined && !visited.has(thread); thread = awaited.get(thread)) {
      visited.add(thread);
      path.push(thread);
    }
    if (thread === undefined || !path.includes(thread)) continue;
    const cycle = path.slice(path.indexOf(thread));
    const lowest = cycle.indexOf(Math.min(...cycle));
    cycles.push([...cycle.slice(lowest), ...cycle.slice(0, lowest)]);
  }
  return cycles.sort(([a = 0], [b = 0]) => a - b);
}
