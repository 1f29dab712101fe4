/** Makes a Fastify route, with its validation and its OpenAPI entry, out of a method's definition. */
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify';
import { Problem, VarwalkError } from '../../models/errors.js';
import type { Call, Input, JsonStream, MethodDefinition, Output } from '../../models/interface.js';
import { PROBLEM_TYPE } from '../problems.js';

export const problemResponse = {
  description: 'A problem: `code` is stable, and `detail` names the cause and the remedy.',
  content: { [PROBLEM_TYPE]: { schema: Problem } },
};

export function routerPath(path: string): string {
  return path.replace(/\{(\w+)\}/g, ':$1');
}

export function routeSchema(operationId: string, tag: string, method: MethodDefinition): FastifySchema {
  const notes = [
    method.description,
    method.states && `The session must be ${method.states.map((state) => `\`${state}\``).join(' or ')}.`,
    method.capability && `Needs the capability \`${method.capability}\`.`,
    method.viewer && 'A view-only token may use it.',
  ].filter(Boolean);
  const success = method.response
    ? {
        [method.status ?? 200]: {
          description: 'Done.',
          content: { 'application/json': { schema: method.response } },
        },
      }
    : { 204: { description: 'Done.', type: 'null' } };
  return {
    operationId,
    tags: [tag],
    summary: method.summary,
    ...(notes.length > 0 && { description: notes.join(' ') }),
    ...(method.params && { params: method.params }),
    // With no query of its own, a route still refuses unknown parameters.
    querystring: method.query ?? { type: 'object', properties: {}, additionalProperties: false },
    ...(method.body && { body: method.body }),
    response: { ...success, default: problemResponse },
  };
}

/** Throws unless a caller with a view-only token may call the method with this input. */
export function checkViewer(method: MethodDefinition, input: Record<string, unknown>): void {
  if (method.viewer === true) return;
  const refusal = method.viewer ? method.viewer(input) : 'A viewer may not do that.';
  if (refusal) throw new VarwalkError('forbidden', refusal);
}

export function addMethodRoute(
  app: FastifyInstance,
  names: { operationId: string; tag: string },
  method: MethodDefinition,
  answer: (request: FastifyRequest, call: Call) => unknown,
): void {
  app.route({
    method: method.verb,
    url: routerPath(method.path),
    config: { access: method.viewer ? 'viewer' : 'owner' },
    schema: routeSchema(names.operationId, names.tag, method),
    preValidation: async (request) => {
      if (!method.body) request.body = undefined;
      else if (request.body === undefined) request.body = {};
    },
    handler: async (request, reply) => {
      const gone = new AbortController();
      reply.raw.once('close', () => reply.raw.writableFinished || gone.abort());
      const result = await answer(request, { signal: gone.signal, viewer: request.grant?.id });
      reply.header('cache-control', 'no-store');
      if (!method.response) return reply.code(204).send();
      reply.code(method.status ?? 200).type('application/json');
      const chunks = (result as Partial<JsonStream> | undefined)?.jsonChunks;
      return reply.send(
        chunks ? Readable.from(chunks, { objectMode: false }) : JSON.stringify(result ?? null),
      );
    },
  });
}

type Answers<T> = {
  [K in keyof T]: (input: Input<T[K]>, request: FastifyRequest) => Output<T[K]> | Promise<Output<T[K]>>;
};

/** Routes for methods that the server answers itself. */
export function addServerRoutes<T extends Record<string, MethodDefinition>>(
  app: FastifyInstance,
  tag: string,
  methods: T,
  answers: Answers<T>,
): void {
  for (const [operationId, method] of Object.entries(methods)) {
    addMethodRoute(app, { operationId, tag }, method, (request) => {
      const input = {
        ...(request.body as object),
        ...(request.query as object),
        ...(request.params as object),
      };
      return answers[operationId]?.(input as never, request);
    });
  }
}
