import { messageOf, VarwalkError } from '../../../../models/errors.js';
import type { Stop } from '../../../../models/status.js';
import { withDeadline } from '../../../deadline.js';
import type { StatusBoard } from '../../../debuggers/status-board.js';
import type { Suspensions } from '../../../debuggers/suspensions.js';
import type { Terminal } from '../../../system/channels/terminal.js';
import { hasStoppedThread, isTraced, sendSignal } from '../../../system/processes/proc.js';
import type { Gdb } from '../gdb/gdb.js';
import type { SendOptions } from '../gdb/mi/connection.js';
import type { MiTuple } from '../gdb/mi/parser.js';
import { mi, Options } from '../gdb/mi/quote.js';
import type { Inferiors } from './inferiors.js';
import { Interrupter, type Interruption } from './interrupter.js';
import type { Motion, Reviewer } from './motion.js';
import { Remarks } from './remarks.js';
import { type Cause, causeOf, type Exit, exitOf } from './stop-records.js';

const STEP_PATIENCE_MS = 1000;
const REMOTE_PAUSE_MS = 5000;

/** Turns GDB's comings and goings into the session's status, keeping its own interruptions out of sight. */
export class RunControl {
  /** Lets the breakpoints put their own ids and reasons into a stop. */
  explain: (cause: Cause) => Cause = (cause) => cause;
  /** Each sees a stop in turn, before clients do. */
  readonly reviewers: Reviewer[] = [];
  /** While a target is being reached, told of its first stop, which clients are not. */
  onArrival: (() => void) | undefined;
  /** Counts calls that were cut short as they began, by a signal left over from a pause. */
  spoiltCalls = 0;
  #moving = false;
  #motion: Motion | undefined;
  /** The stop that is being reviewed. The program stands still, and counts as moving. */
  #inReview: Stop | undefined;
  readonly #interrupter: Interrupter;
  /** How the first of several processes ended, which is how the program did. */
  #exit: Exit | undefined;
  readonly #remarks = new Remarks((description) => {
    if (this.#moving) void this.#publishWhereItIs({ reason: 'other', description });
  });

  constructor(
    private readonly gdb: Gdb,
    private readonly board: StatusBoard,
    private readonly inferiors: Inferiors,
    private readonly suspensions: Suspensions,
    private readonly terminal: Terminal,
  ) {
    this.#interrupter = new Interrupter(gdb, inferiors);
    gdb.on('exec', (name, results) => {
      if (name === 'running') this.#onRunning();
      else if (name === 'stopped') this.#onStopped(results);
      else if (this.#moving) this.#remarks.add(results.text('msg') ?? '');
    });
    gdb.on('print', (text) => this.#moving && this.#remarks.add(text));
    gdb.on('failed', (reason) => {
      this.forgetProcess();
      board.failed(reason);
    });
    gdb.stopCall = () => this.#stopCall();
  }

  get moving(): boolean {
    return this.#moving;
  }

  /** Walks are cancelled first. If GDB refuses, the program is stopped where it was. */
  async resume(motion: Motion, options?: SendOptions): Promise<void> {
    this.suspensions.end();
    this.#motion = motion;
    try {
      await this.gdb.send(motion.command, options);
    } catch (error) {
      this.#endMotion();
      this.suspendAgain();
      throw error;
    }
  }

  /** After a resume that came to nothing, lets values be read again. */
  suspendAgain(): void {
    const { stop } = this.board.status;
    if (stop && !this.#moving && !this.suspensions.open && this.inferiors.pids.length > 0)
      this.suspensions.begin(stop.threadId);
  }

  /** For a resume that the console is about to make, perhaps. */
  expectMotion(motion: Motion): void {
    if (!this.#moving) this.#motion = motion;
  }

  pause(): void {
    if (this.#moving) this.#interrupt(false);
  }

  /** Stops a running program with no word to clients. True if it did, and so it is for the caller to resume. */
  async stopUnseen(): Promise<boolean> {
    if (!this.#moving) return false;
    const { settled } = this.#interrupt(true);
    if (this.inferiors.local) return settled;
    return withDeadline(settled, REMOTE_PAUSE_MS, () => {
      const detail =
        'The remote program did not stop; it may block SIGINT. Stop it with "kill -STOP" on its machine.';
      return new VarwalkError('timed_out', detail);
    });
  }

  /** Does what needs a still program, stopping a running one for it with no word to clients. */
  async whileStill<T>(work: () => Promise<T>): Promise<T> {
    if (this.#moving && this.#motion?.step) await this.board.restAfter(this.board.rests, STEP_PATIENCE_MS);
    if (this.#moving && this.#motion?.step) {
      throw new VarwalkError(
        'wrong_state',
        'The session is running a long step, which this would cut short. Pause it first.',
      );
    }
    const stopped = await this.stopUnseen();
    try {
      return await work();
    } finally {
      if (stopped) await this.carryOn();
    }
  }

  /** GDB 15 sends no record of the stop that cuts a call short, only an error that names the signal. */
  noteFailedCall(message: string): void {
    const signal = /received signal (\w+),.*\swhile in a function called from GDB/.exec(message)?.[1];
    if (this.#interrupter.claim(signal)) this.spoiltCalls += 1;
  }

  /** Resumes after a stop that clients have not seen. */
  async carryOn(command = this.#motion?.again ?? mi('-exec-continue')): Promise<void> {
    try {
      await this.gdb.send(command);
    } catch (error) {
      await this.#publishWhereItIs({ reason: 'other', description: (error as Error).message });
    }
  }

  /** After something that may have moved the program counter, or ended the process, with no record of it. */
  async refresh(): Promise<void> {
    const { stop, state } = this.board.status;
    if (this.inferiors.pids.length === 0 && (state === 'stopped' || state === 'running')) {
      this.exited({});
    } else if (stop && !this.#moving) {
      const place = await this.inferiors.whereItIs(stop.threadId);
      if (place && this.board.status.stop === stop && place.frame.address !== stop.frame.address) {
        this.#publish({ reason: 'other', ...place });
      }
    }
  }

  exited(last: Exit): void {
    const exit = this.#exit ?? last;
    this.forgetProcess();
    this.terminal.flush();
    this.board.exited(exit);
  }

  /** The process is gone or detached. `pid` is that of a detached one. */
  forgetProcess(pid?: number): void {
    this.#moving = false;
    this.#exit = undefined;
    this.#endMotion();
    this.#interrupter.forget(pid);
    this.onArrival?.();
    this.#remarks.cancel();
    this.suspensions.end();
  }

  #interrupt(hidden: boolean): Interruption {
    return this.#interrupter.interrupt(hidden, this.#motion?.replay ?? false, this.#inReview !== undefined);
  }

  #endMotion(): void {
    const motion = this.#motion;
    this.#inReview = undefined;
    this.#motion = motion && { ...motion, review: undefined, ended: undefined };
    motion?.ended?.();
  }

  #onRunning(): void {
    this.#inReview = undefined;
    if (this.#moving || this.onArrival) return;
    this.#moving = true;
    this.#remarks.clear();
    this.suspensions.end();
    if (this.board.status.state !== 'running') this.board.running();
  }

  #onStopped(results: MiTuple): void {
    const wasMoving = this.#moving;
    this.#moving = false;
    const exit = exitOf(results);
    const cause = causeOf(results);
    const threadId = results.integer('thread-id');
    if (threadId !== undefined) this.inferiors.dropEndedChildren(threadId);
    if (this.onArrival) {
      this.onArrival();
    } else if (exit) {
      this.#onExit(exit);
    } else if (cause.reason === 'signal' && !wasMoving) {
      // A function that an expression called got a signal, and GDB has unwound the call.
      if (this.#interrupter.claim(cause.signal)) this.spoiltCalls += 1;
    } else if (this.#interrupter.claim(cause.signal)) {
      this.#onOwnSignal(threadId);
    } else {
      this.#publishRecord(this.#remarks.explain(cause), results);
    }
  }

  #onExit(exit: Exit): void {
    if (this.board.status.state === 'exited') return;
    if (this.inferiors.firstHasGone) this.#exit ??= exit;
    const [threadId] = this.inferiors.threadIds;
    if (threadId === undefined || this.inferiors.pids.length === 0) {
      this.exited(exit);
      return;
    }
    // One of several processes has ended, and GDB has stopped the others for it.
    const stepping = this.#motion?.step ? this.#motion.threadId : undefined;
    if (stepping !== undefined && this.inferiors.threadIds.includes(stepping)) {
      this.inferiors.select(stepping);
      this.inferiors.dropEndedChildren(stepping);
      const description = 'Another process has exited, which cut the step short';
      void this.#publishWhereItIs(this.explain({ reason: 'other', description }), stepping);
    } else {
      this.#moving = true;
      void this.carryOn(mi('-exec-continue', new Options('--thread', threadId)));
    }
  }

  #onOwnSignal(threadId: number | undefined): void {
    if (this.#interrupter.current?.hidden) {
      this.#interrupter.current.settle(true);
    } else if (this.#interrupter.current) {
      // If it was inside a call that a condition made, GDB unwinds that after telling of the stop.
      void this.#publishWhereItIs({ reason: 'pause' }, threadId);
    } else {
      // Left over from an earlier pause, so it came before the program had moved.
      this.#moving = true;
      void this.carryOn(this.#motion?.step ? this.#motion.command : undefined);
    }
  }

  #publishRecord(cause: Cause, results: MiTuple): void {
    const frame = results.tuple('frame');
    const threadId = results.integer('thread-id');
    if (frame && threadId !== undefined)
      void this.#review({ ...this.explain(cause), threadId, frame: this.inferiors.frameOf(frame) });
    else void this.#publishWhereItIs(this.explain(cause), threadId);
  }

  /** With nothing for a reviewer to do, the stop is published before this returns. */
  async #review(found: Stop): Promise<void> {
    let stop = found;
    this.#inReview = found;
    for (const reviewer of [...this.reviewers, this.#motion?.review]) {
      const pending = reviewer?.(stop);
      if (!pending) continue;
      this.#moving = true;
      const verdict = await pending.catch((error): Stop => ({ ...stop, description: messageOf(error) }));
      if (this.#inReview !== found) return;
      if ('command' in verdict) return this.#goOn(verdict, stop);
      stop = verdict;
    }
    this.#publish(stop);
  }

  /** Resumes from a stop that a reviewer has passed over, unless someone wants the program still. */
  async #goOn(motion: Motion, { threadId, frame }: Stop): Promise<void> {
    const interruption = this.#interrupter.current;
    this.#inReview = undefined;
    this.#motion = motion;
    this.#remarks.clear();
    if (!interruption) return this.carryOn(motion.command);
    if (!interruption.hidden) return this.#publish({ reason: 'pause', threadId, frame });
    this.#moving = false;
    interruption.settle(true);
  }

  #publish(stop: Stop): void {
    this.#moving = false;
    this.#endMotion();
    this.terminal.flush();
    this.suspensions.begin(stop.threadId);
    this.board.stopped(stop);
    this.#interrupter.current?.settle(false);
  }

  async #publishWhereItIs(cause: Cause, threadId?: number): Promise<void> {
    const { rests } = this.board;
    const place = await this.inferiors.whereItIs(threadId).catch(() => undefined);
    if (rests !== this.board.rests || !this.gdb.alive) return;
    if (place) await this.#review({ ...cause, ...place });
    else if (this.inferiors.pids.length === 0) this.exited({});
  }

  /** One that GDB has just detached must not get the signal, which would leave it stopped for good. */
  #stopCall(): boolean {
    const pid = this.#moving ? undefined : this.inferiors.localPid(this.board.status.stop?.threadId);
    return pid !== undefined && isTraced(pid) && !hasStoppedThread(pid) && sendSignal(pid, 'SIGSTOP');
  }
}
