import { randomUUID } from 'node:crypto';
import type { CloseCode } from '../../models/api/events.js';
import type { SignalDefinition } from '../../models/interface.js';
import type { EngineSettings } from '../settings.js';
import type { Encoding } from './session-event.js';

export type CloseReason = keyof typeof CloseCode;

/** The transport under a subscriber. */
export interface Sink {
  readonly encoding: Encoding;
  /** Calls `sent` once the operating system has taken the message, or the transport has failed. */
  send(message: Uint8Array, sent: () => void): void;
  close(reason: CloseReason): void;
}

/** Above this many unsent bytes, senders are asked to wait. */
const CONGESTED_BYTES = 2 ** 20;
/** Only this much is handed to the transport at once, so that dropping a subscriber frees the rest. */
const IN_FLIGHT_BYTES = 256 * 1024;

/** One socket's queue of messages. It drops a reader that is too far behind or has stopped. */
export class Subscriber {
  readonly id = randomUUID();
  /** When its queue grew past the mark, for as long as it stays there. */
  congestedSince: number | undefined;
  readonly #presence = new AbortController();
  #queue: Uint8Array[] = [];
  #next = 0;
  #backlog = 0;
  #inFlight = 0;
  #stall: NodeJS.Timeout | undefined;

  constructor(
    readonly sink: Sink,
    readonly viewOnly: boolean,
    private readonly settings: EngineSettings,
    private readonly onRelief: () => void,
  ) {}

  /** Aborts when it leaves or is closed. */
  get presence(): AbortSignal {
    return this.#presence.signal;
  }

  maySee(signal: SignalDefinition): boolean {
    if (signal.binaryOnly && this.sink.encoding === 'json') return false;
    return !(this.viewOnly && signal.hiddenFromViewers);
  }

  send(message: Uint8Array): void {
    if (this.presence.aborted) return;
    if (this.#backlog > this.settings.socketBufferMb * 2 ** 20) {
      this.close('tooSlow');
      return;
    }
    this.#queue.push(message);
    this.#backlog += message.length;
    if (this.#backlog > CONGESTED_BYTES) this.congestedSince ??= performance.now();
    this.#pump(IN_FLIGHT_BYTES);
  }

  /** Closes the transport, after what is queued unless the reader is too slow for that. */
  close(reason: CloseReason): void {
    if (this.presence.aborted) return;
    if (reason !== 'tooSlow') this.#pump(Infinity);
    this.leave();
    this.sink.close(reason);
  }

  /** For the transport, when it has closed. */
  leave(): void {
    this.#queue = [];
    clearTimeout(this.#stall);
    this.congestedSince = undefined;
    this.#presence.abort();
  }

  #pump(limit: number): void {
    while (this.#inFlight < limit && this.#next < this.#queue.length) {
      const message = this.#queue[this.#next++] as Uint8Array;
      this.#inFlight += message.length;
      this.sink.send(message, () => this.#sent(message.length));
    }
    if (this.#next * 2 >= this.#queue.length) {
      this.#queue = this.#queue.slice(this.#next);
      this.#next = 0;
    }
    if (this.#queue.length > 0) {
      this.#stall ??= setTimeout(() => this.close('tooSlow'), this.settings.socketStallSeconds * 1000);
    }
  }

  #sent(size: number): void {
    if (this.presence.aborted) return;
    clearTimeout(this.#stall);
    this.#stall = undefined;
    this.#inFlight -= size;
    this.#backlog -= size;
    this.#pump(IN_FLIGHT_BYTES);
    if (this.congestedSince !== undefined && this.#backlog <= CONGESTED_BYTES) {
      this.congestedSince = undefined;
      this.onRelief();
    }
  }
}
