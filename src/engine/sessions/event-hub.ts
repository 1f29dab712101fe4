import { setMaxListeners } from 'node:events';
import { sessionSignals } from '../../models/api/events.js';
import type { ServerApi } from '../../models/api/index.js';
import { quoted, VarwalkError } from '../../models/errors.js';
import type { InterfaceDefinition, Payload } from '../../models/interface.js';
import type { EventPort } from '../dynmods/dynmod.js';
import type { EngineSettings } from '../settings.js';
import { dropBuffer } from '../system/spare-buffers.js';
import { type Encoding, encodeEvent, type Message, type SessionEvent, weigh } from './session-event.js';
import { type CloseReason, type Sink, Subscriber } from './subscriber.js';

/** How long the others wait for a subscriber that has fallen behind. */
const PATIENCE_MS = 250;

type Greeting = Omit<Payload<typeof ServerApi, 'hello'>, 'subscriber' | 'missedWalks'>;

/** Numbers a session's events, sends them to its subscribers and keeps the latest for replay. */
export class EventHub implements EventPort {
  readonly #subscribers = new Map<string, Subscriber>();
  readonly #kept = new Map<SessionEvent, number>();
  readonly #waiting = new Set<() => void>();
  #keptBytes = 0;
  #seq = 0;
  #lastForgotten = 0;
  #lastTransient = 0;

  constructor(private readonly settings: EngineSettings) {}

  get subscriberCount(): number {
    return this.#subscribers.size;
  }

  emit(definition: InterfaceDefinition, name: string, payload: object, to?: string): void {
    const signal = definition.signals[name];
    if (!signal) throw new TypeError(`${definition.name} has no signal named ${quoted(name)}.`);
    const event = { seq: ++this.#seq, name, signal, payload };
    const encoded: Partial<Record<Encoding, Message>> = {};
    for (const subscriber of this.#audience(to)) {
      if (!subscriber.maySee(signal)) continue;
      const { encoding } = subscriber.sink;
      encoded[encoding] ??= encodeEvent(event, encoding);
      subscriber.send(encoded[encoding]);
    }
    if (encoded.gvariant instanceof Uint8Array) dropBuffer(encoded.gvariant);
    if (to !== undefined) return;
    if (signal.transient) this.#lastTransient = event.seq;
    else this.#keep(event);
  }

  congestion(to?: string): Promise<void> | undefined {
    if (!this.#congested(to)) return undefined;
    return new Promise((resolve) => {
      const check = (): void => {
        if (this.#congested(to)) return;
        clearInterval(timer);
        this.#waiting.delete(check);
        resolve();
      };
      const timer = setInterval(check, PATIENCE_MS / 4);
      this.#waiting.add(check);
    });
  }

  presence(id: string): AbortSignal {
    const subscriber = this.#subscribers.get(id);
    if (subscriber) return subscriber.presence;
    throw new VarwalkError(
      'subscriber_not_found',
      `No socket ${quoted(id)} is open on this session. Use the "subscriber" of a "hello" event.`,
    );
  }

  /** Throws unless there is room for one more. */
  checkRoom(): void {
    if (this.#subscribers.size < this.settings.maxSockets) return;
    throw new VarwalkError(
      'limit_reached',
      `The session has ${this.settings.maxSockets} sockets. Close one, or raise --max-sockets.`,
    );
  }

  /** Sends `hello`, then what followed `since`, then events as they come. Sequence numbers only rise. */
  subscribe(sink: Sink, greeting: Greeting, since = this.#seq): Subscriber {
    const subscriber = new Subscriber(sink, greeting.viewOnly, this.settings, () => this.#wake());
    const send = (event: SessionEvent): void => subscriber.send(encodeEvent(event, sink.encoding));
    const hello = { ...greeting, subscriber: subscriber.id, missedWalks: since < this.#lastTransient };
    const unknown = since > this.#seq;
    send({ seq: Math.min(since, this.#seq), name: 'hello', signal: sessionSignals.hello, payload: hello });
    if (unknown || since < this.#lastForgotten) {
      const seq = unknown ? ++this.#seq : this.#lastForgotten;
      send({ seq, name: 'gap', signal: sessionSignals.gap, payload: { since } });
    }
    for (const event of this.#kept.keys())
      if (event.seq > since && subscriber.maySee(event.signal)) send(event);

    this.#subscribers.set(subscriber.id, subscriber);
    // Each walk that is sent to it listens.
    setMaxListeners(0, subscriber.presence);
    subscriber.presence.addEventListener('abort', () => {
      this.#subscribers.delete(subscriber.id);
      this.#wake();
    });
    return subscriber;
  }

  close(reason: CloseReason): void {
    for (const subscriber of this.#audience()) subscriber.close(reason);
    this.#kept.clear();
  }

  #audience(to?: string): Subscriber[] {
    if (to === undefined) return [...this.#subscribers.values()];
    const one = this.#subscribers.get(to);
    return one ? [one] : [];
  }

  /** Senders wait for everyone who keeps up, and for the laggards only if nobody does. A viewer holds up nothing but its own. */
  #congested(to: string | undefined): boolean {
    const audience = this.#audience(to).filter(({ viewOnly }) => to !== undefined || !viewOnly);
    const now = performance.now();
    const keepingUp = audience.filter(({ congestedSince }) => now - (congestedSince ?? now) < PATIENCE_MS);
    return (keepingUp.length > 0 ? keepingUp : audience).some((one) => one.congestedSince !== undefined);
  }

  #wake(): void {
    for (const check of this.#waiting) check();
  }

  #keep(event: SessionEvent): void {
    const size = weigh(event.payload);
    this.#kept.set(event, size);
    this.#keptBytes += size;
    for (const [oldest, oldestSize] of this.#kept) {
      if (this.#keptBytes <= this.settings.replayKb * 1024) break;
      this.#kept.delete(oldest);
      this.#keptBytes -= oldestSize;
      this.#lastForgotten = oldest.seq;
    }
  }
}
