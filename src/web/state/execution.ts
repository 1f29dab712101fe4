import type { ExecRequest } from '../../client/index.js';
import { attempt, notify } from './notices.js';
import type { Workbench } from './workbench.js';

/** A step that takes longer than this is a run: keys pressed meanwhile are not saved up for it. */
const STEP_WAIT_MS = 5000;
const MAX_WAITING_STEPS = 8;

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
    const focus = this.bench.stack.focus.value;
    let frame = focus?.frame;
    try {
      for (let step = this.#steps[0]; step; step = this.#steps[0]) {
        const where = { threadId: focus?.threadId, frame: step.action === 'finish' ? frame : undefined };
        const reason = await this.#exec({ ...step, ...where, waitMs: STEP_WAIT_MS });
        if (reason !== 'step' && reason !== 'finish') return;
        this.#steps.shift();
        frame = undefined;
      }
    } finally {
      this.#steps.length = 0;
    }
  }

  async #exec(request: ExecRequest): Promise<string | undefined> {
    const { stop, warnings = [] } = await this.bench.debugger.exec(request);
    for (const warning of warnings) notify('warning', warning);
    return stop?.reason;
  }
}
