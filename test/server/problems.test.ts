import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { serverForFile, TOKEN } from '../support/server.js';

const server = await serverForFile();

async function post(path: string, body: string | Buffer, type = 'application/json') {
  const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': type };
  const response = await fetch(server.url + path, { method: 'POST', headers, body });
  return { status: response.status, type: response.headers.get('content-type'), body: await response.json() };
}

test.each([
  ['{"ttlSeconds": ', /not JSON/],
  ['[]', /must be object/],
  ['null', /must be object/],
  ['{"ttl": 5}', /unknown field "ttl"; the fields are dynmods, ttlSeconds/],
  ['{"__proto__": {}}', /unknown field "__proto__"/],
  ['{"ttlSeconds": "5"}', /"ttlSeconds" in the body must be integer/],
  ['{"ttlSeconds": 0}', /"ttlSeconds" in the body must be >= 1/],
  ['{"dynmods": "gdbengine"}', /"dynmods" in the body must be array/],
  [Buffer.from('{"dynmods": ["caf\xe9"]}', 'latin1'), /not UTF-8/],
  [Buffer.from('\xef\xbb\xbf{"dynmods": ["caf\xe9"]}', 'latin1'), /not UTF-8/],
])('the body %s is a problem that names the cause', async (body, detail) => {
  expect(await post('/v1/sessions', body)).toEqual({
    status: 400,
    type: 'application/problem+json',
    body: {
      type: 'urn:varwalk:error:invalid_request',
      title: 'The request is malformed',
      status: 400,
      code: 'invalid_request',
      detail: expect.stringMatching(detail),
    },
  });
});

test('so are a wrong content type, route, query and address', async () => {
  const session = await server.session();
  expect((await post('/v1/sessions', 'a=b', 'application/x-www-form-urlencoded')).body.detail).toContain(
    'application/json',
  );
  await expect(server.get('/v1/nothing')).rejects.toMatchObject({ status: 404, code: 'route_not_found' });
  expect(await session.request('POST', '/target', {})).toMatchObject({
    status: 405,
    headers: { allow: 'PUT, DELETE' },
  });
  expect((await server.get('/v1/sessions/')).items).toHaveLength(1);
  expect(
    (await post(`${session.path}/uploads`, 'x', 'multipart/form-data; boundary=a')).body.detail,
  ).toContain('--data-binary');
  await expect(server.get('/v1/sessions/%zz')).rejects.toMatchObject({
    status: 400,
    code: 'invalid_request',
  });
  await expect(server.get('/v1/dynmods', { x: 1 })).rejects.toThrow(/query has an unknown field "x"/);
  await expect(session.get('/memory', { address: '12', length: 1 })).rejects.toThrow(/must be an address/);
  await expect(session.exec('dance')).rejects.toThrow(/one of run, restart/);
  await expect(session.post('/walks', {})).rejects.toThrow(/one of "expression", "expressions", "scope"/);
});

test('a body saved with a mark, CRLF, as UTF-16 or in a named charset reads like a clean one', async () => {
  const text = '{\r\n  "dynmods": ["café"]\r\n}\r\n';
  for (const [body, type] of [
    [iconv.encode(text, 'utf-8', { addBOM: true }), undefined],
    [iconv.encode(text, 'utf-16le', { addBOM: true }), undefined],
    [iconv.encode(text, 'latin1'), 'application/json; charset=ISO-8859-1'],
  ] as const) {
    expect((await post('/v1/sessions', body, type)).body.detail).toContain('no dynmod "café"');
  }
  expect((await post('/v1/sessions', '')).status).toBe(201);
});
