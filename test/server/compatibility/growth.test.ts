import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Json, OPENAPI } from '../../support/contract.js';
import { breaksBetween } from './breaks.js';

const released = (name: string): Json => JSON.parse(readFileSync(join(import.meta.dirname, name), 'utf8'));

// At each release, add a copy of openapi/openapi.json to this folder.
test.each(readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json')))(
  'the API has only grown since %s',
  (name) => {
    expect(breaksBetween(released(name), OPENAPI)).toEqual([]);
  },
);

const FIRST = released('openapi-0.1.0.json');

interface Parts {
  /** The operations of a path below the session's. */
  at(path: string): Json;
  schemas: Json;
  paths: Json;
}

function breaksAfter(change: (parts: Parts) => unknown): string[] {
  const changed = structuredClone(FIRST);
  const { paths, components } = changed;
  change({ paths, schemas: components.schemas, at: (path) => paths[`/v1/sessions/{id}${path}`] });
  return breaksBetween(FIRST, changed);
}

const set = Object.assign;

test.each<[string, (parts: Parts) => unknown]>([
  ['GET /v1/processes is gone', ({ paths }) => delete paths['/v1/processes']],
  ['DELETE /v1/sessions/{id}/target is gone', ({ at }) => delete at('/target').delete],
  ['/exec has another operationId', ({ at }) => set(at('/exec').post, { operationId: 'execute' })],
  ['/healthz now needs a token', ({ paths }) => delete paths['/healthz'].get.security],
  ['/frames query threadId is gone', ({ at }) => at('/frames').get.parameters.shift()],
  ['query threadId is now required', ({ at }) => set(at('/frames').get.parameters[0], { required: true })],
  [
    'query more is now required',
    ({ at }) => at('/threads').get.parameters.push({ name: 'more', in: 'query', required: true }),
  ],
  [
    '/detach body is now required',
    ({ at }) => set(at('/target/detach').post, { requestBody: { required: true } }),
  ],
  ['/exec body is gone', ({ at }) => delete at('/exec').post.requestBody.content['application/json']],
  ['/breakpoints 201 is gone', ({ at }) => delete at('/breakpoints').post.responses[201]],
  ['body.waitMs is gone', ({ schemas }) => delete schemas.ExecRequest.properties.waitMs],
  ['body.waitMs is now required', ({ schemas }) => schemas.ExecRequest.required.push('waitMs')],
  [
    'body.waitMs has another type',
    ({ schemas }) => set(schemas.ExecRequest.properties.waitMs, { type: 'string' }),
  ],
  [
    'waitMs has a stricter maximum',
    ({ schemas }) => set(schemas.ExecRequest.properties.waitMs, { maximum: 9 }),
  ],
  [
    'waitMs has a stricter minimum',
    ({ schemas }) => set(schemas.ExecRequest.properties.waitMs, { minimum: 9 }),
  ],
  ['body.action has lost the value run', ({ schemas }) => schemas.ExecRequest.properties.action.enum.shift()],
  [
    'program has a stricter pattern',
    ({ schemas }) => set(schemas.LaunchTarget.properties.program, { pattern: '^/' }),
  ],
  ['cwd has a stricter enum', ({ schemas }) => set(schemas.LaunchTarget.properties.cwd, { enum: ['/'] })],
  [
    'args[] has a stricter maxLength',
    ({ schemas }) => set(schemas.LaunchTarget.properties.args.items, { maxLength: 1 }),
  ],
  ['body(RemoteTarget) is gone', ({ schemas }) => schemas.Target.oneOf.pop()],
  ['200.items[].frame.line is gone', ({ schemas }) => delete schemas.Frame.properties.line],
  ['200.stop.frame.level may now be absent', ({ schemas }) => set(schemas.Frame, { required: [] })],
  [
    'frame.line has another type',
    ({ schemas }) => set(schemas.Frame.properties.line, { type: ['integer', 'null'] }),
  ],
  ['200.stop.reason has lost the value other', ({ schemas }) => schemas.Stop.properties.reason.enum.pop()],
  ['default.code is gone', ({ schemas }) => delete schemas.Problem.properties.code],
  ['Event(HelloEvent) is gone', ({ schemas }) => schemas.Event.oneOf.shift()],
  [
    '(OutputEvent).payload.text is gone',
    ({ schemas }) => delete schemas.OutputEvent.properties.payload.properties.text,
  ],
  ['The name Lease is gone', ({ schemas }) => delete schemas.Lease],
])('the check finds that %s', (expected, change) => {
  expect(breaksAfter(change)).toContainEqual(expect.stringContaining(expected));
});

test('the check lets the API grow', () => {
  const grown = breaksAfter(({ paths, at, schemas }) => {
    paths['/v1/more'] = paths['/v1/processes'];
    at('/threads').get.parameters.push({ name: 'more', in: 'query', schema: { type: 'string' } });
    at('/exec').post.requestBody.required = false;
    schemas.ExecRequest.properties.more = { type: 'string' };
    schemas.ExecRequest.properties.action.enum.push('more');
    schemas.ExecRequest.properties.waitMs.maximum *= 2;
    schemas.ExecRequest.required = [];
    schemas.Frame.properties.more = { type: 'string' };
    schemas.Frame.required.push('more');
    schemas.BreakpointRequest.properties.name.pattern = '^[\\w:]+$';
    schemas.Target.oneOf.reverse();
  });
  expect(grown).toEqual([]);
});
