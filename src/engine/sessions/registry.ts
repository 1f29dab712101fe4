import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ServerApi } from '../../models/api/index.js';
import { DEFAULT_DYNMODS, type Lease } from '../../models/api/sessions.js';
import { quoted, VarwalkError } from '../../models/errors.js';
import { Session, type Surroundings } from './session.js';

const DRAIN_POLL_MS = 50;

/** The living sessions of one server. */
export class SessionRegistry {
  readonly #sessions = new Map<string, Session>();
  readonly #ending = new Set<Promise<void>>();
  #draining = false;

  constructor(private readonly surroundings: Surroundings) {}

  get all(): Session[] {
    return [...this.#sessions.values()];
  }

  /** Why a new session would be refused now, if it would. */
  get refusal(): VarwalkError | undefined {
    const { maxSessions } = this.surroundings.settings;
    if (this.#draining)
      return new VarwalkError('draining', 'The server is shutting down. Try another, or later.');
    if (this.#sessions.size < maxSessions) return undefined;
    return new VarwalkError(
      'limit_reached',
      `The server has ${maxSessions} sessions. End one, or raise --max-sessions.`,
    );
  }

  find(id: string): Session | undefined {
    return this.#sessions.get(id);
  }

  get(id: string): Session {
    const session = this.find(id);
    if (session) return session;
    throw new VarwalkError(
      'session_not_found',
      `There is no session ${quoted(id)}; it may have ended. Create a new one.`,
    );
  }

  /** If a dynmod cannot be loaded, no session is left. */
  async create(
    dynmods: readonly string[] = DEFAULT_DYNMODS,
    ttlSeconds?: number,
  ): Promise<{ session: Session; ref: Lease }> {
    const { refusal } = this;
    if (refusal) throw refusal;
    for (const name of dynmods) this.surroundings.catalogue.require(name);
    const { nodeName } = this.surroundings.settings;
    const id = `${nodeName ? `${nodeName}.` : ''}${randomBytes(12).toString('hex')}`;
    const session = new Session(id, this.surroundings, (ended) => {
      this.#sessions.delete(id);
      this.#ending.add(ended);
      void ended.then(() => this.#ending.delete(ended));
    });
    this.#sessions.set(id, session);
    // The lease that was asked for starts when the session is ready, however short it is.
    const { id: ref } = session.references.lease();
    try {
      for (const name of dynmods) await session.dynmods.load(name);
      return { session, ref: session.references.renew(ref, ttlSeconds) };
    } catch (error) {
      await session.destroy('destroyed');
      throw error;
    }
  }

  /** Refuses new sessions, tells the clients, and waits until they have all left, time is up or `hurry` aborts. */
  async drain(seconds: number, hurry?: AbortSignal): Promise<void> {
    this.#draining = true;
    const deadline = new Date(Date.now() + seconds * 1000);
    for (const { events } of this.all)
      events.emit(ServerApi, 'draining', { deadline: deadline.toISOString() });
    while (this.#sessions.size > 0 && new Date() < deadline && !hurry?.aborted) await sleep(DRAIN_POLL_MS);
  }

  /** Ends every session. */
  async close(): Promise<void> {
    this.#draining = true;
    for (const session of this.all) void session.destroy('shutdown');
    await Promise.all(this.#ending);
  }
}
