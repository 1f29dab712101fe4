import type { ExecRequest, Frame, Stop } from '../../client/index.js';
import { attempt, notify } from './notices.js';
import { firstOwnFrame } from './stack.js';
import { browserSignal } from './stored.js';
import type { Workbench } from './workbench.js';

/** A step that takes longer than this is a run: keys pressed meanwhile are not saved up for it. */
const STEP_WAIT_MS = 5000;
const MAX_WAITING_STEPS = 8;

export const stepsInOwnCode = browserSignal('own-code', true);

/** Sends the toolbar's commands. */
export class Execution {
  readonly #steps: ExecRequest[] = [];

  constructor(private readonly bench: Workbench) {}

  /** Whether a step is under way, so that another may follow it. */
  get isStepping(): boolean {
    return this.#steps.length > 0;
  }

  send(request: ExecRequest): void {
    this.#steps.splice(1);
    attempt(this.#exec(request));
  }

  /** Steps asked for in quick succession are all taken, in order. */
  step(request: ExecRequest): void {
    if (this.#steps.length >= MAX_WAITING_STEPS) return;
    if (this.#steps.push(request) === 1) attempt(this.#takeSteps());
  }

  async #takeSteps(): Promise<void> {
    const { stack } = this.bench;
    const threadId = stack.focus.value?.threadId;
    let chosen = stack.focus.value && stack.frame.value;
    const ownCode = (stepsInOwnCode.value && this.bench.can('ownCode')) || undefined;
    try {
      for (let step = this.#steps[0]; step; step = this.#steps[0]) {
        const stop = await this.#take({ ...step, threadId, ownCode, waitMs: STEP_WAIT_MS }, chosen);
        if (stop?.reason !== 'step' && stop?.reason !== 'finish') return;
        this.#steps.shift();
        chosen = undefined;
      }
    } finally {
      this.#steps.length = 0;
    }
  }

  /**
   * Engines step the innermost frame, which after a pause is deep in a library. When the user's own code
   * is shown instead, the step is meant for that, so the library's calls are finished first.
   */
  async #take(step: ExecRequest, chosen: Frame | undefined): Promise<Stop | undefined> {
    if (step.action === 'finish') return this.#exec({ ...step, frame: chosen?.level });
    const own = firstOwnFrame(this.bench.stack.frames.value);
    const byLine = (step.action === 'next' || step.action === 'step') && !step.reverse;
    if (!byLine || !chosen || !own?.level || chosen.level < own.level) return this.#exec(step);
    const stop = await this.#exec({ ...step, action: 'finish', frame: own.level - 1, ownCode: undefined });
    return stop?.reason === 'finish' && stop.frame.line === own.line ? this.#exec(step) : stop;
  }

  async #exec(request: ExecRequest): Promise<Stop | undefined> {
    const { stop, warnings = [] } = await this.bench.debugger.exec(request);
    for (const warning of warnings) notify('warning', warning);
    return stop;
  }
}
