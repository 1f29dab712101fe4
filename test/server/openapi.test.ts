import { expect, test } from 'vitest';
import { Catalogue } from '../../src/engine/dynmods/catalogue.js';
import { BUILTIN_DYNMODS } from '../../src/engine/modules/builtin.js';
import { completeSettings } from '../../src/server/settings.js';
import { Api } from '../support/api.js';
import { OPENAPI, OPERATIONS } from '../support/contract.js';
import { serverForFile } from '../support/server.js';

const server = await serverForFile({}, { catalogue: new Catalogue(BUILTIN_DYNMODS, completeSettings()) });
const anyone = new Api(server.url, '');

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
    const url = path
      .replace('{id}', session.id)
      .replace('{signal}', 'SIGINT')
      .replace('{breakpoint}', '1')
      .replace(/\{\w+\}/g, 'x');
    expect((await server.request(verb, url, example)).status, `${verb} ${path}`).not.toBe(400);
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
