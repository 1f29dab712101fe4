/** IDebugger on GDB: each method, and the part that answers it. */
import type { MethodDefinition, Service } from '../../../models/interface.js';
import { type DebuggerCapability, IDebugger } from '../../../models/interfaces/debugger/index.js';
import { SESSION_STATES } from '../../../models/status.js';
import { checkHitActions } from '../../debuggers/hit-actions.js';
import { checkBreakpointRequest } from '../../debuggers/location.js';
import { handleHits } from './breakpoints/hits.js';
import { BreakpointTable } from './breakpoints/table.js';
import { Execution } from './control/execution.js';
import { forks } from './control/forks.js';
import { signals } from './control/signals.js';
import { explained } from './control/stop-explanation.js';
import type { Engine } from './engine.js';
import { commandFailed } from './gdb/errors.js';
import { LastingSettings } from './gdb/lasting-settings.js';
import { Console } from './inspection/console.js';
import { inspection } from './inspection/inspection.js';
import { machine } from './inspection/machine.js';
import { Sources } from './inspection/sources.js';
import { readStacks } from './stacks/stacks.js';
import { writeCore } from './targets/core.js';
import { Targets } from './targets/targets.js';

type Methods = Required<Omit<Service<typeof IDebugger>, 'capabilities'>>;

/**
 * A method that needs certain states waits for its turn, so that no other changes the state under it. Only
 * those that read, and can while the program runs, go straight ahead. Whatever GDB refuses, and no method
 * has explained, still reaches the client as a coded error.
 */
function ordered(engine: Engine, methods: Methods): Methods {
  const entries = Object.entries(methods) as [keyof Methods, (...args: unknown[]) => unknown][];
  const wrapped = entries.map(([name, method]) => {
    const { verb, states }: MethodDefinition = IDebugger.methods[name];
    const waits = states !== undefined && !(verb === 'GET' && states.includes('running'));
    const call = (...args: unknown[]): Promise<unknown> => {
      const work = async (): Promise<unknown> => method(...args);
      return (waits ? engine.inTurn(name, states, work) : work()).catch(commandFailed);
    };
    return [name, call];
  });
  return Object.fromEntries(wrapped);
}

export function createDebugger(engine: Engine): { service: Service<typeof IDebugger>; targets: Targets } {
  const { gdb, board, context } = engine;
  const settings = new LastingSettings(gdb);
  const revive = async (): Promise<void> => {
    await gdb.start();
    await settings.restore();
  };
  const breakpoints = new BreakpointTable(engine);
  const targets = new Targets(engine, breakpoints, revive);
  const sources = new Sources(engine);
  const execution = new Execution(engine, targets, breakpoints, sources, revive);
  const gdbConsole = new Console(engine, targets, breakpoints.installer);
  handleHits(engine, breakpoints);
  engine.control.reviewers.push((stop) =>
    explained(gdb, stop, breakpoints.points.get(stop.breakpoint ?? 0)?.catchesExceptions),
  );
  gdb.on('notify', (name) => {
    if (name.startsWith('record-')) board.amend({ recording: name === 'record-started' });
  });

  const methods: Methods = {
    setTarget: (target) =>
      engine.inTurn('setTarget', SESSION_STATES, () =>
        engine.views.withTarget(target.views, () => targets.set(target)),
      ),
    mapSource: (folders) => targets.mapSource(folders),
    clearTarget: () => targets.clear(),
    detach: async () => {
      await targets.release(true);
      await targets.clear();
      return board.status;
    },
    writeCore: async ({ path }) => ({ path: await writeCore(engine, path) }),

    addBreakpoint: (request) => {
      checkBreakpointRequest(request);
      checkHitActions(context, request);
      return breakpoints.add(request);
    },
    listBreakpoints: () => breakpoints.upToDate.then(() => ({ items: breakpoints.list() })),
    getBreakpoint: ({ breakpoint }) =>
      breakpoints.upToDate.then(() => breakpoints.get(breakpoint).describe()),
    changeBreakpoint: ({ breakpoint, ...change }) => {
      checkHitActions(context, change);
      return engine.inTurn('changeBreakpoint', SESSION_STATES, () => breakpoints.change(breakpoint, change));
    },
    deleteBreakpoint: ({ breakpoint }) =>
      engine.inTurn('deleteBreakpoint', SESSION_STATES, () => breakpoints.delete(breakpoint)),

    exec: (request, call) => execution.exec(request, call),
    setRecording: ({ enabled }) => execution.setRecording(enabled),
    runConsole: (request) => gdbConsole.run(request),
    ...signals(engine, settings),
    ...forks(engine, settings),
    ...inspection(engine),
    getStacks: () => readStacks(engine),
    ...machine(engine, sources),
    ...sources.methods,
    ...engine.terminal.methods,
    ...engine.views.methods,
  };
  const capabilities = Object.keys(IDebugger.capabilities) as DebuggerCapability[];
  return { service: { ...ordered(engine, methods), capabilities }, targets };
}
