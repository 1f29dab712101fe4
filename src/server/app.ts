/** Builds the server without listening. */
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import fastifyCors from '@fastify/cors';
import fastifyWebsocket from '@fastify/websocket';
import Fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import type { Catalogue } from '../engine/dynmods/catalogue.js';
import { openCatalogue } from '../engine/dynmods/discovery.js';
import { BUILTIN_DYNMODS } from '../engine/modules/builtin.js';
import { SessionRegistry } from '../engine/sessions/registry.js';
import { readAndCheckRequests } from './bodies.js';
import { guard } from './guard.js';
import { Metrics } from './metrics.js';
import { descriptionRoutes, gatherDescription } from './openapi/description.js';
import { allowedOrigins } from './origins.js';
import { problemSender, routeNotFound, VERBS } from './problems.js';
import { dynmodRoutes } from './routes/dynmods.js';
import { chooseSubprotocol, eventRoute } from './routes/events.js';
import { hostRoutes } from './routes/host.js';
import { interfaceRoutes } from './routes/interfaces.js';
import { operationRoutes } from './routes/operations.js';
import { pageRoutes } from './routes/page.js';
import { sessionRoutes } from './routes/sessions.js';
import type { Settings } from './settings.js';

/** At shutdown, how long clients have to take their last answers and close frames. */
const FAREWELL_MS = 1000;
/** A walk's id may have 128 characters, each percent-encoded. */
const MAX_PARAM_LENGTH = 400;

export interface AppOptions {
  readonly settings: Settings;
  readonly token: string;
  readonly log: Logger;
  /** PEM text. */
  readonly tls?: { readonly cert: string; readonly key: string } | undefined;
  /** The machine's own by default. */
  readonly catalogue?: Catalogue;
  /** A registry that was made before the app. Its debuggers' commands and walks are not counted in /metrics. */
  readonly sessions?: SessionRegistry;
}

export interface App {
  /** Closing it ends every session. */
  readonly app: FastifyInstance;
  readonly sessions: SessionRegistry;
}

function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:-]{1,100}$/.test(given) ? given : randomUUID();
}

/** Routes are reached with the prefix or without it, so it does not matter whether a proxy strips it. */
function withoutPrefix(url: string, prefix: string): string {
  return prefix && url.startsWith(`${prefix}/`) ? url.slice(prefix.length) : url;
}

/** Neither headers nor the query are logged: a token, or users' text, may be in them. */
function loggedRequest({ method, url, ip }: FastifyRequest): object {
  return { method, path: url.replace(/[?#].*/s, ''), address: ip };
}

export async function buildApp(options: AppOptions): Promise<App> {
  const { settings, token, log, tls } = options;
  const catalogue = options.catalogue ?? (await openCatalogue(settings, BUILTIN_DYNMODS));
  const metrics = new Metrics();
  const sessions = options.sessions ?? new SessionRegistry({ settings, catalogue, log, meter: metrics });
  const services = { settings, token, catalogue, sessions, metrics };
  const sendProblem = problemSender(settings);

  const app = Fastify({
    ...(tls && { https: tls }),
    loggerInstance: log.child({}, { serializers: { req: loggedRequest } }) as FastifyBaseLogger,
    genReqId: requestId,
    bodyLimit: settings.maxBodyKb * 1024,
    rewriteUrl: ({ url = '/' }) =>
      withoutPrefix(url, settings.basePath).replace(/^(\/v1\/[^?]*)\/(?=\?|$)/, '$1'),
    routerOptions: { maxParamLength: MAX_PARAM_LENGTH },
    frameworkErrors: sendProblem,
  });
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler((request) => {
    throw routeNotFound(request);
  });
  readAndCheckRequests(app, settings);

  app.addHook('preClose', async () => {
    await sessions.close();
    setTimeout(() => {
      for (const socket of app.websocketServer.clients) socket.terminate();
      app.server.closeAllConnections();
    }, FAREWELL_MS).unref();
  });
  await app.register(fastifyWebsocket, {
    options: { maxPayload: settings.maxMessageKb * 1024, handleProtocols: chooseSubprotocol },
    // `ws` has already sent the close code that fits, such as 1009 for a message that is too large.
    errorHandler: (error, socket, request) => {
      request.log.info({ reason: error.message }, 'socket failed');
      socket.close(1011);
    },
  });

  app.addHook('onRequest', async (request, reply) => {
    reply.headers({
      'x-request-id': request.id,
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
    });
  });
  const origins = allowedOrigins(settings);
  if (origins.length > 0) {
    // Before the guard, since a browser's preflight never carries the token.
    await app.register(fastifyCors, { origin: origins, methods: VERBS });
  }
  guard(app, settings, token, sessions);

  await gatherDescription(app, catalogue.definitions, settings.basePath);
  sessionRoutes(app, services);
  dynmodRoutes(app, services);
  eventRoute(app, services);
  interfaceRoutes(app, services);
  hostRoutes(app, services);
  operationRoutes(app, services);
  await app.register(async (open) => {
    open.addHook('onRoute', (route) => {
      route.config = { ...route.config, access: 'public' };
    });
    await pageRoutes(open);
    await descriptionRoutes(open, settings.basePath);
    if (settings.basePath) {
      open.get(settings.basePath, { schema: { hide: true } }, (_request, reply) =>
        reply.redirect(`${settings.basePath}/`),
      );
    }
  });
  await app.ready();
  return { app, sessions };
}
