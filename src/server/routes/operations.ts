import type { FastifyInstance } from 'fastify';
import { VarwalkError } from '../../models/errors.js';
import { choice, record } from '../../models/schema.js';
import { problemResponse } from './method-route.js';
import type { Services } from './services.js';

const tags = ['Operations'];
const response = { 200: record({ status: choice(['ok'], 'Always.') }, { description: 'Yes.' }) };

export function operationRoutes(app: FastifyInstance, { sessions, metrics }: Services): void {
  const probe = { config: { access: 'probe' }, logLevel: 'warn' } as const;

  app.get(
    '/healthz',
    {
      ...probe,
      schema: { operationId: 'checkHealth', tags, summary: 'Is the server alive?', security: [], response },
    },
    async () => ({ status: 'ok' }),
  );

  app.get(
    '/readyz',
    {
      ...probe,
      schema: {
        operationId: 'checkReadiness',
        tags,
        summary: 'Would the server take a new session?',
        description: '503 while it is full or draining. Its sessions still work then.',
        security: [],
        response: { ...response, default: problemResponse },
      },
    },
    async () => {
      const { refusal } = sessions;
      if (refusal) throw new VarwalkError(refusal.code === 'draining' ? 'draining' : 'full', refusal.message);
      return { status: 'ok' };
    },
  );

  app.get(
    '/metrics',
    {
      logLevel: 'warn',
      schema: {
        operationId: 'readMetrics',
        tags,
        summary: 'Read the metrics, in the text format of Prometheus',
        response: {
          200: { description: 'The metrics.', content: { 'text/plain': { schema: { type: 'string' } } } },
          default: problemResponse,
        },
      },
    },
    async (_request, reply) => reply.type(metrics.contentType).send(await metrics.render(sessions.all)),
  );
}
