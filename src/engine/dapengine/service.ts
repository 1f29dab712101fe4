/** IDebugger on a debug adapter: each method, and the part that answers it. */
import type { Service } from '../../models/interface.js';
import type { IDebugger } from '../../models/interfaces/debugger/index.js';
import { UNLESS_FAILED, WITH_PROCESS, WITH_TARGET } from '../../models/interfaces/debugger/place.js';
import { SESSION_STATES } from '../../models/status.js';
import { checkHitActions } from '../debuggers/hit-actions.js';
import { checkBreakpointRequest } from '../debuggers/location.js';
import { BreakpointTable } from './breakpoints/table.js';
import { Census } from './census.js';
import { Execution } from './execution.js';
import { inspection } from './inspection.js';
import type { Link } from './link.js';
import { machine } from './machine.js';
import type { Parts } from './parts.js';
import { RunControl } from './run-control.js';
import { Signals } from './signals.js';
import { Sources } from './sources.js';
import type { Stacks } from './stacks.js';
import { Targets } from './targets.js';

export function createDebugger(parts: Parts, stacks: Stacks): Service<typeof IDebugger> {
  const { board, context } = parts;
  const breakpoints = new BreakpointTable(parts, stacks);
  const control = new RunControl(parts, stacks, breakpoints, new Census(parts));
  const targets = new Targets(parts, stacks, breakpoints, control);
  const signals = new Signals(parts, control, targets);
  const execution = new Execution(parts, stacks, breakpoints, control, targets, signals);
  const withTarget = (what: string): Promise<Link> => parts.inTurn(what, WITH_TARGET, () => targets.link());
  const sources = new Sources(parts, stacks, withTarget);

  return {
    capabilities: parts.capabilities,
    setTarget: (target) => parts.inTurn('setTarget', SESSION_STATES, () => targets.set(target)),
    clearTarget: () => parts.inTurn('clearTarget', UNLESS_FAILED, () => targets.clear()),
    detach: () =>
      parts.inTurn('detach', WITH_PROCESS, async () => {
        await targets.clear(true);
        return board.status;
      }),

    addBreakpoint: (request) => {
      checkBreakpointRequest(request);
      breakpoints.checkKind(request);
      checkHitActions(context, request);
      return parts.inTurn('addBreakpoint', WITH_TARGET, async () =>
        breakpoints.add(await targets.link(), request),
      );
    },
    listBreakpoints: () => ({ items: breakpoints.list() }),
    getBreakpoint: ({ breakpoint }) => breakpoints.get(breakpoint).describe(),
    changeBreakpoint: ({ breakpoint: id, ...change }) => {
      checkHitActions(context, change);
      return parts.inTurn('changeBreakpoint', SESSION_STATES, () => breakpoints.change(id, change));
    },
    deleteBreakpoint: ({ breakpoint: id }) =>
      parts.inTurn('deleteBreakpoint', SESSION_STATES, () => breakpoints.delete(id)),

    exec: (request, call) => execution.exec(request, call),
    ...signals.methods,
    ...inspection(parts, stacks, withTarget),
    ...machine(parts, stacks, control, sources, withTarget),
    ...sources.methods,
    ...parts.terminal.methods,
  };
}
