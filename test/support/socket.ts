import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';
import { Variant } from '../../src/models/variant/index.js';
import { checkEvent, type Json } from './contract.js';

export interface Received {
  seq: number;
  event: string;
  /** JSON as it came. From GVariant: dictionaries as objects, `t` and `x` as bigints, tuples as arrays. */
  payload: Json;
  /** The message itself. */
  bytes: Buffer;
}

const WAIT_MS = 45_000;

function plain(value: unknown): Json {
  if (value instanceof Variant) return plain(value.unpack());
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]));
  return Array.isArray(value) ? value.map(plain) : value;
}

/** A bare socket that keeps all it receives. It shares no code with the package's client. */
export class TestSocket {
  readonly events: Received[] = [];
  /** The close code. */
  readonly closed: Promise<number>;
  readonly #taken = new Set<Received>();
  #failure: unknown;

  /** Rejects with the problem, as `{status, code, detail}`, if the server refuses. */
  static async open(url: string, protocols: string[], headers: Record<string, string>): Promise<TestSocket> {
    const socket = new TestSocket(new WebSocket(url, protocols, { headers }));
    await new Promise((resolve, reject) => {
      socket.ws.once('message', resolve).on('error', reject);
      socket.ws.once('close', (code) =>
        reject(new Error(`The socket closed with ${code} before its hello.`)),
      );
      socket.ws.once('unexpected-response', (_request, response) => {
        text(response).then((body) => reject(JSON.parse(body)), reject);
      });
    });
    return socket;
  }

  private constructor(readonly ws: WebSocket) {
    this.closed = new Promise((resolve) => ws.once('close', resolve));
    ws.on('message', (bytes: Buffer, binary) => {
      try {
        if (binary) {
          const [seq, event, payload] = plain(Variant.deserialise('(tsv)', bytes));
          this.events.push({ seq: Number(seq), event, payload, bytes });
        } else {
          const message = JSON.parse(bytes.toString());
          checkEvent(message);
          this.events.push({ ...message, bytes });
        }
      } catch (error) {
        this.#failure = error;
      }
    });
  }

  get hello(): Json {
    return this.events[0]?.payload;
  }

  /** The payloads of every such event so far. */
  all(name: string): Json[] {
    if (this.#failure) throw this.#failure;
    return this.events.filter(({ event }) => event === name).map(({ payload }) => payload);
  }

  /** The payload of the first such event that no earlier `next` has given, whether it has come yet or not. */
  async next(name: string, test: (payload: Json) => boolean = () => true): Promise<Json> {
    const signal = AbortSignal.timeout(WAIT_MS);
    for (let at = 0; ; at++) {
      while (at >= this.events.length && !this.#failure) {
        await once(this.ws, 'message', { signal }).catch(() => {
          throw new Error(
            `No ${name} came. The last were: ${this.events.slice(-10).map(({ event }) => event)}`,
          );
        });
      }
      if (this.#failure) throw this.#failure;
      const received = this.events[at]!;
      if (received.event !== name || this.#taken.has(received) || !test(received.payload)) continue;
      this.#taken.add(received);
      return received.payload;
    }
  }

  /** Waits for all that the server has sent so far. A REST answer can overtake the events that it caused. */
  async catchUp(): Promise<void> {
    this.ws.ping();
    await once(this.ws, 'pong', { signal: AbortSignal.timeout(WAIT_MS) });
  }

  /** All that the program has written, with the terminal's CRLF as LF. */
  get output(): string {
    return this.all('output')
      .map(({ text }) => text)
      .join('')
      .replaceAll('\r\n', '\n');
  }

  close(code = 1000): Promise<number> {
    this.ws.close(code);
    return this.closed;
  }
}
