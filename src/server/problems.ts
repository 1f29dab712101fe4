/** Every failure leaves the server as an RFC 9457 problem. */
import type { ErrorObject } from 'ajv';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { explainInvalid } from '../engine/validation.js';
import { isVarwalkError, VarwalkError } from '../models/errors.js';
import type { Settings } from './settings.js';

export const PROBLEM_TYPE = 'application/problem+json';

export const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

const PARTS: Readonly<Record<string, string>> = {
  body: 'The body',
  querystring: 'The query',
  params: 'The path',
};

function explain(error: FastifyError, request: FastifyRequest, settings: Settings): VarwalkError {
  if (isVarwalkError(error)) return error;
  if (error.validation?.[0]?.params.format === 'expression') {
    const detail = `An expression may have ${settings.maxExpressionLength} characters. Shorten it, or raise --max-expression-length.`;
    return new VarwalkError('over_limit', detail);
  }
  if (error.validation) {
    const part = PARTS[error.validationContext ?? ''] ?? 'The request';
    return new VarwalkError('invalid_request', explainInvalid(part, error.validation as ErrorObject[]));
  }
  if (error.statusCode === 413) {
    return new VarwalkError(
      'too_large',
      `A body may have ${settings.maxBodyKb} KiB. Send less, or raise --max-body-kb.`,
    );
  }
  if (error.statusCode === 415) {
    return new VarwalkError(
      'unsupported_media_type',
      'Send the body as JSON, with "Content-Type: application/json".',
    );
  }
  if (error.statusCode === 404 || error.statusCode === 403) return routeNotFound(request);
  if ((error.statusCode ?? 500) < 500 || request.raw.aborted) {
    return new VarwalkError('invalid_request', error.message);
  }
  request.log.error({ err: error }, 'request failed');
  return new VarwalkError('internal', `${error.message} (request ${request.id}; the server's log has more)`);
}

function verbsOf({ server, url }: FastifyRequest): string[] {
  return VERBS.filter((method) => server.findRoute({ method, url }) !== null);
}

export function routeNotFound(request: FastifyRequest): VarwalkError {
  const verbs = verbsOf(request);
  if (verbs.length > 0 && !verbs.includes(request.method)) {
    return new VarwalkError(
      'method_not_allowed',
      `This route does not take ${request.method}. Use ${verbs.join(' or ')}.`,
    );
  }
  return new VarwalkError(
    'route_not_found',
    `There is no such ${request.method} route. /docs lists the routes.`,
  );
}

export function problemSender(
  settings: Settings,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  return (error, request, reply) => {
    const problem = explain(error, request, settings).toProblem();
    if (problem.status === 405) reply.header('allow', verbsOf(request).join(', '));
    if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
    // Fastify would add a charset to a string, which this media type does not have.
    void reply
      .code(problem.status)
      .type(PROBLEM_TYPE)
      .send(Buffer.from(JSON.stringify(problem)));
  };
}
