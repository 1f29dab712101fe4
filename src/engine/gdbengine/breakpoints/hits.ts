/** What happens at a logpoint, a count-only point or a capture point, while GDB holds the program. */
import { messageOf, VarwalkError } from '../../../models/errors.js';
import type { BreakpointChange } from '../../../models/interfaces/debugger/breakpoints.js';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import { IVarListWalker, IVarWalker, type WalkerMembers } from '../../../models/interfaces/var-walker.js';
import type { WalkSpec } from '../../../models/interfaces/walk-request.js';
import { SESSION_STATES } from '../../../models/status.js';
import { fillLogTemplate, parseLogTemplate } from '../../debuggers/log-template.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { evaluate } from '../inspection.js';
import type { Parts } from '../parts.js';
import type { Point } from './point.js';
import type { BreakpointTable } from './table.js';

function walkerFor(context: DynmodContext, capture: WalkSpec): Pick<WalkerMembers, 'sendWalk'> {
  return capture.expression === undefined ? context.lookup(IVarListWalker) : context.lookup(IVarWalker);
}

/** Throws now for what would fail at every hit. */
export function checkHitActions(context: DynmodContext, { log, capture }: BreakpointChange): void {
  if (log) parseLogTemplate(log);
  if (!capture) return;
  if (
    [capture.expression, capture.expressions, capture.scope].filter((root) => root !== undefined).length !== 1
  ) {
    throw new VarwalkError(
      'invalid_request',
      '"capture" needs one of "expression", "expressions" and "scope".',
    );
  }
  walkerFor(context, capture);
}

export function handleHits(parts: Parts, table: BreakpointTable): void {
  const { context, halts, board } = parts;
  const spent = new WeakSet<Point>();
  let captures = 0;

  async function act(point: Point, threadId: number): Promise<void> {
    const { log, capture } = point.request;
    const hit = { breakpoint: point.id, hit: point.hits, threadId, time: new Date().toISOString() };
    if (log) {
      const text = await fillLogTemplate(
        log,
        async (expression) => (await evaluate(parts, { expression, threadId })).value,
      );
      context.events.emit(IDebugger, 'breakpoint.log', { ...hit, text });
    }
    if (capture) {
      const walker = walkerFor(context, capture);
      const walk = `capture-${point.id}-${++captures}`;
      context.events.emit(IDebugger, 'breakpoint.capture', { ...hit, walk });
      await walker.sendWalk({ ...capture, id: walk });
    }
    await context.events.congestion();
  }

  parts.gdb.onHit = async (id, threadId) => {
    const point = table.find(id);
    if (!point || spent.has(point)) return;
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
    if (temporary) {
      spent.add(point);
      // GDB reads no command until this hit is over. The point may be gone by then.
      parts.inTurn('delete', SESSION_STATES, () => table.delete(id)).catch(() => {});
    }
  };
}
