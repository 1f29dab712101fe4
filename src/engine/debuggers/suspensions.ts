import { setMaxListeners } from 'node:events';
import { VarwalkError } from '../../models/errors.js';
import { wrongState } from '../dynmods/calls.js';
import type { StatusBoard } from './status-board.js';

/** A time during which the program stands still: a stop, or a hit of a logpoint or capture point. */
export interface Suspension {
  /** The thread that stopped. */
  readonly threadId: number;
  /** Aborts before the program moves again, and when the debugger fails. */
  readonly signal: AbortSignal;
  /** True at a logpoint or capture point, where clients see a running program. */
  readonly hidden: boolean;
  /** Set while the program is a live process on this machine and no recording is replayed. */
  readonly localPid: number | undefined;
}

interface Open {
  readonly suspension: Suspension;
  readonly end: () => void;
}

/** The times at which values may be read: a stop, and inside it or on the run, a hit that is being held. */
export class Suspensions {
  /** Rises when memory or registers may have changed. */
  memoryVersion = 0;
  #stop: Open | undefined;
  #hit: Open | undefined;

  constructor(
    private readonly board: StatusBoard,
    private readonly localPidOf: (threadId: number) => number | undefined = () => undefined,
  ) {}

  get open(): boolean {
    return this.#stop !== undefined;
  }

  /** Throws `wrong_state` unless the program stands still. */
  current(): Suspension {
    const open = this.#hit ?? this.#stop;
    if (open) return open.suspension;
    const { status } = this.board;
    if (status.state !== 'stopped') throw wrongState('reading values', status, ['stopped']);
    throw new VarwalkError('wrong_state', 'The session is about to be running. Wait for the next stop.');
  }

  begin(threadId: number): void {
    this.#stop?.end();
    this.#stop = this.#open(threadId, false);
  }

  /** Cancels the walks of the present stop, and of a hit. */
  end(): void {
    this.#stop?.end();
    this.#hit?.end();
    this.#stop = undefined;
  }

  async duringHit(threadId: number, work: () => Promise<void>): Promise<void> {
    this.#hit = this.#open(threadId, true);
    try {
      await work();
    } finally {
      this.#hit.end();
      this.#hit = undefined;
      this.memoryVersion += 1;
    }
  }

  #open(threadId: number, hidden: boolean): Open {
    this.memoryVersion += 1;
    const controller = new AbortController();
    setMaxListeners(0, controller.signal);
    const localPid = this.board.status.recording ? undefined : this.localPidOf(threadId);
    return {
      suspension: { threadId, hidden, localPid, signal: controller.signal },
      end: () => controller.abort(),
    };
  }
}
