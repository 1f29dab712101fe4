import { expect, test } from 'vitest';
import { Catalogue } from '../../src/engine/dynmods/catalogue.js';
import { BUILTIN_DYNMODS } from '../../src/engine/modules/builtin.js';
import { ERRORS } from '../../src/models/errors.js';
import { completeSettings } from '../../src/server/settings.js';
import { Api } from '../support/api.js';
import { type Json, OPENAPI, OPERATIONS } from '../support/contract.js';
import { serverForFile } from '../support/server.js';

const server = await serverForFile({}, { catalogue: new Catalogue(BUILTIN_DYNMODS, completeSettings()) });
const anyone = new Api(server.url, '');

function urlOf(path: string, sessionId: string): string {
  return path
    .replace('{id}', sessionId)
    .replace('{signal}', 'SIGINT')
    .replace('{breakpoint}', '1')
    .replace(/\{\w+\}/g, 'x');
}

test('openapi/openapi.json is what the server describes; `npm run openapi` writes it', async () => {
  expect(await anyone.get('/openapi.json')).toEqual(OPENAPI);
  expect(OPENAPI.openapi).toBe('3.1.0');
});

test('every operation has its own id, a summary and, with a JSON body, an example that the server takes', async () => {
  expect(new Set(OPERATIONS.map(({ about }) => about.operationId)).size).toBe(OPERATIONS.length);
  const session = await server.session({ dynmods: [] });
  for (const { verb, path, about } of OPERATIONS) {
    expect(about.summary, path).toMatch(/\w/);
    const content = about.requestBody?.content['application/json'];
    if (!content) continue;
    const example =
      content.example ?? OPENAPI.components.schemas[content.schema.$ref?.split('/').pop()]?.examples?.[0];
    expect(example, `${verb} ${path}`).toBeDefined();
    expect((await server.request(verb, urlOf(path, session.id), example)).status, `${verb} ${path}`).not.toBe(
      400,
    );
  }
});

test('the event socket and its events are described', () => {
  expect(OPENAPI.paths['/v1/sessions/{id}/events'].get.responses).toHaveProperty('101');
  expect(Object.keys(OPENAPI.components.schemas.Event.discriminator.mapping)).toEqual(
    expect.arrayContaining(['hello', 'stopped', 'output', 'walk.nodes', 'walk.done', 'session.closed']),
  );
});

test('/docs is browsable without a token', async () => {
  const page = await anyone.request('GET', '/docs');
  expect([page.status, page.text]).toEqual([200, expect.stringContaining('swagger-ui')]);
  expect((await anyone.get('/docs/json')).paths).toEqual(OPENAPI.paths);
});

test('a body is required exactly where the server does not take its absence for an empty one', async () => {
  const session = await server.session({ dynmods: [] });
  const withJson = OPERATIONS.filter(({ about }) => about.requestBody?.content['application/json']);
  for (const { verb, path, about } of withJson) {
    const { body } = await server.request(verb, urlOf(path, session.id));
    const isMissed = /^The body (lacks the field|must)/.test(body.detail ?? '');
    expect([verb, path, about.requestBody.required]).toEqual([verb, path, isMissed]);
  }
  expect(OPENAPI.paths['/v1/sessions'].post.requestBody.required).toBe(false);
});

test('every JSON body has a name', () => {
  for (const { about } of OPERATIONS) {
    for (const { content } of [about.requestBody ?? {}, ...Object.values<Json>(about.responses)]) {
      const schema = content?.['application/json']?.schema;
      if (schema)
        expect(schema, about.operationId).toEqual({ $ref: expect.stringMatching(/\/[A-Z][A-Za-z]+$/) });
    }
  }
  expect(OPENAPI.components.schemas.EvaluateResponse.properties).toHaveProperty('value');
});

test("a problem's code lists the codes, and may be another", () => {
  expect(OPENAPI.components.schemas.Problem.properties.code.anyOf).toEqual([
    { type: 'string', enum: Object.keys(ERRORS) },
    { type: 'string' },
  ]);
});

test('each error that an operation gives is described under its status, with its code', async () => {
  const [bare, idle] = [await server.session({ dynmods: [] }), await server.session()];
  const seen = new Set<number>();
  for (const { verb, path, about } of OPERATIONS.filter(
    ({ about }) => about.operationId !== 'destroySession',
  )) {
    const ids = path.includes('{id}') ? ['none', bare.id, idle.id] : [];
    const answers = [
      await new Api(server.url, 'wrong').request(verb, urlOf(path, 'none')),
      await server.request(verb, `${urlOf(path, 'none')}${verb === 'GET' ? '?wrong' : ''}`, 'text'),
      ...(await Promise.all(ids.map((id) => server.request(verb, urlOf(path, id))))),
    ];
    for (const { status, body } of answers.filter(({ status }) => status >= 400)) {
      const response = OPENAPI.components.responses[about.responses[status]?.$ref.split('/').pop()];
      expect(response?.description, `${verb} ${path} ${status}`).toContain(`\`${body.code}\``);
      seen.add(status);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining([400, 401, 404, 409, 415, 426]));
});
