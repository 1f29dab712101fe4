import { setImmediate } from 'node:timers/promises';
import { VarwalkError } from '../../models/errors.js';
import type { Soon } from '../../models/interfaces/value-source.js';

/** How long a walk works before it lets the event loop turn. */
const SLICE_MS = 3;

/** A walk's time: every wait goes through here, so that a cancel or the deadline ends it at once. */
export class Pace {
  readonly deadline: number;
  /** Why the walk must stop: `cancelled` or `timed_out`. */
  interruption: VarwalkError | undefined;
  readonly #timer: NodeJS.Timeout;
  readonly #releases: (() => void)[] = [];
  #wake: ((reason: VarwalkError) => void) | undefined;
  #sliceEnd = performance.now() + SLICE_MS;

  constructor(timeoutMs: number) {
    this.deadline = performance.now() + timeoutMs;
    this.#timer = setTimeout(() => {
      this.#interrupt(new VarwalkError('timed_out', `The walk took its whole timeoutMs of ${timeoutMs}.`));
    }, timeoutMs);
  }

  cancel(why: string): void {
    this.#interrupt(new VarwalkError('cancelled', why));
  }

  cancelOn(signal: AbortSignal, why: string): void {
    const cancel = (): void => this.cancel(why);
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    this.#releases.push(() => signal.removeEventListener('abort', cancel));
  }

  /** The result, unless the walk is interrupted first. One wait at a time. */
  async wait<T>(result: Soon<T>): Promise<T> {
    const settled =
      result instanceof Promise
        ? await new Promise<T>((resolve, reject) => {
            this.#wake = reject;
            result.then(resolve, reject);
            if (this.interruption) reject(this.interruption);
          })
        : result;
    if (this.interruption) throw this.interruption;
    return settled;
  }

  /** True once the walk has had its share of the event loop. */
  get tired(): boolean {
    return performance.now() >= this.#sliceEnd;
  }

  /** Lets other work run, if the walk is tired. */
  async breathe(): Promise<void> {
    if (!this.tired) return;
    await setImmediate();
    this.#sliceEnd = performance.now() + SLICE_MS;
    if (this.interruption) throw this.interruption;
  }

  finish(): void {
    clearTimeout(this.#timer);
    for (const release of this.#releases) release();
  }

  #interrupt(reason: VarwalkError): void {
    if (this.interruption?.code === 'cancelled') return;
    this.interruption = reason;
    this.#wake?.(reason);
  }
}
