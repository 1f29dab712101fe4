import { randomUUID } from 'node:crypto';
import { DEFAULT_LEASE_SECONDS, type Holder, type Lease } from '../../models/api/sessions.js';
import { quoted, VarwalkError } from '../../models/errors.js';
import type { EngineSettings } from '../settings.js';

interface Reference {
  readonly holder: Holder;
  readonly ttlSeconds?: number;
  readonly timer?: NodeJS.Timeout;
  readonly onAdopted?: () => void;
}

/** A socket's hold on a session. Once ended or adopted, it does nothing more. */
export interface SocketReference {
  readonly id: string;
  /** A clean end releases at once; any other keeps the reference for the grace period. */
  end(clean: boolean): void;
}

/** A session's strong references. `onEmpty` is called when the last one goes. */
export class References {
  readonly #held = new Map<string, Reference>();

  constructor(
    private readonly settings: Pick<EngineSettings, 'maxRefs' | 'graceSeconds'>,
    private readonly onEmpty: () => void,
  ) {}

  get holders(): Holder[] {
    return [...this.#held.values()].map(({ holder }) => holder);
  }

  lease(ttlSeconds = DEFAULT_LEASE_SECONDS): Lease {
    this.check(undefined);
    return this.#holdFor(randomUUID(), 'lease', ttlSeconds);
  }

  renew(id: string, ttlSeconds?: number): Lease {
    const reference = this.#held.get(id);
    if (reference?.holder.kind !== 'lease') throw this.#missing(id);
    return this.#holdFor(id, 'lease', ttlSeconds ?? reference.ttlSeconds ?? DEFAULT_LEASE_SECONDS);
  }

  /** Does nothing for a reference that is gone, or that an open socket holds. */
  release(id: string): void {
    if (this.#held.get(id)?.holder.kind !== 'socket') this.#drop(id);
  }

  /** Throws unless that reference can be adopted or, with none, a new one taken. */
  check(adopt: string | undefined): void {
    if (adopt !== undefined) {
      if (!this.#held.has(adopt)) throw this.#missing(adopt);
    } else if (this.#held.size >= this.settings.maxRefs) {
      throw new VarwalkError(
        'limit_reached',
        `The session has ${this.settings.maxRefs} references. Release one, or raise --max-refs.`,
      );
    }
  }

  /**
   * Takes a reference for a socket, or takes one over without the count changing. An adopted lease gets
   * a new id, so that releasing the lease later does nothing. Any other keeps its id.
   */
  holdForSocket(adopt: string | undefined, onAdopted: () => void): SocketReference {
    this.check(adopt);
    const before = adopt === undefined ? undefined : this.#forget(adopt);
    const id = before && before.holder.kind !== 'lease' ? before.holder.id : randomUUID();
    const reference: Reference = { holder: { id, kind: 'socket' }, onAdopted };
    this.#held.set(id, reference);
    before?.onAdopted?.();
    return {
      id,
      end: (clean) => {
        if (this.#held.get(id) !== reference) return;
        if (clean) this.#drop(id);
        else this.#holdFor(id, 'grace', this.settings.graceSeconds);
      },
    };
  }

  /** Forgets every reference, without calling `onEmpty`. */
  clear(): void {
    for (const id of this.#held.keys()) this.#forget(id);
  }

  #holdFor(id: string, kind: Holder['kind'], ttlSeconds: number): Lease {
    clearTimeout(this.#held.get(id)?.timer);
    const expiresAt = new Date(Date.now() + ttlSeconds * 1000).toISOString();
    const timer = setTimeout(() => this.#drop(id), ttlSeconds * 1000);
    this.#held.set(id, { holder: { id, kind, expiresAt }, ttlSeconds, timer });
    return { id, expiresAt };
  }

  #forget(id: string): Reference | undefined {
    const reference = this.#held.get(id);
    clearTimeout(reference?.timer);
    this.#held.delete(id);
    return reference;
  }

  #drop(id: string): void {
    if (this.#forget(id) && this.#held.size === 0) this.onEmpty();
  }

  #missing(id: string): VarwalkError {
    return new VarwalkError(
      'ref_not_found',
      `The session has no lease ${quoted(id)}: it has expired, or been released or adopted. Take a new one.`,
    );
  }
}
