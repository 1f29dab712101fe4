/** Describes errors: the codes that there are, and the statuses that each operation may answer with. */
import { STATUS_CODES } from 'node:http';
import { ERRORS } from '../../models/errors.js';
import { PROBLEM_TYPE } from '../problems.js';
import { type Json, type Operation, SCHEMAS } from './document.js';

const WITH_TOKEN = [400, 401, 403, 429, 500];
const WITH_BODY = [413, 415];
/** A dynmod's work: the wrong state, a request that the debugger refuses, a missing tool. */
const FROM_DYNMODS = [409, 422, 424];
/** The server answers these tags' operations itself. */
const OWN_TAGS = ['Sessions', 'Events', 'Host', 'Operations'];
const BY_OPERATION: Readonly<Record<string, readonly number[]>> = {
  createSession: [404, ...FROM_DYNMODS, 503],
  prepareExample: FROM_DYNMODS,
  openEvents: [426],
  checkReadiness: [503],
};

function responseName(status: number): string {
  return (STATUS_CODES[status] ?? `Status${status}`).replace(/\W/g, '');
}

function errorResponse(status: number): Json {
  const codes = Object.entries(ERRORS).filter(([, [its]]) => its === status);
  return {
    description: codes.map(([code, [, title]]) => `- \`${code}\`: ${title}.`).join('\n'),
    content: { [PROBLEM_TYPE]: { schema: { $ref: `${SCHEMAS}Problem` } } },
  };
}

/** For `components.responses`. */
export const ERROR_RESPONSES: Json = Object.fromEntries(
  Object.values(ERRORS).map(([status]) => [responseName(status), errorResponse(status)]),
);

/** `default` stays beside them, for what a proxy or a later release may answer. */
export function addErrorResponses(path: string, verb: string, operation: Operation): void {
  const { operationId, tags, security, responses } = operation;
  const statuses = [
    ...(security?.length === 0 ? [] : WITH_TOKEN),
    ...(path.includes('{') ? [404] : []),
    ...(verb === 'get' ? [] : WITH_BODY),
    ...(path.includes('{') && !tags.some((tag) => OWN_TAGS.includes(tag)) ? FROM_DYNMODS : []),
    ...(Object.hasOwn(BY_OPERATION, operationId) ? (BY_OPERATION[operationId] ?? []) : []),
  ];
  for (const status of statuses)
    responses[status] = { $ref: `#/components/responses/${responseName(status)}` };
}

/** Not a closed list, which a generated client would hold against a code that a later release adds. */
export function listErrorCodes(problem: Json): void {
  const { code } = problem.properties as { code: Json };
  code.anyOf = [{ type: 'string', enum: Object.keys(ERRORS) }, { type: 'string' }];
}
