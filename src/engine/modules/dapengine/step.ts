import type { ExecAction } from '../../../models/interfaces/debugger/execution.js';
import type { Frame } from '../../../models/status.js';
import type { AdapterSession } from './adapter-session.js';
import type { Stacks } from './stacks.js';

const COMMANDS = {
  next: 'next',
  step: 'stepIn',
  finish: 'stepOut',
  nextInstruction: 'next',
  stepInstruction: 'stepIn',
} as const;
export type StepAction = keyof typeof COMMANDS;

export function isStep(action: ExecAction): action is StepAction {
  return action in COMMANDS;
}

/**
 * A step in progress. To an adapter a logpoint is a breakpoint like any other, and ends the step, so this
 * carries it through such stops by the depth of the stack. The same finishes a frame other than the innermost.
 */
export class Step {
  /** Whether the thread has been seen to leave the place where it began. */
  underWay = false;
  /** Where it began; known only if something may interrupt it. */
  #origin: { depth: number; line: number | undefined } | undefined;
  /** Whether the adapter is stepping out of a frame that lies deeper than the step's own. */
  #climbing: boolean;

  constructor(
    private readonly dap: AdapterSession,
    private readonly stacks: Stacks,
    readonly action: StepAction,
    readonly threadId: number,
    private readonly frame: number,
  ) {
    this.#climbing = frame > 0;
  }

  async begin(mayBeInterrupted: boolean): Promise<void> {
    const { dap, stacks, threadId } = this;
    if (mayBeInterrupted || this.#climbing) {
      const depth = (await stacks.depth(dap, threadId)) - this.frame;
      this.#origin = { depth, line: (await stacks.top(dap, threadId)).line };
    }
    await this.#send(this.action);
  }

  /** Only a signal handler has run, so the step is yet to be made. */
  repeat(): Promise<void> {
    return this.#send(this.#climbing ? 'finish' : this.action);
  }

  /** The adapter has ended a step of this thread. True if that is the end of this one; if not, it goes on. */
  async stepped(frame: Frame): Promise<boolean> {
    this.underWay = true;
    if (!this.#climbing || !this.#origin) return true;
    const below = (await this.stacks.depth(this.dap, this.threadId)) - this.#origin.depth;
    if (!this.#arrived(below)) return this.#climb();
    this.#climbing = false;
    if (this.action !== 'next' || below < 0 || frame.line !== this.#origin.line) return true;
    await this.#send('next');
    return false;
  }

  /** A thread has stopped where it need not. True if the step has arrived; if not, it goes on. */
  async interrupted(threadId: number): Promise<boolean> {
    const { dap, stacks } = this;
    this.underWay ||= threadId === this.threadId;
    const below = this.#origin ? (await stacks.depth(dap, this.threadId)) - this.#origin.depth : 0;
    if (threadId === this.threadId && this.#arrived(below)) return true;
    if (dap.adapter.resumesSteps) await dap.request('continue', { threadId });
    else if (below > 0) await this.#climb();
    else await this.#send(this.action);
    return false;
  }

  #arrived(below: number): boolean {
    return COMMANDS[this.action] === 'stepIn' || below < (this.action === 'finish' ? 0 : 1);
  }

  async #climb(): Promise<false> {
    this.#climbing = true;
    await this.#send('finish');
    return false;
  }

  async #send(action: StepAction): Promise<void> {
    const granularity = action.endsWith('Instruction') ? 'instruction' : undefined;
    const { dap, threadId } = this;
    await (granularity && dap.can('stepInstruction')
      ? dap.ask('stepInstruction', { threadId, over: action === 'nextInstruction' })
      : dap.request(COMMANDS[action], { threadId, granularity }));
  }
}
