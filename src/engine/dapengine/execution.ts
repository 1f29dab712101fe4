import { VarwalkError } from '../../models/errors.js';
import type { Call } from '../../models/interface.js';
import type { ExecRequest } from '../../models/interfaces/debugger/execution.js';
import type { Status } from '../../models/status.js';
import { checkExecRequest, EXEC_STATES } from '../debuggers/exec-request.js';
import { describeLocation } from '../debuggers/location.js';
import { sendSignal } from '../processes/proc.js';
import type { BreakpointTable } from './breakpoints/table.js';
import type { Link } from './link.js';
import type { Parts } from './parts.js';
import { Refusal, refusedAs } from './protocol/connection.js';
import { killedBy, type RunControl } from './run-control.js';
import type { Signals } from './signals.js';
import type { Stacks } from './stacks.js';
import { isStep, Step } from './step.js';
import { refusedTarget, type Targets } from './targets.js';

/** The actions of `POST S/exec`. */
export class Execution {
  constructor(
    private readonly parts: Parts,
    private readonly stacks: Stacks,
    private readonly breakpoints: BreakpointTable,
    private readonly control: RunControl,
    private readonly targets: Targets,
    private readonly signals: Signals,
  ) {}

  async exec(request: ExecRequest, call: Call): Promise<Status> {
    const { parts } = this;
    const { action, waitMs = 0 } = request;
    checkExecRequest(request);
    if (request.reverse) parts.require('reverse');
    if (action.endsWith('Instruction')) parts.require('instructionSteps');
    if (action === 'jump') parts.require('jump');
    const rests = await parts.inTurn(action, EXEC_STATES[action], () => this.#begin(request));
    return parts.board.restAfter(rests, parts.board.status.state === 'running' ? waitMs : 0, call.signal);
  }

  /** Gives the count of rests from before the program moved. */
  async #begin(request: ExecRequest): Promise<number> {
    const { action } = request;
    if (action === 'run' || action === 'restart') return this.#start(action);
    const { link, board } = this.parts;
    const { rests } = board;
    if (action === 'pause') {
      await this.control.pause(link);
    } else if (link.target?.kind === 'core') {
      throw new VarwalkError(
        'wrong_state',
        'The session is stopped in a core file, which cannot run. Launch the program instead.',
      );
    } else if (action === 'kill') {
      if (link.target?.kind === 'attach') sendSignal(link.target.pid, 'SIGKILL');
      if (link.target?.kind === 'remote') await link.request('disconnect', { terminateDebuggee: true });
      await this.parts.unlink();
      board.exited(killedBy('SIGKILL'));
    } else {
      await this.#move(link, request);
    }
    return rests;
  }

  async #start(action: 'run' | 'restart'): Promise<number> {
    const { parts, targets, breakpoints } = this;
    const { board, adapter } = parts;
    const target = targets.current;
    if (target?.kind !== 'launch') {
      if (action === 'run') {
        const detail = `The session is ${board.status.state}, with no launched program to run. Choose a target.`;
        throw new VarwalkError('wrong_state', detail);
      }
      await (target ? targets.set(target) : targets.clear());
      return board.rests;
    }
    const link = await targets.readyToRun(target);
    breakpoints.resetHits();
    await this.signals.restore(link);
    if (target.stopAtEntry && adapter.entryFunction) {
      await breakpoints.stopOnceAt(link, { function: adapter.entryFunction, pending: true }, 'entry');
    }
    const { rests } = board;
    parts.count.run += 1;
    const start = async (): Promise<void> => {
      await link.configure();
      const { target: info } = board.status;
      if (info) board.amend({ target: { ...info, pid: link.pid } }, false);
    };
    await this.control.resume(start).catch(refusedTarget(target));
    return rests;
  }

  async #move(link: Link, request: ExecRequest): Promise<void> {
    const { stacks, breakpoints, control } = this;
    const { action } = request;
    const threadId = await stacks.thread(link, request.threadId);
    if (action === 'jump') {
      const explain = (said: string): string => `Cannot jump to ${describeLocation(request)}: ${said}`;
      return this.#jump(link, threadId, request).catch(refusedAs('bad_location', explain));
    }
    if (isStep(action)) {
      const frame = action === 'finish' ? (request.frame ?? 0) : 0;
      if (frame > 0) await stacks.find(link, request);
      const step = new Step(link, stacks, action, threadId, frame);
      return control.resume(() => step.begin(breakpoints.active.some((point) => point.mayBePassed)), step);
    }
    if (action === 'runTo') await breakpoints.stopOnceAt(link, request, 'location');
    try {
      await control.resume(() => link.request('continue', { threadId }));
    } catch (error) {
      await breakpoints.dropWaypoint();
      throw error;
    }
  }

  async #jump(link: Link, threadId: number, request: ExecRequest): Promise<void> {
    const { control } = this;
    const { function: name, line, address } = request;
    const file = this.breakpoints.pathOf(link, request);
    if (link.can('jump')) {
      await control.resume(() => link.ask('jump', { threadId, function: name, file, line, address }));
      return control.show(link, { reason: 'location', threadId });
    }
    if (line === undefined) throw new Refusal('It jumps only to a "file" and a "line".');
    const { targets } = await link.request('gotoTargets', { source: { path: file }, line });
    const targetId = targets[0]?.id;
    if (targetId === undefined) throw new Refusal('There is no code there.');
    await control.resume(() => link.request('goto', { threadId, targetId }));
  }
}
