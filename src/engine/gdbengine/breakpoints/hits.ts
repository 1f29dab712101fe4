import { messageOf } from '../../../models/errors.js';
import { performHitActions } from '../../debuggers/hit-actions.js';
import { evaluate } from '../inspection.js';
import type { Parts } from '../parts.js';
import type { Point } from './point.js';
import type { BreakpointTable } from './table.js';

/** Counts the hits of points that never stop, and acts on them while GDB holds the program. */
export function handleHits(parts: Parts, table: BreakpointTable): void {
  const { context, halts, board } = parts;

  function act({ id, hits, request }: Point, threadId: number): Promise<void> {
    const text = async (expression: string): Promise<string> =>
      (await evaluate(parts, { expression, threadId })).value;
    return performHitActions(context, request, { breakpoint: id, hit: hits, threadId }, text);
  }

  parts.gdb.onHit = async (id, threadId) => {
    const point = table.points.get(id);
    if (!point) return;
    point.hits += 1;
    table.touched(point);
    const { ignoreCount = 0, temporary, log, capture } = point.request;
    if (ignoreCount > 0) {
      point.request = { ...point.request, ignoreCount: ignoreCount - 1 };
      return;
    }
    if (log || capture) {
      parts.terminal.flush();
      await halts
        .duringHit(threadId, () => act(point, threadId))
        .catch((error) => board.warn(`Breakpoint ${id} could not capture. ${messageOf(error)}`));
    }
    if (temporary) table.retire(point);
  };
}
