import { randomUUID } from 'node:crypto';
import type { CloseCode } from '../../models/api/events.js';
import type { SignalDefinition } from '../../models/interface.js';
import type { EngineSettings } from '../settings.js';
import { dropBuffer, holdBuffer } from '../system/spare-buffers.js';
import type { Encoding, LongMessage, Message } from './session-event.js';

export type CloseReason = keyof typeof CloseCode;

/** The transport under a subscriber. */
export interface Sink {
  readonly encoding: Encoding;
  /** Calls `sent` once the operating system has taken the message, or the transport has failed. With `more`, it is a fragment that others follow. */
  send(message: Uint8Array, sent: () => void, more: boolean): void;
  close(reason: CloseReason): void;
}

/** Above this many unsent bytes, senders are asked to wait. */
const CONGESTED_BYTES = 2 ** 20;
/** Only this much is handed to the transport at once, so that dropping a subscriber frees the rest. */
const IN_FLIGHT_BYTES = 256 * 1024;
/** After a fragment that is no shorter, the event loop gets a turn. */
const SHORT_FRAGMENT_BYTES = 4096;

/** One socket's queue of messages. It drops a reader that is too far behind or has stopped. */
export class Subscriber {
  readonly id = randomUUID();
  /** When its queue grew past the mark, for as long as it stays there. */
  congestedSince: number | undefined;
  readonly #presence = new AbortController();
  #queue: Message[] = [];
  #next = 0;
  #backlog = 0;
  #inFlight = 0;
  /** What each long message in the queue holds. The first is no reason to drop a reader: it may be larger than the buffer. */
  #longSizes: number[] = [];
  /** The rest of the long message that is going out. */
  #fragments: Iterator<Uint8Array> | undefined;
  /** Set between two fragments, while the event loop has its turn. */
  #resting: NodeJS.Immediate | undefined;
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

  send(message: Message): void {
    if (this.presence.aborted) return;
    if (this.#backlog - (this.#longSizes[0] ?? 0) > this.settings.socketBufferMb * 2 ** 20) {
      this.close('tooSlow');
      return;
    }
    this.#queue.push(message);
    if (message instanceof Uint8Array) {
      holdBuffer(message);
      this.#backlog += message.length;
    } else {
      this.#backlog += message.heldBytes;
      this.#longSizes.push(message.heldBytes);
    }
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
    this.#fragments = undefined;
    clearImmediate(this.#resting);
    clearTimeout(this.#stall);
    this.congestedSince = undefined;
    this.#presence.abort();
  }

  #pump(limit: number): void {
    while (this.#inFlight < limit && this.#next < this.#queue.length) {
      const message = this.#queue[this.#next] as Message;
      if (message instanceof Uint8Array) {
        this.#next++;
        this.#hand(message, message.length, false);
      } else if (this.#resting && limit !== Infinity) {
        break;
      } else {
        this.#handFragment(message);
      }
    }
    if (this.#next * 2 >= this.#queue.length) {
      this.#queue = this.#queue.slice(this.#next);
      this.#next = 0;
    }
    if (this.#queue.length > 0) {
      this.#stall ??= setTimeout(() => this.close('tooSlow'), this.settings.socketStallSeconds * 1000);
    }
  }

  #handFragment(message: LongMessage): void {
    this.#fragments ??= message.fragments();
    const { value, done } = this.#fragments.next();
    if (done) {
      this.#fragments = undefined;
      this.#next++;
      this.#backlog -= this.#longSizes.shift() ?? 0;
      this.#hand(new Uint8Array(), 0, false);
      return;
    }
    this.#hand(value, 0, true);
    if (value.length < SHORT_FRAGMENT_BYTES) return;
    this.#resting ??= setImmediate(() => {
      this.#resting = undefined;
      this.#pump(IN_FLIGHT_BYTES);
    });
  }

  /** `counted` is what it added to the backlog. */
  #hand(bytes: Uint8Array, counted: number, more: boolean): void {
    this.#inFlight += bytes.length;
    this.sink.send(
      bytes,
      () => {
        if (counted > 0) dropBuffer(bytes);
        this.#sent(bytes.length, counted);
      },
      more,
    );
  }

  #sent(size: number, counted: number): void {
    if (this.presence.aborted) return;
    clearTimeout(this.#stall);
    this.#stall = undefined;
    this.#inFlight -= size;
    this.#backlog -= counted;
    this.#pump(IN_FLIGHT_BYTES);
    if (this.congestedSince !== undefined && this.#backlog <= CONGESTED_BYTES) {
      this.congestedSince = undefined;
      this.onRelief();
    }
  }
}
