/** The event socket: its address, its subprotocols, its close codes and the session's own events. */
import { array, choice, counter, flag, optional, record, request, text, timestamp } from '../schema.js';
import { statusFields } from '../status.js';
import { LoadedDynmod } from './dynmods.js';
import { sessionId } from './session-id.js';

export const EVENTS_PATH = '/v1/sessions/{id}/events';

export const Subprotocol = {
  gvariant: 'varwalk.v1.gvariant',
  json: 'varwalk.v1.json',
  /** Followed by the token in base64url. */
  bearerPrefix: 'bearer.',
} as const;

/** The Variant type of a binary message: sequence number, event name, payload. */
export const MESSAGE_TYPE = '(tsv)';

/** Why the server closed a socket. Only after `tooSlow` does reconnecting make sense. */
export const CloseCode = {
  sessionClosed: 1000,
  shuttingDown: 1001,
  messageTooLarge: 1009,
  shareEnded: 4003,
  tooSlow: 4008,
  adopted: 4009,
} as const;

export const EventsQuery = request({
  ref: optional(choice(['strong', 'weak'], 'A `weak` socket holds no reference. A viewer is always weak.')),
  adopt: optional(
    text("Take over this reference: a lease, or the `ref` in an earlier socket's `hello`.", {
      maxLength: 128,
    }),
  ),
  since: optional(counter('Replay the events after this sequence number.')),
});

export const sessionSignals = {
  hello: {
    summary: 'First on every socket. Its sequence number is that of the last event before those that follow.',
    payload: record({
      subscriber: text("This socket's id, for a walk's `to`."),
      session: sessionId,
      ref: optional(text("This socket's reference, if it is strong. Adopt it when reconnecting.")),
      viewOnly: flag('Whether the token is a view-only one.'),
      missedWalks: flag('Walk events were sent to all after `since`. They are not replayed.'),
      ...statusFields,
    }),
    transient: true,
  },
  gap: {
    summary: 'Events after `since` have left the buffer. Read the state afresh; the rest follow.',
    payload: record({ since: counter('What was asked for.') }),
    transient: true,
  },
  'dynmods.changed': {
    summary: 'A dynmod was loaded or unloaded.',
    payload: record({ dynmods: array(LoadedDynmod) }),
  },
  draining: {
    summary: 'The server is shutting down, and will end the session.',
    payload: record({ deadline: timestamp('When, at the latest.') }),
  },
  'session.closed': {
    summary: 'The session has died. The socket closes next.',
    payload: record({ reason: choice(['released', 'destroyed', 'shutdown'], 'Why.') }),
  },
} as const;
