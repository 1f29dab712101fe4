import { CloseCode, EVENTS_PATH, Subprotocol } from '../../models/api/events.js';
import { messageOf } from '../../models/errors.js';
import type { InterfaceDefinition } from '../../models/interface.js';
import type { WalkRequest } from '../../models/interfaces/walk-request.js';
import { ConnectionError, RequestError } from '../errors.js';
import type { Session } from '../session.js';
import { type CallOptions, fillPath, type Transport } from '../transport.js';
import { WalkRouter } from '../walks/router.js';
import type { Walk } from '../walks/walk.js';
import { EventDecoder, type EventMap, type Payloads, type SessionEvent } from './decode.js';
import { openSocket, type Socket } from './socket.js';

export interface ConnectOptions {
  /** `gvariant` by default. The events are the same in both. */
  readonly encoding?: 'gvariant' | 'json';
  /** A `weak` socket does not keep the session alive. */
  readonly ref?: 'strong' | 'weak';
  /** A lease, or an earlier socket's reference, to take over. */
  readonly adopt?: string;
  /** Replay the events after this sequence number. They come early, so listen with `onEvent`. */
  readonly since?: number;
  /** How long to try to reconnect after a break: 60000 by default, 0 for not at all. */
  readonly reconnectMs?: number;
  /** Gets every event from the first `hello` on. */
  readonly onEvent?: (event: SessionEvent) => void;
  /** Told of each break and each return, and of the end. */
  readonly onState?: (state: StreamState) => void;
}

export type StreamState = 'open' | 'reconnecting' | 'closed';

/** Why a stream ended for good. */
export interface StreamEnd {
  /** The last WebSocket close code; see `CloseCode`. */
  readonly code: number;
  readonly reason: string;
}

const DEFAULT_RECONNECT_MS = 60_000;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
const HANDSHAKE_MS = 20_000;
const CLOSE_MS = 5000;
const ABNORMAL = 1006;

const FINAL_REASONS: Readonly<Record<number, string>> = {
  [CloseCode.sessionClosed]: 'The session has ended.',
  [CloseCode.shuttingDown]: 'The server has shut down.',
  [CloseCode.shareEnded]: 'The view-only link has expired or was revoked.',
  [CloseCode.adopted]: "Another socket took over this one's reference.",
};

/** A session's events. After a break it reconnects, keeps its reference, and misses and repeats nothing. */
export class EventStream {
  /** Settles, and never rejects, when the stream has ended for good. */
  readonly closed: Promise<StreamEnd>;
  readonly #decoder = new EventDecoder();
  readonly #listeners = new Set<(event: SessionEvent) => void>();
  readonly #walks: WalkRouter;
  #state: StreamState = 'reconnecting';
  #socket: Socket | undefined;
  #declareLost: (() => void) | undefined;
  #hello: EventMap['hello'] | undefined;
  #seq: number | undefined;
  #reconnection: Promise<void> | undefined;
  #leaving = false;
  #end: StreamEnd | undefined;
  #settle: (end: StreamEnd) => void = () => {};

  /** `Session.connect` calls this. */
  static async open(transport: Transport, session: Session, options: ConnectOptions): Promise<EventStream> {
    const stream = new EventStream(transport, session, options);
    try {
      await stream.#connect(options.adopt);
    } catch (error) {
      // A browser hides why a socket was refused; a plain request is refused for most of the same reasons.
      if (!(error instanceof RequestError)) await stream.#readSession();
      throw error;
    }
    return stream;
  }

