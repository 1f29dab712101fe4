import { ServerApi } from '../models/api/index.js';
import { DEFAULT_LEASE_SECONDS } from '../models/api/sessions.js';
import type { Input } from '../models/interface.js';
import { bindCalls, type Calls } from './calls.js';
import { parseLink } from './link.js';
import { Session } from './session.js';
import { type CallOptions, Transport } from './transport.js';

export interface ClientOptions {
  /** Needed unless the link holds it. */
  readonly token?: string;
  /** Makes the REST requests; the global `fetch` by default. */
  readonly fetch?: typeof fetch;
}

/** One varwalk server. It holds nothing open itself. */
export class Client {
  /** The server's own methods, as they are: a session made through these is not renewed. */
  readonly api: Omit<Calls<typeof ServerApi.methods>, 'upload'>;
  readonly #transport: Transport;

  /** `link` is the server's address, perhaps with a path prefix, or the link that it printed. */
  constructor(link: string | URL, options: ClientOptions = {}) {
    const { url, token } = parseLink(link);
    this.#transport = new Transport(url, options.token ?? token ?? '', options.fetch);
    this.api = bindCalls(this.#transport, ServerApi.methods);
  }

  get url(): string {
    return this.#transport.url;
  }

  /** Creates a session, and renews its lease until the handle is released. */
  async createSession(
    input: Input<typeof ServerApi.methods.createSession> = {},
    options?: CallOptions,
  ): Promise<Session> {
    const { id, ref } = await this.api.createSession(input, options);
    const seconds = input.ttlSeconds ?? DEFAULT_LEASE_SECONDS;
    return new Session(this.#transport, id, { id: ref.id, seconds });
  }

  /** Takes a lease on an existing session, and renews it until the handle is released. */
  async joinSession(id: string, { ttlSeconds = DEFAULT_LEASE_SECONDS } = {}): Promise<Session> {
    const ref = await this.api.takeRef({ id, ttlSeconds });
    return new Session(this.#transport, id, { id: ref.id, seconds: ttlSeconds });
  }

  /** A handle that holds no reference, as a viewer needs. */
  session(id: string): Session {
    return new Session(this.#transport, id);
  }
}
