/** What a logpoint or a capture point does at a hit, while its engine holds the program. */
import { VarwalkError } from '../../models/errors.js';
import type { BreakpointChange, BreakpointRequest } from '../../models/interfaces/debugger/breakpoints.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { IVarListWalker, IVarWalker, type WalkerMembers } from '../../models/interfaces/var-walker.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import type { DynmodContext } from '../dynmods/dynmod.js';
import { fillLogTemplate, parseLogTemplate } from './log-template.js';

let captures = 0;

/** Whether the point never stops the program. */
export function isPassive({ log, countOnly, capture }: BreakpointRequest): boolean {
  return Boolean(log || countOnly || capture);
}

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

/** Settles when the events are out and the sockets have room for more. */
export async function performHitActions(
  context: DynmodContext,
  { log, capture }: BreakpointRequest,
  hit: { breakpoint: number; hit: number; threadId: number },
  evaluate: (expression: string) => Promise<string>,
): Promise<void> {
  const about = { ...hit, time: new Date().toISOString() };
  if (log)
    context.events.emit(IDebugger, 'breakpoint.log', {
      ...about,
      text: await fillLogTemplate(log, evaluate),
    });
  if (capture) {
    const walker = walkerFor(context, capture);
    const walk = `capture-${hit.breakpoint}-${++captures}`;
    context.events.emit(IDebugger, 'breakpoint.capture', { ...about, walk });
    await walker.sendWalk({ ...capture, id: walk });
  }
  await context.events.congestion();
}
