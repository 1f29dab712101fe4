import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { DEFAULT_SHARE_SECONDS, type Share } from '../../models/api/sessions.js';
import { quoted, VarwalkError } from '../../models/errors.js';

/** A view-only token's rights. */
export interface Grant extends Share {
  readonly sessionId: string;
  /** Aborts when it expires or is revoked. */
  readonly signal: AbortSignal;
}

interface Entry {
  readonly grant: Grant;
  readonly end: () => void;
}

function digest(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

/** The session that a view-only token claims to be for. */
export function sessionOfShareToken(token: string): string | undefined {
  return /^view~([^~]+)~/.exec(token)?.[1];
}

/** A session's view-only tokens. Only their digests are kept. */
export class Shares {
  readonly #byDigest = new Map<string, Entry>();

  constructor(
    private readonly sessionId: string,
    private readonly maxShares: number,
  ) {}

  list(): Share[] {
    return [...this.#byDigest.values()].map(({ grant: { id, expiresAt } }) => ({ id, expiresAt }));
  }

  create(ttlSeconds = DEFAULT_SHARE_SECONDS): Share & { token: string } {
    if (this.#byDigest.size >= this.maxShares) {
      const detail = `The session has ${this.maxShares} view-only links. Revoke one, or raise --max-shares.`;
      throw new VarwalkError('limit_reached', detail);
    }
    const token = `view~${this.sessionId}~${randomBytes(24).toString('base64url')}`;
    const share = { id: randomUUID(), expiresAt: new Date(Date.now() + ttlSeconds * 1000).toISOString() };
    const key = digest(token);
    const controller = new AbortController();
    setMaxListeners(0, controller.signal);
    const end = (): void => {
      clearTimeout(timer);
      this.#byDigest.delete(key);
      controller.abort();
    };
    const timer = setTimeout(end, ttlSeconds * 1000);
    this.#byDigest.set(key, {
      grant: { ...share, sessionId: this.sessionId, signal: controller.signal },
      end,
    });
    return { ...share, token };
  }

  find(token: string): Grant | undefined {
    return this.#byDigest.get(digest(token))?.grant;
  }

  revoke(id: string): void {
    const entry = [...this.#byDigest.values()].find(({ grant }) => grant.id === id);
    if (!entry) {
      throw new VarwalkError(
        'share_not_found',
        `There is no share ${quoted(id)}; it has expired or been revoked.`,
      );
    }
    entry.end();
  }

  clear(): void {
    for (const { end } of this.#byDigest.values()) end();
  }
}
