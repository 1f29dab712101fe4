import type { Frame, Stop } from '../../../../models/status.js';
import type { Engine } from '../engine.js';
import { at, type MiCommand, mi, Options } from '../gdb/mi/quote.js';
import type { Sources } from '../inspection/sources.js';
import type { Motion, Verdict } from './motion.js';
import { atHiddenPoint } from './stop-explanation.js';

/** How deep a stack is searched for an own frame. */
const MAX_FRAMES = 8192;
/** In a program too large to trap whole, a library's headers are first stepped through for this many lines. */
const MAX_LIBRARY_LINES = 300;

const TOO_LARGE =
  'This program is too large to watch all its functions during a step, so "step" may pass over a library\'s call back into another source file. Set a breakpoint there to be sure.';
const warned = new WeakSet<Engine>();

export const OWN_STEP_ACTIONS = ['step', 'next', 'finish'] as const;

export interface OwnStepRequest {
  readonly action: (typeof OWN_STEP_ACTIONS)[number];
  readonly threadId: number;
  /** The frame that `finish` leaves. */
  readonly frame: number;
  readonly reverse: boolean;
  /** The same step without regard to whose code it is. */
  readonly plain: Motion;
}

interface Whereabouts {
  /** It is in the frame and on the line where the step began. */
  readonly atOrigin: boolean;
  /** It is in a call that was made from there. */
  readonly belowOrigin: boolean;
  /** It stands at the start of an inlined own function, which GDB has yet to show as entered. */
  readonly beforeInlined: boolean;
}

/**
 * One step that ends only in the program's own code. Whenever GDB's step ends in a library, the library's frames
 * are finished at full speed. For `step`, traps on the own functions meanwhile catch a call back into them.
 */
export class OwnStep {
  /** Whether the traps cover every own function; undefined until they are set. */
  #trappedAll: boolean | undefined;
  #libraryLines = 0;
  #returnValue: string | undefined;
  #arrivals = 0;
  #lastAddress: string | undefined;
  #finishing = false;
  /** The last motion was one that leaves a library, or goes through it. */
  #inLibrary = false;

  constructor(
    private readonly engine: Engine,
    private readonly sources: Sources,
    private readonly request: OwnStepRequest,
  ) {}

  /** A thread that has no own frame steps as usual. */
  async firstMotion(): Promise<Motion> {
    const { action, threadId: thread, frame, plain } = this.request;
    const level = await this.#ownLevel();
    if (level === undefined) return plain;
    await this.engine.gdb.ask('begin_own_step', {
      thread,
      entering: action === 'step',
      level: action === 'finish' ? frame + 1 : level,
    });
    return level === 0 || action === 'finish' ? this.#motion(plain.command) : this.#leaveLibrary(level);
  }

  #motion(command: MiCommand, step = true): Motion {
    this.#finishing = command.startsWith('-exec-finish');
    return {
      ...this.request.plain,
      command,
      step,
      again: step ? undefined : command,
      review: (stop) => (this.#isProgress(stop) ? this.#next(stop) : undefined),
      ended: () => void this.engine.gdb.ask('end_own_step').catch(() => {}),
    };
  }

  #command(name: `-exec-${string}`, frame = 0): MiCommand {
    const { threadId, reverse } = this.request;
    return mi(name, at({ threadId, frame }), new Options(reverse && '--reverse'));
  }

  /** GDB gives no reason when a `finish` leaves a function without debug information, or an exception ends it. */
  #isProgress(stop: Stop): boolean {
    const { reason, threadId, frame } = stop;
    const finished = reason === 'other' && this.#finishing && frame.address !== this.#lastAddress;
    this.#lastAddress = frame.address;
    return (
      threadId === this.request.threadId &&
      (finished || reason === 'step' || reason === 'finish' || atHiddenPoint(stop))
    );
  }

  async #next(stop: Stop): Promise<Verdict> {
    const { action, threadId, reverse, plain } = this.request;
    const { frame } = stop;
    if (this.#arrivals++ === 0) this.#returnValue = stop.returnValue;
    const { result } = await this.engine.gdb.ask<Whereabouts>('own_step_whereabouts');
    if (result.beforeInlined) return this.#motion(this.#command('-exec-step'));
    if (!frame.own) {
      const level = await this.#ownLevel();
      // Its caller is own and cannot be found, so the stack does not unwind. To continue would lose the program.
      if (level === undefined && result.belowOrigin) return stop;
      return this.#leaveLibrary(level, frame.line !== undefined);
    }
    if (action === 'finish') return { reason: 'finish', threadId, frame, returnValue: this.#returnValue };
    // Backwards, the start of the same line is a place to stop.
    const lineGoesOn = (this.#inLibrary || !reverse) && result.atOrigin && !atHiddenPoint(stop);
    this.#inLibrary = false;
    return lineGoesOn ? this.#motion(plain.command) : { reason: 'step', threadId, frame };
  }

  async #leaveLibrary(ownLevel: number | undefined, hasLines = false): Promise<Motion> {
    const { action, reverse } = this.request;
    this.#inLibrary = true;
    if (ownLevel === 0) return this.#motion(this.#command(action === 'step' ? '-exec-step' : '-exec-next'));
    if (action === 'step' && !reverse) {
      this.#trappedAll ??= await this.#setTraps();
      if (!this.#trappedAll && hasLines && this.#libraryLines++ < MAX_LIBRARY_LINES)
        return this.#motion(this.#command('-exec-step'));
    }
    return ownLevel === undefined
      ? this.#motion(this.#command('-exec-continue'), false)
      : this.#motion(this.#command('-exec-finish', ownLevel - 1));
  }

  async #setTraps(): Promise<boolean> {
    const { gdb, symbolsVersion: version, context } = this.engine;
    const files = await this.sources.ownFiles();
    const { result } = await gdb.ask<boolean>(
      'trap_own_functions',
      { files, version },
      context.settings.loadTimeoutMs,
    );
    if (!result && !warned.has(this.engine)) {
      warned.add(this.engine);
      this.engine.board.warn(TOO_LARGE);
    }
    return result;
  }

  /**
   * The level of the thread's innermost own function. That goes by where a function is defined, since optimised
   * code can stand on a header's line with no frame of the header's to show for it.
   */
  async #ownLevel(): Promise<number | undefined> {
    const { gdb, inferiors } = this.engine;
    // Unwinding is the cost, and the own frame is nearly always one of the first few.
    for (let count = 2; count <= MAX_FRAMES; count *= 8) {
      const { result } = await gdb.ask<Pick<Frame, 'file' | 'address'>[]>('function_files', {
        thread: this.request.threadId,
        count,
      });
      const level = result.findIndex((frame) => inferiors.classify(frame).own);
      if (level >= 0) return level;
      if (result.length < count) break;
    }
    return undefined;
  }
}
