import type { FastifyInstance, FastifyRequest } from 'fastify';
import { sessionMethods } from '../../models/api/sessions.js';
import { VarwalkError } from '../../models/errors.js';
import { withPeerSessions } from '../peers.js';
import { addServerRoutes } from './method-route.js';
import type { Services } from './services.js';

/** The server as the caller reaches it. The guard has already checked the Host. */
function ownOrigin(request: FastifyRequest): string {
  const secure = request.protocol === 'https' || request.headers['x-forwarded-proto'] === 'https';
  return `${secure ? 'https' : 'http'}://${request.host}`;
}

export function sessionRoutes(app: FastifyInstance, { sessions, settings, token }: Services): void {
  const { upload, ...withJsonBodies } = sessionMethods;

  addServerRoutes(app, 'Sessions', withJsonBodies, {
    createSession: async ({ dynmods, ttlSeconds }) => {
      const { session, ref } = await sessions.create(dynmods, ttlSeconds);
      return { ...session.info(), ref };
    },
    listSessions: ({ local }) => {
      const own = sessions.all.map((session) => session.info());
      return withPeerSessions(own, local ? [] : settings.peers, token);
    },
    getSession: ({ id }, request) => sessions.get(id).info(request.grant !== undefined),
    destroySession: ({ id }) => sessions.get(id).destroy('destroyed'),

    takeRef: ({ id, ttlSeconds }) => sessions.get(id).references.lease(ttlSeconds),
    renewRef: ({ id, ref, ttlSeconds }) => sessions.get(id).references.renew(ref, ttlSeconds),
    releaseRef: async ({ id, ref }) => {
      const session = sessions.get(id);
      session.references.release(ref);
      await session.ending;
    },

    createShare: ({ id, ttlSeconds }, request) => {
      const share = sessions.get(id).shares.create(ttlSeconds);
      return {
        ...share,
        link: `${ownOrigin(request)}${settings.basePath}/#token=${share.token}&session=${id}`,
      };
    },
    listShares: ({ id }) => ({ items: sessions.get(id).shares.list() }),
    revokeShare: ({ id, share }) => sessions.get(id).shares.revoke(share),
  });

  void app.register(async (unparsed) => {
    unparsed.removeAllContentTypeParsers();
    unparsed.addContentTypeParser('*', (_request, _body, done) => done(null));
    addServerRoutes(
      unparsed,
      'Sessions',
      { upload },
      {
        upload: async ({ id, name = 'upload' }, { raw, headers }) => {
          if (headers['content-type']?.startsWith('multipart/')) {
            throw new VarwalkError(
              'unsupported_media_type',
              'Send the file itself as the body, not a form: curl --data-binary @FILE.',
            );
          }
          // The connection stays open on a refusal, so that the caller can read why.
          const body = raw.iterator({ destroyOnReturn: false });
          try {
            return await sessions.get(id).folder.upload(name, body, Number(headers['content-length'] ?? 0));
          } finally {
            raw.resume();
          }
        },
      },
    );
  });
}
