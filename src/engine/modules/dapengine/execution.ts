import { VarwalkError } from '../../../models/errors.js';
import type { Call } from '../../../models/interface.js';
import type { ExecRequest } from '../../../models/interfaces/debugger/execution.js';
import type { Status } from '../../../models/status.js';
import { checkExecRequest, EXEC_STATES } from '../../debuggers/exec-request.js';
import { describeLocation } from '../../debuggers/location.js';
import { sendSignal } from '../../system/processes/proc.js';
import type { AdapterSession } from './adapter-session.js';
import type { BreakpointTable } from './breakpoints/table.js';
import type { Engine } from './engine.js';
import { Refusal, refusedAs } from './protocol/connection.js';
import { killedBy, type RunControl } from './run-control.js';
import type { Signals } from './signals.js';
import type { Stacks } from './stacks.js';
import { isStep, Step } from './step.js';
import { refusedTarget, type Targets } from './targets.js';

/** The actions of `POST S/exec`. */
export class Execution {
  constructor(
    private readonly engine: Engine,
    private readonly stacks: Stacks,
    private readonly breakpoints: BreakpointTable,
    private readonly control: RunControl,
    private readonly targets: Targets,
    private readonly signals: Signals,
  ) {}

  async exec(request: ExecRequest, call: Call): Promise<Status> {
    const { engine } = this;
    const { action, waitMs = 0 } = request;
    checkExecRequest(request);
    if (request.reverse) engine.require('reverse');
    if (action.endsWith('Instruction')) engine.require('instructionSteps');
    if (action === 'jump') engine.require('jump');
    const rests = await engine.inTurn(action, EXEC_STATES[action], () => this.#begin(request));
    return engine.board.restAfter(rests, engine.board.status.state === 'running' ? waitMs : 0, call.signal);
  }

  /** Gives the count of rests from before the program moved. */
  async #begin(request: ExecRequest): Promise<number> {
    const { action } = request;
    if (action === 'run' || action === 'restart') return this.#start(action);
    const { dap, board } = this.engine;
    const { rests } = board;
    if (action === 'pause') {
      await this.control.pause(dap);
    } else if (dap.target?.kind === 'core') {
      throw new VarwalkError(
        'wrong_state',
        'The session is stopped in a core file, which cannot run. Launch the program instead.',
      );
    } else if (action === 'kill') {
      if (dap.target?.kind === 'attach' && dap.pid !== undefined) sendSignal(dap.pid, 'SIGKILL');
      else if (dap.target?.kind !== 'launch') await dap.request('disconnect', { terminateDebuggee: true });
      await this.engine.closeAdapter();
      board.exited(killedBy('SIGKILL'));
    } else {
      await this.#move(dap, request);
    }
    return rests;
  }

  async #start(action: 'run' | 'restart'): Promise<number> {
    const { engine, targets, breakpoints } = this;
    const { board, adapter } = engine;
    const target = targets.current;
    if (target?.kind !== 'launch') {
      if (action === 'run') {
        const detail = `The session is ${board.status.state}, with no launched program to run. Choose a target.`;
        throw new VarwalkError('wrong_state', detail);
      }
      await (target ? targets.set(target) : targets.clear());
      return board.rests;
    }
    const dap = await targets.readyToRun(target);
    breakpoints.resetHits();
    await this.signals.restore(dap);
    if (target.stopAtEntry && adapter.entryFunction) {
      await breakpoints.stopOnceAt(dap, { function: adapter.entryFunction, pending: true }, 'entry');
    }
    const { rests } = board;
    engine.count.run += 1;
    const start = async (): Promise<void> => {
      await dap.configure();
      const { target: info } = board.status;
      if (info) board.amend({ target: { ...info, pid: dap.pid } }, false);
    };
    await this.control.resume(start).catch(refusedTarget(target));
    return rests;
  }

  async #move(dap: AdapterSession, request: ExecRequest): Promise<void> {
    const { stacks, breakpoints, control } = this;
    const { action } = request;
    const threadId = await stacks.thread(dap, request.threadId);
    if (action === 'jump') {
      const explain = (said: string): string => `Cannot jump to ${describeLocation(request)}: ${said}`;
      return this.#jump(dap, threadId, request).catch(refusedAs('bad_location', explain));
    }
    if (isStep(action)) {
      const frame = action === 'finish' ? (request.frame ?? 0) : 0;
      if (frame > 0) await stacks.find(dap, request);
      const step = new Step(dap, stacks, action, threadId, frame);
      return control.resume(() => step.begin(breakpoints.active.some((point) => point.mayBePassed)), step);
    }
    if (action === 'runTo') await breakpoints.stopOnceAt(dap, request, 'location');
    try {
      await control.resume(() => control.carryOn(dap, threadId));
    } catch (error) {
      await breakpoints.dropWaypoint();
      throw error;
    }
  }

  async #jump(dap: AdapterSession, threadId: number, request: ExecRequest): Promise<void> {
    const { control } = this;
    const { function: name, line, address } = request;
    const file = await this.breakpoints.pathOf(dap, request);
    if (dap.can('jump')) {
      await control.resume(() => dap.ask('jump', { threadId, function: name, file, line, address }));
      return control.show(dap, { reason: 'location', threadId });
    }
    if (line === undefined) throw new Refusal('It jumps only to a "file" and a "line".');
    const { targets } = await dap.request('gotoTargets', { source: { path: file }, line });
    const targetId = targets[0]?.id;
    if (targetId === undefined) throw new Refusal('There is no code there.');
    await control.resume(() => dap.request('goto', { threadId, targetId }));
  }
}
