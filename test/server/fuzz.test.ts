import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { TestSession } from '../support/api.js';
import { type Json, OPERATIONS } from '../support/contract.js';
import { fuzzRuns } from '../support/fuzz.js';
import { compile, scratchFolder } from '../support/programs.js';
import { valuesFor } from '../support/schema-values.js';
import { serverForFile } from '../support/server.js';

const server = await serverForFile({ maxSessions: 3 });
const program = await compile('steps.cc');

/** Fields that would reach outside the session get values that cannot: no such process, a port that cannot be. */
function fixedFields(operationId: string, folder: string): Record<string, unknown> {
  const always = { waitMs: 200, ttlSeconds: 600 };
  if (operationId === 'setTarget')
    return { program, core: program, cwd: folder, pid: 2 ** 31 - 1, address: '127.0.0.1:0' };
  return operationId === 'writeCore' ? { path: join(folder, 'core') } : always;
}

async function stoppedSession(): Promise<TestSession> {
  // A test that failed has left its sessions.
  await Promise.all(server.sessions.all.map((one) => one.destroy('destroyed')));
  const session = await server.lastingSession();
  await session.stopAt('steps.cc', 'twice');
  await session.breakAt('steps.cc', 'loop');
  return session;
}

/** The last test's session, if that test only read from it. */
let unchanged: TestSession | undefined;

const encode = (value: unknown) => encodeURIComponent(String(value).toWellFormed().slice(0, 3000));

test.each(OPERATIONS.map((operation) => [operation.about.operationId, operation] as const))(
  '%s never fails the server or the session',
  { timeout: 3_600_000 },
  async (operationId, { verb, path, about }) => {
    const fixed = fixedFields(operationId, await scratchFolder());
    const parameters: Json[] = about.parameters ?? [];
    const given = fc.tuple(
      ...parameters.map(({ schema, required }) =>
        required ? valuesFor(schema, {}) : fc.option(valuesFor(schema, {}), { nil: undefined, freq: 2 }),
      ),
    );
    const schema = about.requestBody?.content['application/json']?.schema;
    const session = unchanged ?? (await stoppedSession());
    unchanged = undefined;
    const takesInput = schema || parameters.length > 1;

    await fc.assert(
      fc.asyncProperty(
        given,
        schema ? valuesFor(schema, fixed) : fc.constant(undefined),
        async (values, body) => {
          let url = `${path.replace('{id}', session.id)}?`;
          for (const [at, { name, in: place }] of parameters.entries()) {
            if (place === 'path') url = url.replace(`{${name}}`, encode(values[at]) || 'x');
            else if (values[at] !== undefined) url += `${name}=${encode(values[at])}&`;
          }
          const json = body === undefined ? undefined : JSON.stringify(body);
          const answer = await server.request(
            verb,
            url,
            json,
            json ? { 'content-type': 'application/json' } : {},
          );
          expect(answer.status, answer.text).toBeLessThan(500);
          const { body: after } = await session.request('GET', '');
          expect(after.failure).toBeUndefined();
          if (operationId === 'exec' && after.state === 'exited') await session.exec('run');
        },
      ),
      { ...fuzzRuns(40), ...(takesInput ? {} : { numRuns: 1 }), endOnFailure: true },
    );
    if (verb === 'GET') unchanged = session;
  },
);
