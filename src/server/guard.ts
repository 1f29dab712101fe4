/** The one hook in front of every route and socket. A route that declares nothing needs the owner's token. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { SessionRegistry } from '../engine/sessions/registry.js';
import { type Grant, sessionOfShareToken } from '../engine/sessions/shares.js';
import { Subprotocol } from '../models/api/events.js';
import { VarwalkError } from '../models/errors.js';
import { AuthThrottle } from './auth-throttle.js';
import { originCheck } from './origins.js';
import type { Settings } from './settings.js';

/** `probe` is open to all; `public` needs no token; `viewer` also takes a view-only token of that session. */
export type Access = 'probe' | 'public' | 'viewer' | 'owner';

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    /** Set when the caller holds a view-only token. */
    grant: Grant | undefined;
  }
}

export function offeredSubprotocols(request: FastifyRequest): string[] {
  return request.headers['sec-websocket-protocol']?.split(',').map((name) => name.trim()) ?? [];
}

function presentedToken(request: FastifyRequest): string | undefined {
  const header = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (header !== undefined || !request.ws) return header;
  const offered = offeredSubprotocols(request).find((name) => name.startsWith(Subprotocol.bearerPrefix));
  return offered && Buffer.from(offered.slice(Subprotocol.bearerPrefix.length), 'base64url').toString();
}

function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

export function guard(
  app: FastifyInstance,
  settings: Settings,
  token: string,
  sessions: SessionRegistry,
): void {
  const checkOrigin = originCheck(settings);
  const throttle = new AuthThrottle(settings.maxAuthFailures);
  const expected = digest(token);

  app.decorateRequest('grant', undefined);
  app.addHook('onRequest', async (request) => {
    const { access = 'owner' } = request.routeOptions.config;
    if (access === 'probe') return;
    checkOrigin(request);
    if (access === 'public') return;

    const presented = presentedToken(request) ?? '';
    const given = digest(presented);
    if (timingSafeEqual(given, expected)) return throttle.succeeded(request.ip);

    const grant = sessions.find(sessionOfShareToken(presented) ?? '')?.shares.find(presented);
    if (!grant) {
      throttle.failed(request.ip, given.toString('base64', 0, 9));
      throw new VarwalkError(
        'unauthorized',
        presented
          ? 'The token is wrong, or is a view-only one that has ended. Use the link that the server printed.'
          : 'Send the token as "Authorization: Bearer …". It is in the link that the server printed.',
      );
    }
    if (access !== 'viewer' || (request.params as { id?: string }).id !== grant.sessionId) {
      throw new VarwalkError(
        'forbidden',
        "A view-only token may only look at its own session. Ask the session's holder.",
      );
    }
    request.grant = grant;
  });
}