  private constructor(
    private readonly transport: Transport,
    private readonly session: Session,
    private readonly options: ConnectOptions,
  ) {
    this.#seq = options.since;
    this.#walks = new WalkRouter(session.walker, (subscriber) => {
      // A link can die with no word reaching this end, and a browser cannot ping to find out.
      if (subscriber === this.hello.subscriber) this.#declareLost?.();
    });
    if (options.onEvent) this.#listeners.add(options.onEvent);
    this.closed = new Promise((resolve) => {
      this.#settle = resolve;
    });
  }

  get state(): StreamState {
    return this.#state;
  }

  /** The latest connection's greeting. */
  get hello(): EventMap['hello'] {
    return this.#hello as EventMap['hello'];
  }

  /** The sequence number of the last event received. */
  get seq(): number {
    return this.#seq ?? 0;
  }

  /** Listens to every event. Returns the function that stops listening. */
  onAny(listener: (event: SessionEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  on<Name extends keyof EventMap>(name: Name, listener: (payload: EventMap[Name]) => void): () => void {
    return this.onAny(({ event, payload }) => event === name && listener(payload as EventMap[Name]));
  }

  /** Listens to a signal of any dynmod's interface, typed from its definition. */
  onSignal<D extends InterfaceDefinition, Name extends keyof D['signals'] & string>(
    definition: D,
    name: Name,
    listener: (payload: Payloads<D>[Name]) => void,
  ): () => void {
    this.#decoder.learn(definition);
    return this.onAny(({ event, payload }) => event === name && listener(payload as Payloads<D>[Name]));
  }

  /** The next such event that passes `test`. Rejects if the stream ends first. */
  next<Name extends keyof EventMap>(
    name: Name,
    test: (payload: EventMap[Name]) => boolean = () => true,
  ): Promise<EventMap[Name]> {
    return new Promise((resolve, reject) => {
      const stop = this.on(name, (payload) => {
        if (!test(payload)) return;
        stop();
        resolve(payload);
      });
      void this.closed.then(({ reason }) => reject(new ConnectionError(`No ${name} event came. ${reason}`)));
    });
  }

  /** Starts a walk whose nodes come to this socket alone. Aborting `signal` cancels it. */
  walk(request: Omit<WalkRequest, 'to'>, { signal }: CallOptions = {}): Walk {
    return this.#walks.start(request, this.#subscriber(), signal);
  }

  /** Receives a walk that another started. For a capture point, call this in the `breakpoint.capture` listener. */
  receive(id: string): Walk {
    const walk = this.#walks.receive(id);
    if (this.#state !== 'open') this.#walks.end(id, { status: 'failed', detail: 'The socket is not open.' });
    return walk;
  }

  /** Closes the socket, which releases its reference at once. */
  async close(): Promise<void> {
    const giveUp = (): void => this.#finish({ code: 1000, reason: 'The socket was closed.' });
    this.#leaving = true;
    if (this.#state === 'open') this.#socket?.close();
    else giveUp();
    const timer = setTimeout(giveUp, CLOSE_MS);
    await this.closed;
    clearTimeout(timer);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #subscriber(): Promise<string> {
    if (this.#state === 'reconnecting') await this.#reconnection;
    if (this.#end) throw new ConnectionError(this.#end.reason);
    return this.hello.subscriber;
  }

  /** Settles at the new socket's `hello`, or when it has failed. */
  #connect(adopt: string | undefined): Promise<void> {
    const { encoding = 'gvariant', ref } = this.options;
    const path = fillPath(EVENTS_PATH, { id: this.session.id });
    const url = this.transport.address(path, { ref, adopt, since: this.#seq });
    return new Promise((resolve, reject) => {
      let phase: 'greeting' | 'live' | 'over' = 'greeting';
      let socket: Socket | undefined;
      const closed = (code: number, reason: string, error?: unknown): void => {
        const was = phase;
        phase = 'over';
        clearTimeout(deadline);
        socket?.drop();
        if (was === 'live') this.#broke(code, reason);
        else if (error instanceof RequestError) reject(error);
        else reject(new ConnectionError(`The event socket did not open: ${messageOf(error ?? reason)}`));
      };
      const message = (data: string | Uint8Array): void => {
        if (phase === 'over') return;
        if (this.#end) {
          socket?.close();
          return;
        }
        let event: SessionEvent;
        try {
          event = this.#decoder.decode(data);
        } catch (error) {
          // Reconnecting would only replay it.
          const reason = `The server sent what this client cannot read: ${messageOf(error)}.`;
          if (phase === 'live') this.#finish({ code: ABNORMAL, reason });
          closed(ABNORMAL, reason);
          return;
        }
        if (event.event === 'hello') {
          phase = 'live';
          clearTimeout(deadline);
          this.#socket = socket;
          this.#declareLost = () => closed(ABNORMAL, 'the server has dropped it.');
          this.#hello = event.payload;
          this.#setState('open');
          resolve();
        }
        this.#dispatch(event);
      };
      const deadline = setTimeout(() => closed(ABNORMAL, 'no answer came.'), HANDSHAKE_MS);
      openSocket(url, Subprotocol[encoding], this.transport.token, {
        message,
        closed: (code, reason, error) => closed(code, reason || 'the connection was lost.', error),
      }).then(
        (opened) => {
          socket = opened;
        },
        (error: unknown) => closed(ABNORMAL, '', error),
      );
    });
  }

  #dispatch(event: SessionEvent): void {
    this.#seq = event.seq;
    if (event.event === 'walk.nodes') this.#walks.add(event.payload.walk, event.payload.nodes);
    if (event.event === 'walk.done') {
      const { walk, status, detail } = event.payload;
      this.#walks.end(walk, detail === undefined ? { status } : { status, detail });
    }
    for (const listener of [...this.#listeners]) {
      try {
        listener(event);
      } catch (error) {
        // Reported as uncaught, as an EventTarget does, so that the other listeners still get the event.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }

  #broke(code: number, reason: string): void {
    if (this.#end) return;
    const final = this.#leaving ? 'The socket was closed.' : FINAL_REASONS[code];
    if (final) {
      this.#finish({ code, reason: final });
      return;
    }
    this.#walks.failAll('The connection was lost.');
    this.#reconnection = this.#reconnect(code, reason);
  }

  async #reconnect(code: number, firstReason: string): Promise<void> {
    const deadline = Date.now() + (this.options.reconnectMs ?? DEFAULT_RECONNECT_MS);
    let reason = `The event socket closed: ${firstReason}`;
    for (let wait = FIRST_RETRY_MS; Date.now() < deadline; wait = Math.min(wait * 2, LONGEST_RETRY_MS)) {
      this.#setState('reconnecting');
      // The jitter keeps many clients from returning at the same moment.
      await new Promise((resolve) => setTimeout(resolve, wait * (0.5 + Math.random() / 2)));
      if (this.#end) return;
      try {
        // The reference is gone after its grace period, though others may still hold the session.
        const { holders } = await this.#readSession();
        return await this.#connect(holders.find(({ id }) => id === this.hello.ref)?.id);
      } catch (error) {
        reason = messageOf(error);
        const refused = error instanceof RequestError && [401, 403, 404].includes(error.status);
        if (refused && error.code !== 'ref_not_found') break;
      }
    }
    this.#finish({ code, reason });
  }

  #readSession(): ReturnType<Session['api']['getSession']> {
    return this.session.api.getSession({}, { signal: AbortSignal.timeout(HANDSHAKE_MS) });
  }

  #finish(end: StreamEnd): void {
    if (this.#end) return;
    this.#end = end;
    this.#socket?.drop();
    this.#walks.failAll(end.reason);
    this.#setState('closed');
    this.#settle(end);
  }

  #setState(state: StreamState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.options.onState?.(state);
  }
}
