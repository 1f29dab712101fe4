/** The event socket: joins a WebSocket to a session's event hub and to its reference count. */
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { WebSocket } from 'ws';
import type { Session } from '../../engine/sessions/session.js';
import type { Sink } from '../../engine/sessions/subscriber.js';
import { CloseCode, EVENTS_PATH, EventsQuery, Subprotocol } from '../../models/api/events.js';
import { sessionId } from '../../models/api/session-id.js';
import { isVarwalkError, VarwalkError } from '../../models/errors.js';
import { request as closedObject, type Shape } from '../../models/schema.js';
import { offeredSubprotocols } from '../guard.js';
import { problemResponse, routerPath } from './method-route.js';
import type { Services } from './services.js';

const NORMAL_CLOSE = 1000;
const POLICY_VIOLATION = 1008;

type EventsRequest = FastifyRequest<{ Params: { id: string }; Querystring: Shape<typeof EventsQuery> }>;

/** The client's first choice. One that offers only its token gets that back, as browsers need an answer. */
export function chooseSubprotocol(offered: Iterable<string>): string | false {
  const names = [...offered];
  const encoding = names.find((name) => name === Subprotocol.gvariant || name === Subprotocol.json);
  return (
    encoding ??
    (names.every((name) => name.startsWith(Subprotocol.bearerPrefix)) ? (names[0] ?? false) : false)
  );
}

function isStrong({ grant, query }: EventsRequest): boolean {
  return !grant && query.ref !== 'weak';
}

/** Throws unless the socket may open. */
function admit(request: EventsRequest, { sessions }: Services): Session {
  const { adopt, ref } = request.query;
  if (request.grant && (adopt !== undefined || ref === 'strong' || request.grant.signal.aborted)) {
    throw new VarwalkError('forbidden', "A viewer's socket holds no reference. Leave out ref and adopt.");
  }
  if (adopt !== undefined && ref === 'weak') {
    throw new VarwalkError(
      'invalid_request',
      'A weak socket cannot adopt a reference. Give ref or adopt, not both.',
    );
  }
  const offered = offeredSubprotocols(request);
  if (offered.length > 0 && !chooseSubprotocol(offered)) {
    throw new VarwalkError(
      'invalid_request',
      `Offer the subprotocol ${Subprotocol.gvariant} or ${Subprotocol.json}.`,
    );
  }
  const session = sessions.get(request.params.id);
  session.events.checkRoom();
  if (isStrong(request)) session.references.check(adopt);
  return session;
}

/** Cuts off a socket that has not answered one ping by the time of the next, unless it is taking messages. */
function keepAlive(socket: WebSocket, { settings, metrics }: Services): { draining(): void } {
  let answered = true;
  const alive = (): void => {
    answered = true;
  };
  const timer = setInterval(() => {
    if (answered) {
      answered = false;
      socket.ping();
    } else if (socket.readyState === socket.OPEN) {
      metrics.clientDropped('dead');
      socket.terminate();
    }
  }, settings.pingSeconds * 1000);
  socket.on('pong', alive).on('close', () => clearInterval(timer));
  return { draining: alive };
}

function connect(socket: WebSocket, request: EventsRequest, session: Session, services: Services): void {
  const liveness = keepAlive(socket, services);
  const binary = socket.protocol !== Subprotocol.json;
  const tcp = request.raw.socket;
  let behind = false;
  const sink: Sink = {
    encoding: binary ? 'gvariant' : 'json',
    send: (message, sent, more) => {
      if (!tcp.writableCorked) {
        behind = socket.bufferedAmount > 0;
        // The messages of one turn of the event loop go out in one write.
        tcp.cork();
        process.nextTick(() => tcp.uncork());
      }
      const waited = behind;
      socket.send(message, { binary, fin: !more }, () => {
        // A ping waits behind the backlog, so a backlog that moves is as good as a pong.
        if (waited) liveness.draining();
        sent();
      });
    },
    close: (reason) => {
      if (reason === 'tooSlow') services.metrics.clientDropped('slow');
      reference?.end(false);
      socket.close(CloseCode[reason], reason);
    },
  };
  const reference = isStrong(request)
    ? session.references.holdForSocket(request.query.adopt, () => subscriber.close('adopted'))
    : undefined;
  const greeting = { ...session.status, session: session.id, ref: reference?.id, viewOnly: !!request.grant };
  const subscriber = session.events.subscribe(sink, greeting, request.query.since);
  request.grant?.signal.addEventListener('abort', () => subscriber.close('shareEnded'), {
    signal: subscriber.presence,
  });
  socket.on('close', (code) => {
    subscriber.leave();
    reference?.end(code === NORMAL_CLOSE);
  });
}

export function eventRoute(app: FastifyInstance, services: Services): void {
  app.route({
    method: 'GET',
    url: routerPath(EVENTS_PATH),
    config: { access: 'viewer' },
    schema: {
      operationId: 'openEvents',
      tags: ['Events'],
      summary: "Open the session's event socket",
      description:
        `A WebSocket. With the subprotocol \`${Subprotocol.gvariant}\`, the default, each message is one ` +
        'little-endian GVariant of type `(tsv)`: sequence number, event name, payload. With ' +
        `\`${Subprotocol.json}\` it is an \`Event\`. Browsers add the subprotocol ` +
        `\`${Subprotocol.bearerPrefix}<base64url of the token>\`. A view-only token may use it.`,
      params: closedObject({ id: sessionId }),
      querystring: EventsQuery,
      response: { 101: { description: 'The socket is open.', type: 'null' }, default: problemResponse },
    },
    // Refusing before the upgrade gives the client a problem to read.
    preHandler: async (request: EventsRequest) => void admit(request, services),
    handler: () => {
      throw new VarwalkError(
        'upgrade_required',
        'This route is a WebSocket. Connect with a WebSocket client.',
      );
    },
    wsHandler: (socket, request) => {
      try {
        connect(socket, request as EventsRequest, admit(request as EventsRequest, services), services);
      } catch (error) {
        if (!isVarwalkError(error)) throw error;
        socket.close(POLICY_VIOLATION, error.code);
      }
    },
  });
}
