import {
  array,
  choice,
  counter,
  flag,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  text,
  timestamp,
} from '../schema.js';
import { statusFields } from '../status.js';
import { dynmodName, LoadedDynmod } from './dynmods.js';
import { sessionId } from './session-id.js';

export const DEFAULT_DYNMODS = [
  'gdbengine',
  'varwalker',
  'varlistwalker',
  'varsearch',
  'varsnapshot',
] as const;
export const DEFAULT_LEASE_SECONDS = 600;
export const DEFAULT_SHARE_SECONDS = 3600;
const WEEK_SECONDS = 7 * 24 * 3600;

const refId = text("The reference's id.", { maxLength: 128 });
const shareId = text("The share's id.", { maxLength: 128 });
const expiresAt = timestamp('When it ends.');

function ttl(description: string): ReturnType<typeof optional<ReturnType<typeof integer>>> {
  return optional(integer(description, { minimum: 1, maximum: WEEK_SECONDS }));
}

export const Lease = record({ id: refId, expiresAt }, { title: 'Lease' });
export type Lease = Shape<typeof Lease>;

export const Holder = record(
  {
    id: refId,
    kind: choice(['lease', 'socket', 'grace'], '`grace` is a socket that was cut off and may come back.'),
    expiresAt: optional(expiresAt),
  },
  { title: 'Holder' },
);
export type Holder = Shape<typeof Holder>;

const sessionFields = {
  id: sessionId,
  createdAt: timestamp('When it was made.'),
  refCount: integer('How many strong references it has.'),
  holders: array(Holder, { description: 'Empty for a viewer.' }),
  dynmods: array(LoadedDynmod),
  viewOnly: flag("Whether the caller's token is a view-only one."),
  ...statusFields,
};

export const SessionInfo = record(sessionFields, { title: 'Session' });
export type SessionInfo = Shape<typeof SessionInfo>;

export const Share = record({ id: shareId, expiresAt }, { title: 'Share' });
export type Share = Shape<typeof Share>;

const params = request({ id: sessionId });
const refParams = request({ id: sessionId, ref: refId });
const leaseSeconds = ttl(`How long the lease lasts; ${DEFAULT_LEASE_SECONDS} by default.`);

export const sessionMethods = {
  createSession: {
    verb: 'POST',
    path: '/v1/sessions',
    summary: 'Create a session, held by one lease',
    body: request(
      {
        dynmods: optional(
          array(dynmodName, { description: `By default ${DEFAULT_DYNMODS.join(', ')}.`, maxItems: 64 }),
        ),
        ttlSeconds: leaseSeconds,
      },
      { examples: [{ ttlSeconds: 600 }] },
    ),
    status: 201,
    response: record({ ...sessionFields, ref: Lease }, { title: 'NewSession' }),
  },
  listSessions: {
    verb: 'GET',
    path: '/v1/sessions',
    summary: 'List the sessions',
    query: request({ local: optional(flag("Only this node's, where there are several nodes.")) }),
    response: record({
      ...items(SessionInfo).properties,
      unreachable: optional(array(text('A node that did not answer, so its sessions are missing.'))),
    }),
  },
  getSession: {
    verb: 'GET',
    path: '/v1/sessions/{id}',
    summary: 'Read a session',
    params,
    response: SessionInfo,
    viewer: true,
  },
  destroySession: {
    verb: 'DELETE',
    path: '/v1/sessions/{id}',
    summary: 'Destroy a session now, whoever holds it',
    params,
  },
  takeRef: {
    verb: 'POST',
    path: '/v1/sessions/{id}/refs',
    summary: 'Take a lease',
    params,
    body: request({ ttlSeconds: leaseSeconds }, { examples: [{ ttlSeconds: 60 }] }),
    status: 201,
    response: Lease,
  },
  renewRef: {
    verb: 'PUT',
    path: '/v1/sessions/{id}/refs/{ref}',
    summary: 'Renew a lease',
    params: refParams,
    body: request({ ttlSeconds: ttl('From now; as long as before by default.') }, { examples: [{}] }),
    response: Lease,
  },
  releaseRef: {
    verb: 'DELETE',
    path: '/v1/sessions/{id}/refs/{ref}',
    summary: 'Release a lease',
    description: 'Releasing one that is already gone changes nothing.',
    params: refParams,
  },
  createShare: {
    verb: 'POST',
    path: '/v1/sessions/{id}/shares',
    summary: 'Make a view-only token for this session',
    params,
    body: request(
      { ttlSeconds: ttl(`How long it lasts; ${DEFAULT_SHARE_SECONDS} by default.`) },
      { examples: [{ ttlSeconds: 900 }] },
    ),
    status: 201,
    response: record({
      ...Share.properties,
      token: text('Shown only here.'),
      link: text('Opens the session in a browser with that token.'),
    }),
  },
  listShares: {
    verb: 'GET',
    path: '/v1/sessions/{id}/shares',
    summary: 'List the view-only tokens, without their secrets',
    params,
    response: items(Share),
  },
  revokeShare: {
    verb: 'DELETE',
    path: '/v1/sessions/{id}/shares/{share}',
    summary: 'Revoke a view-only token and close its sockets',
    params: request({ id: sessionId, share: shareId }),
  },
  upload: {
    verb: 'POST',
    path: '/v1/sessions/{id}/uploads',
    summary: 'Upload a program or a core file',
    description: 'The body is the file, as `application/octet-stream`. It is removed with the session.',
    params,
    query: request({
      name: optional(text('A file name, with no folder.', { minLength: 1, maxLength: 255 })),
    }),
    status: 201,
    response: record({ path: text('What `PUT S/target` takes.'), size: counter('Its length in bytes.') }),
  },
} as const;
