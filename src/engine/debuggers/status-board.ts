import { VarwalkError } from '../../models/errors.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import type { Status, Stop, TargetInfo } from '../../models/status.js';
import type { DynmodContext } from '../dynmods/dynmod.js';

/** Where an engine posts its program's status: it reaches the session, the sockets and whoever waits. */
export class StatusBoard {
  readonly #waiters = new Set<() => void>();
  #rests = 0;

  constructor(private readonly context: DynmodContext) {
    context.signal.addEventListener('abort', () => this.#wake());
  }

  get status(): Status {
    return this.context.status();
  }

  /** How many times the program has come to rest. Note it before resuming, and pass it to `restAfter`. */
  get rests(): number {
    return this.#rests;
  }

  idle(): void {
    this.#rest({ state: 'idle' }, () => this.#announce());
  }

  loaded(target: TargetInfo): void {
    this.#rest({ state: 'loaded', target }, () => this.#announce());
  }

  running(): void {
    const { target, recording } = this.status;
    this.#post({ state: 'running', target, recording }, () =>
      this.context.events.emit(IDebugger, 'running', {}),
    );
  }

  /** With a `target`, the program has just been reached and is found stopped. */
  stopped(stop: Stop, target?: TargetInfo): void {
    const status: Status = target
      ? { state: 'stopped', target, stop }
      : { state: 'stopped', target: this.status.target, recording: this.status.recording, stop };
    this.#rest(status, () => {
      if (target) this.#announce();
      this.context.events.emit(IDebugger, 'stopped', stop);
    });
  }

  exited(end: Pick<Status, 'exitCode' | 'exitSignal'>): void {
    this.#rest({ state: 'exited', target: this.#targetWithoutProcess(), ...end }, () =>
      this.context.events.emit(IDebugger, 'exited', end),
    );
  }

  failed(failure: string): void {
    this.#rest({ state: 'failed', target: this.#targetWithoutProcess(), failure }, () => this.#announce());
  }

  /** Changes details of the present state. */
  amend(change: Pick<Status, 'recording' | 'stop' | 'target'>, announce = true): void {
    this.#post({ ...this.status, ...change }, () => announce && this.#announce());
  }

  warn(message: string): void {
    this.context.events.emit(IDebugger, 'warning', { message });
  }

  /** The status at the first rest after `rests`, or when time is up. Rejects if the engine fails or ends. */
  async restAfter(rests: number, waitMs: number, caller?: AbortSignal): Promise<Status> {
    const { signal } = this.context;
    let { status } = this;
    if (rests === this.#rests && waitMs > 0 && !signal.aborted && !caller?.aborted) {
      status = await new Promise<Status>((resolve) => {
        const done = (): void => {
          clearTimeout(timer);
          this.#waiters.delete(done);
          caller?.removeEventListener('abort', done);
          resolve(this.status);
        };
        const timer = setTimeout(done, waitMs);
        this.#waiters.add(done);
        caller?.addEventListener('abort', done);
      });
    }
    if (signal.aborted)
      throw new VarwalkError('cancelled', 'The session or its debugger was closed meanwhile.');
    if (status.failure) throw engineFailed(status.failure);
    return status;
  }

  #targetWithoutProcess(): TargetInfo | undefined {
    const { target } = this.status;
    return target?.kind === 'launch' ? { ...target, pid: undefined } : target;
  }

  #announce(): void {
    this.context.events.emit(IDebugger, 'state.changed', this.status);
  }

  #post(status: Status, tell: () => void): void {
    // An engine that has been unloaded no longer speaks for the session.
    if (this.context.signal.aborted) return;
    this.context.report(status);
    tell();
  }

  #rest(status: Status, tell: () => void): void {
    this.#post(status, tell);
    this.#rests += 1;
    this.#wake();
  }

  #wake(): void {
    for (const done of this.#waiters) done();
  }
}

export function engineFailed(reason: string): VarwalkError {
  return new VarwalkError('engine_failed', `${reason} Revive the session with the "restart" action.`);
}
