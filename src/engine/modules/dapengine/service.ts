/** IDebugger on a debug adapter: each method, and the part that answers it. */
import type { Service } from '../../../models/interface.js';
import type { IDebugger } from '../../../models/interfaces/debugger/index.js';
import { UNLESS_FAILED, WITH_PROCESS, WITH_TARGET } from '../../../models/interfaces/debugger/place.js';
import { SESSION_STATES } from '../../../models/status.js';
import { checkHitActions } from '../../debuggers/hit-actions.js';
import { checkBreakpointRequest } from '../../debuggers/location.js';
import type { AdapterSession } from './adapter-session.js';
import { BreakpointTable } from './breakpoints/table.js';
import type { Engine } from './engine.js';
import { Execution } from './execution.js';
import { inspection } from './inspection.js';
import { machine } from './machine.js';
import { RunControl } from './run-control.js';
import { Signals } from './signals.js';
import { Sources } from './sources.js';
import type { Stacks } from './stacks.js';
import { Targets } from './targets.js';
import { ThreadAndModuleEvents } from './thread-and-module-events.js';

export function createDebugger(engine: Engine, stacks: Stacks): Service<typeof IDebugger> {
  const { board, context } = engine;
  const breakpoints = new BreakpointTable(engine, stacks);
  const control = new RunControl(engine, stacks, breakpoints, new ThreadAndModuleEvents(engine));
  const targets = new Targets(engine, stacks, breakpoints, control);
  const signals = new Signals(engine, control, targets);
  const execution = new Execution(engine, stacks, breakpoints, control, targets, signals);
  const withTarget = (what: string): Promise<AdapterSession> =>
    engine.inTurn(what, WITH_TARGET, () => targets.loaded());
  const sources = new Sources(engine, stacks, withTarget);

  return {
    capabilities: engine.capabilities,
    setTarget: (target) => engine.inTurn('setTarget', SESSION_STATES, () => targets.set(target)),
    clearTarget: () => engine.inTurn('clearTarget', UNLESS_FAILED, () => targets.clear()),
    detach: () =>
      engine.inTurn('detach', WITH_PROCESS, async () => {
        await targets.clear(true);
        return board.status;
      }),

    addBreakpoint: (request) => {
      checkBreakpointRequest(request);
      breakpoints.checkKind(request);
      checkHitActions(context, request);
      return engine.inTurn('addBreakpoint', WITH_TARGET, async () =>
        breakpoints.add(await targets.loaded(), request),
      );
    },
    listBreakpoints: () => ({ items: breakpoints.list() }),
    getBreakpoint: ({ breakpoint }) => breakpoints.get(breakpoint).describe(),
    changeBreakpoint: ({ breakpoint: id, ...change }) => {
      checkHitActions(context, change);
      return engine.inTurn('changeBreakpoint', SESSION_STATES, () => breakpoints.change(id, change));
    },
    deleteBreakpoint: ({ breakpoint: id }) =>
      engine.inTurn('deleteBreakpoint', SESSION_STATES, () => breakpoints.delete(id)),

    exec: (request, call) => execution.exec(request, call),
    ...signals.methods,
    ...inspection(engine, stacks, withTarget),
    ...machine(engine, stacks, control, sources, withTarget),
    ...sources.methods,
    ...engine.terminal.methods,
  };
}
