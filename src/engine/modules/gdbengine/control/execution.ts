import { VarwalkError } from '../../../../models/errors.js';
import type { Call } from '../../../../models/interface.js';
import type { ExecRequest } from '../../../../models/interfaces/debugger/execution.js';
import type { Status } from '../../../../models/status.js';
import { checkExecRequest, EXEC_STATES } from '../../../debuggers/exec-request.js';
import type { BreakpointTable } from '../breakpoints/table.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { GdbError } from '../gdb/mi/connection.js';
import { at, cli, mi, Options } from '../gdb/mi/quote.js';
import type { Sources } from '../inspection/sources.js';
import type { Targets } from '../targets/targets.js';
import type { Motion } from './motion.js';
import { OWN_STEP_ACTIONS, OwnStep } from './own-steps.js';
import { killedBy } from './stop-records.js';

const STEPS = {
  next: '-exec-next',
  step: '-exec-step',
  finish: '-exec-finish',
  nextInstruction: '-exec-next-instruction',
  stepInstruction: '-exec-step-instruction',
} as const;

const cannotRun = refusal('bad_target', (said) => {
  const remedy = /not insert/.test(said)
    ? 'Delete or disable that point.'
    : 'Its terminal may say why; "varwalk doctor" checks the machine.';
  return `The program did not start: ${said} ${remedy}`;
});

/** The actions of `POST S/exec`. */
export class Execution {
  constructor(
    private readonly engine: Engine,
    private readonly targets: Targets,
    private readonly breakpoints: BreakpointTable,
    private readonly sources: Sources,
    private readonly revive: () => Promise<void>,
  ) {}

  async exec(request: ExecRequest, call: Call): Promise<Status> {
    checkExecRequest(request);
    const { board } = this.engine;
    const rests = await this.engine.inTurn(request.action, EXEC_STATES[request.action], () =>
      this.#begin(request),
    );
    return board.restAfter(rests, board.status.state === 'running' ? (request.waitMs ?? 0) : 0, call.signal);
  }

  async setRecording(enabled: boolean): Promise<Status> {
    const { gdb, board, suspensions } = this.engine;

    this.engine.requireLiveProcess();
    const { stop, recording = false } = board.status;
    if (enabled !== recording) await gdb.send(cli(enabled ? 'record full' : 'record stop'));
    // While execution is recorded, values must be read through GDB.
    if (stop) suspensions.begin(stop.threadId);
    return board.status;
  }

  /** Gives the count of rests from before the program moved. */
  async #begin(request: ExecRequest): Promise<number> {
    const { board, control } = this.engine;
    const { action } = request;
    if (action === 'run' || action === 'restart') return this.#start(action);
    const { rests } = board;
    if (action === 'pause') {
      control.pause();
    } else if (action === 'kill') {
      this.engine.requireLiveProcess();
      await control.stopUnseen();
      this.engine.suspensions.end();
      if (this.engine.inferiors.pids.length === 0) return rests;
      await this.engine.gdb.ask('kill_processes');
      await this.engine.inferiors.released();
      control.exited(killedBy('SIGKILL'));
    } else {
      await this.#move(request);
    }
    return rests;
  }

  async #start(action: 'run' | 'restart'): Promise<number> {
    const { gdb, board, control, context } = this.engine;
    let target = this.targets.current;
    if (target?.kind === 'remote' && !this.targets.remote.multi && this.engine.inferiors.pids.length > 0) {
      throw new VarwalkError(
        'unsupported',
        'A remote program cannot be restarted from here. Start gdbserver again, then set the target again; or start it with --multi.',
      );
    }
    if (!gdb.alive && !target) {
      await this.revive();
      board.idle();
    } else if (target && (!gdb.alive || (action === 'restart' && target.kind !== 'launch'))) {
      await this.targets.set(target);
      target = this.targets.current;
    } else if (target?.kind !== 'launch') {
      throw new VarwalkError(
        'wrong_state',
        `The session is ${board.status.state}, with no launched program to run. Choose a target.`,
      );
    }
    if (target?.kind !== 'launch') return board.rests;

    await this.targets.prepareRun(target);
    // Behind a script, the program's entry is found when the script execs it.
    const noMain =
      target.stopAtEntry && !this.breakpoints.withheld && !(await this.breakpoints.stopAtEntry());
    const command = noMain ? cli('starti &') : mi('-exec-run');
    const { rests } = board;
    try {
      await control.resume({ command }, { timeoutMs: context.settings.loadTimeoutMs });
    } catch (error) {
      // It may have got as far as a process.
      await this.targets.release();
      cannotRun(error);
    }
    return rests;
  }

  async #move(request: ExecRequest): Promise<void> {
    const { control, board } = this.engine;
    const { action, reverse } = request;
    this.engine.requireLiveProcess();
    if (reverse && !board.status.recording) {
      throw new VarwalkError(
        'wrong_state',
        'The session is stopped but not recording. Start with PUT S/recording, then run forwards.',
      );
    }
    const replay = reverse || (await this.#inHistory());
    const place = this.engine.place(request);
    const thread = at({ threadId: place.threadId });
    const direction = new Options(reverse && '--reverse');
    const again = mi('-exec-continue', direction);
    try {
      if (action in STEPS) {
        const command = mi(
          STEPS[action as keyof typeof STEPS],
          action === 'finish' ? at(place) : thread,
          direction,
        );
        const plain = { command, replay, step: true, threadId: place.threadId };
        return await control.resume(request.ownCode ? await this.#keptToOwnCode(request, plain) : plain);
      }
      const address = action === 'continue' ? undefined : await this.breakpoints.stopOnceAt(request);
      const command =
        action === 'jump' ? cli(`jump *${address} &`, thread) : mi('-exec-continue', thread, direction);
      await control.resume({ command, replay, again });
    } catch (error) {
      await this.breakpoints.dropWaypoint();
      if (error instanceof GdbError && /outermost frame/.test(error.message)) {
        throw new VarwalkError(
          'command_failed',
          'That is the outermost frame, with no caller to return to. Use "continue".',
        );
      }
      if (error instanceof GdbError && /bounds of current function/.test(error.message)) {
        throw new VarwalkError(
          'command_failed',
          'There are no lines here to step by. Use "stepInstruction" or "finish".',
        );
      }
      throw error;
    }
  }

  async #keptToOwnCode(request: ExecRequest, plain: Motion): Promise<Motion> {
    const { threadId } = plain;
    const action = OWN_STEP_ACTIONS.find((name) => name === request.action);
    if (action === undefined || threadId === undefined) return plain;
    const { frame = 0, reverse = false } = request;
    return new OwnStep(this.engine, this.sources, { action, threadId, frame, reverse, plain }).firstMotion();
  }

  async #inHistory(): Promise<boolean> {
    const { board, gdb } = this.engine;
    return (
      Boolean(board.status.recording) && (await gdb.send(cli('info record'))).output.includes('Replay mode')
    );
  }
}
