import { messageOf } from '../../../../models/errors.js';
import { performHitActions } from '../../../debuggers/hit-actions.js';
import type { Engine } from '../engine.js';
import { evaluate } from '../inspection/inspection.js';
import { answerTest } from '../values/lookups.js';
import type { Point } from './point.js';
import type { BreakpointTable } from './table.js';

/** Counts the hits of points that never stop, and acts on them while GDB holds the program. */
export function handleHits(engine: Engine, table: BreakpointTable): void {
  const { context, suspensions, board } = engine;

  function act({ id, hits, request }: Point, threadId: number): Promise<void> {
    const text = async (expression: string): Promise<string> =>
      (await evaluate(engine, { expression, threadId })).value;
    return performHitActions(context, request, { breakpoint: id, hit: hits, threadId }, text);
  }

  engine.gdb.onHit = async (id, threadId) => {
    const point = table.points.get(Math.abs(id));
    if (!point) return;
    // A negative id is no hit yet, and asks for the lookups in the point's condition.
    if (id < 0) {
      const answer = (): Promise<void> => answerTest(engine, point.request.condition ?? '1', threadId);
      return suspensions.duringHit(threadId, answer).catch(() => {});
    }
    point.hits += 1;
    table.touched(point);
    const { ignoreCount = 0, temporary, log, capture } = point.request;
    if (ignoreCount > 0) {
      point.request = { ...point.request, ignoreCount: ignoreCount - 1 };
      return;
    }
    if (log || capture) {
      engine.terminal.flush();
      await suspensions
        .duringHit(threadId, () => act(point, threadId))
        .catch((error) => board.warn(`Breakpoint ${id} could not capture. ${messageOf(error)}`));
    }
    if (temporary) table.retire(point);
  };
}
