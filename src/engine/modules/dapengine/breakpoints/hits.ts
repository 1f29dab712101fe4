/** Decides what a stop at a breakpoint means. Counting, logging and capturing happen here, for every adapter. */
import { realpath } from 'node:fs/promises';
import { messageOf } from '../../../../models/errors.js';
import type { Frame, Stop } from '../../../../models/status.js';
import { isPassive, performHitActions } from '../../../debuggers/hit-actions.js';
import type { AdapterSession } from '../adapter-session.js';
import type { Engine } from '../engine.js';
import { evaluateText, holds, stillHolds } from '../expressions.js';
import { Refusal } from '../protocol/connection.js';
import type { Cause } from '../protocol/operations.js';
import type { Point } from './point.js';
import type { BreakpointTable } from './table.js';

type Verdict = Pick<Stop, 'reason' | 'breakpoint' | 'description' | 'conditionError'>;

async function sameFile(one = '', other = ''): Promise<boolean> {
  if (one === other) return true;
  const [first, second] = await Promise.all([one, other].map((path) => realpath(path).catch(() => path)));
  return first === second;
}

/** By the adapter's ids, or where it gives none, by place. */
async function pointsAt(table: BreakpointTable, cause: Cause, frame: Frame): Promise<Point[]> {
  const { ids, caught, atFunction } = cause;
  const found: Point[] = [];
  for (const point of table.active) {
    const { request, handle, locations } = point;
    let here: boolean;
    if (request.catch) here = request.catch === caught;
    else if (ids?.length) here = handle !== undefined && ids.includes(handle);
    else if (cause.reason !== 'breakpoint') here = false;
    else if (atFunction) here = request.function !== undefined && request.function === frame.function;
    else here = locations[0]?.line === frame.line && (await sameFile(locations[0]?.file, frame.file));
    if (here) found.push(point);
  }
  return found;
}

/** Why the program is to stay stopped for this thread; undefined if it is to go on. */
export async function judgeHit(
  engine: Engine,
  table: BreakpointTable,
  dap: AdapterSession,
  cause: Cause,
  frame: Frame & { id?: number },
): Promise<Verdict | undefined> {
  const { threadId } = cause;
  const points = await pointsAt(table, cause, frame);
  // The program may also stop itself, as with Python's `breakpoint()`.
  if (points.length === 0) return table.lostOne ? undefined : { reason: cause.reason };
  let verdict: Verdict | undefined;
  for (const point of points) {
    const { condition, ignoreCount = 0, temporary, log, capture, readOnlyCondition } = point.request;
    const reason = point.waypoint ?? (point.request.catch ? 'catchpoint' : 'breakpoint');
    const stop: Verdict = { reason, breakpoint: point.waypoint ? undefined : point.id };
    if (condition) {
      const tested = point.tested && points.length === 1;
      const outcome = await (tested
        ? stillHolds(dap, condition, frame.id)
        : holds(dap, condition, frame.id, readOnlyCondition)
      ).catch((error) => (error instanceof Refusal ? error.said : messageOf(error)));
      if (typeof outcome === 'string') {
        verdict ??= { ...stop, description: `Its condition failed. ${outcome}`, conditionError: outcome };
      }
      if (outcome !== true) continue;
    }
    point.hits += 1;
    if (!point.waypoint) table.touched(point);
    if (ignoreCount > 0) {
      point.request = { ...point.request, ignoreCount: ignoreCount - 1 };
      continue;
    }
    if (!isPassive(point.request)) verdict ??= stop;
    if (log || capture) {
      engine.terminal.flush();
      const hit = { breakpoint: point.id, hit: point.hits, threadId };
      const evaluate = async (expression: string): Promise<string> =>
        (await evaluateText(dap, expression, frame.id)).value;
      await engine.suspensions
        .duringHit(threadId, () => performHitActions(engine.context, point.request, hit, evaluate))
        .catch((error) => engine.board.warn(`Breakpoint ${point.id} could not capture. ${messageOf(error)}`));
    }
    if (temporary) await table.delete(point.id);
  }
  return verdict;
}
