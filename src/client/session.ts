import { ServerApi } from '../models/api/index.js';
import { SESSION_PATH } from '../models/api/session-id.js';
import { isVarwalkError } from '../models/errors.js';
import type { InterfaceDefinition, Output } from '../models/interface.js';
import { IDebugger } from '../models/interfaces/debugger/index.js';
import { IVarSearch } from '../models/interfaces/var-search.js';
import { IVarSnapshot } from '../models/interfaces/var-snapshot.js';
import { IVarWalker } from '../models/interfaces/var-walker.js';
import { bindCalls, type Calls } from './calls.js';
import { RequestError } from './errors.js';
import { type ConnectOptions, EventStream } from './events/stream.js';
import { unreferenced } from './timers.js';
import { type CallOptions, fillPath, type Transport, type UploadBody } from './transport.js';

type ServerMethods = typeof ServerApi.methods;
type SessionMethods = {
  [Name in keyof ServerMethods as ServerMethods[Name]['path'] extends `${typeof SESSION_PATH}${string}`
    ? Exclude<Name, 'upload'>
    : never]: ServerMethods[Name];
};

/** Two renewals in a row may fail before a lease is lost. */
const RENEWALS_PER_LEASE = 3;

/** A handle on one session. Disposing of it gives up what it holds: its lease and its sockets. */
export class Session {
  /** The server's methods for this session: dynmods, references, shares. */
  readonly api: Calls<SessionMethods, 'id'>;
  readonly debugger: Calls<typeof IDebugger.methods>;
  /** Both walkers, which share their routes. */
  readonly walker: Calls<typeof IVarWalker.methods>;
  readonly searches: Calls<typeof IVarSearch.methods>;
  readonly snapshots: Calls<typeof IVarSnapshot.methods>;
  readonly #transport: Transport;
  readonly #streams = new Set<EventStream>();
  #lease: string | undefined;
  #renewal: ReturnType<typeof setInterval> | undefined;

  /** `Client` makes these. */
  constructor(
    transport: Transport,
    readonly id: string,
    lease?: { id: string; seconds: number },
  ) {
    this.#transport = transport;
    this.api = bindCalls(transport, ServerApi.methods, '', { id });
    this.debugger = this.use(IDebugger);
    this.walker = this.use(IVarWalker);
    this.searches = this.use(IVarSearch);
    this.snapshots = this.use(IVarSnapshot);
    if (lease) this.#hold(lease.id, lease.seconds);
  }

  /** The id of the lease that this handle renews, while it has one. */
  get lease(): string | undefined {
    return this.#lease;
  }

  /** The methods of any dynmod's interface, typed from its definition. */
  use<D extends InterfaceDefinition>(definition: D): Calls<D['methods']> {
    return bindCalls<D['methods']>(
      this.#transport,
      definition.methods,
      fillPath(SESSION_PATH, { id: this.id }),
    );
  }

  /** Sends a program or a core file to the server. */
  async upload(
    file: UploadBody,
    { name, signal }: CallOptions & { name?: string } = {},
  ): Promise<Output<ServerMethods['upload']>> {
    const input = { id: this.id, name };
    const answer = await this.#transport.call(ServerApi.methods.upload, '', input, { signal, file });
    return answer as Output<ServerMethods['upload']>;
  }

  /** Opens the event socket and waits for its `hello`. With `adopt: session.lease` it takes over the lease. */
  async connect(options: ConnectOptions = {}): Promise<EventStream> {
    const stream = await EventStream.open(this.#transport, this, options);
    if (options.adopt === this.#lease) this.#stopRenewing();
    this.#streams.add(stream);
    void stream.closed.then(() => this.#streams.delete(stream));
    return stream;
  }

  /** Closes this handle's sockets and releases its lease. The session dies unless others hold it. */
  async release(): Promise<void> {
    const ref = this.#lease;
    this.#stopRenewing();
    await Promise.all([...this.#streams].map((stream) => stream.close()));
    if (!ref) return;
    try {
      await this.api.releaseRef({ ref });
    } catch (error) {
      if (!isVarwalkError(error, 'session_not_found')) throw error;
    }
  }

  /** Destroys the session, whoever holds it. */
  async destroy(): Promise<void> {
    await this.api.destroySession();
    this.#stopRenewing();
    await this.release();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }

  #hold(ref: string, seconds: number): void {
    const everyMs = Math.ceil((seconds * 1000) / RENEWALS_PER_LEASE);
    const renew = (): void => {
      this.api.renewRef({ ref }, { signal: AbortSignal.timeout(seconds * 1000) }).catch((error: unknown) => {
        if (error instanceof RequestError && error.status === 404) this.#stopRenewing();
      });
    };
    this.#lease = ref;
    this.#renewal = unreferenced(setInterval(renew, everyMs));
  }

  #stopRenewing(): void {
    clearInterval(this.#renewal);
    this.#lease = undefined;
  }
}
