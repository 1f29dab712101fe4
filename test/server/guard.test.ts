import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { Api, type TestSession } from '../support/api.js';
import { OPERATIONS } from '../support/contract.js';
import { parentOf } from '../support/processes.js';
import { sourceOf } from '../support/programs.js';
import { serverForFile, serverForTest, spawnServer, TOKEN } from '../support/server.js';

const server = await serverForFile({
  allowedHosts: ['debug.example'],
  allowedOrigins: ['https://tools.example'],
});

/** Written out, so that a new route is closed until somebody decides otherwise here. */
const OPEN = ['checkHealth', 'checkReadiness'];
const FOR_VIEWERS = [
  ...[
    'getSession',
    'getInterface',
    'openEvents',
    'listBreakpoints',
    'getBreakpoint',
    'listThreads',
    'listFrames',
    'getStacks',
    'cancelSearch',
  ],
  ...['disassemble', 'listSources', 'readSource', 'findFunctions', 'getTerminal'],
  ...['startWalk', 'readVariables', 'cancelWalk'],
];

/** The operations that this token gets through to, by id. */
async function reachable(token: string, session: TestSession, refusal: number): Promise<string[]> {
  const found: string[] = [];
  for (const { verb, path, about } of OPERATIONS) {
    const url = path.replace('{id}', session.id).replace(/\{\w+\}/g, '1');
    const { status } = await new Api(server.url, token).request(verb, url);
    if (status !== refusal) found.push(about.operationId);
  }
  return found.sort();
}

describe('every route in the OpenAPI file', () => {
  test.each(['', 'wrong', `${TOKEN}x`, 'view~x~y'])('refuses the token %j', async (token) => {
    expect(OPERATIONS.length).toBeGreaterThan(50);
    expect(await reachable(token, await server.session(), 401)).toEqual(OPEN);
  });

  test("lets a viewer's token only look, and only at its own session", async () => {
    const [session, other] = [await server.session(), await server.session({ dynmods: [] })];
    const { token } = await session.post('/shares');
    expect(await reachable(token, session, 403)).toEqual([...OPEN, ...FOR_VIEWERS].sort());
    expect(await reachable(token, other, 403)).toEqual(OPEN);
  });
});

describe('a viewer', () => {
  test('sees events, source, stack, locals and their children, and can run and change nothing', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call', { env: { SECRET: 'hunter2' } });
    const share = await session.post('/shares');
    expect(share.link).toBe(`${server.url}/#token=${share.token}&session=${session.id}`);
    const viewer = session.as(share.token);
    const socket = await viewer.connect();
    expect(socket.hello).toMatchObject({ viewOnly: true, state: 'stopped' });
    expect(await viewer.get()).toMatchObject({ viewOnly: true, refCount: 1, holders: [] });
    expect(JSON.stringify([await viewer.get(), socket.hello])).not.toContain('hunter2');
    expect((await viewer.get('/frames')).items[0].function).toBe('main');
    expect((await viewer.get('/source', { path: sourceOf('steps.cc') })).text).toContain('@call');
    const { nodes } = await viewer.post('/variables', { scope: 'locals', maxDepth: 1 });
    const path = [nodes.findIndex(({ name }: { name: string }) => name === 'point')];
    expect((await viewer.post('/variables', { scope: 'locals', path })).nodes).toMatchObject([
      {},
      { value: 3 },
      { value: 4 },
    ]);

    for (const body of [
      { expression: 'total' },
      { expressions: ['total'] },
      { scope: 'globals' },
      { scope: 'locals', frame: 10_001 },
      { scope: 'locals', allowCalls: true },
      { scope: 'locals', expression: 'total = 1' },
      { scope: 'locals', expressions: ['total = 1'] },
    ]) {
      for (const route of ['/walks', '/variables'])
        await expect(viewer.post(route, body)).rejects.toMatchObject({ status: 403 });
    }
    for (const query of [{ address: nodes[0].address }, { count: 10_000 }]) {
      await expect(viewer.get('/disassembly', query)).rejects.toMatchObject({ status: 403 });
    }
    for (const query of [{ adopt: session.ref }, { ref: 'strong' }]) {
      await expect(viewer.connect('json', query)).rejects.toMatchObject({ status: 403 });
    }
    expect((await session.post('/console', { command: 'show exec-wrapper' })).output).toContain('hunter2');
    await session.exec('next');
    for (const one of [socket, await viewer.connect('json', { since: 0 })]) {
      await one.next('stopped', ({ reason }) => reason === 'step');
      expect(JSON.stringify(one.events.map(({ payload }) => payload))).not.toContain('hunter2');
    }
    await session.delete(`/refs/${session.ref}`);
    expect(await socket.next('session.closed')).toEqual({ reason: 'released' });
  });

  test.each(['revoked', 'expired'])('is shut out once the link is %s', async (how) => {
    const session = await server.session({ dynmods: [] });
    const { id, token, expiresAt } = await session.post('/shares', {
      ttlSeconds: how === 'expired' ? 3 : 600,
    });
    const socket = await session.as(token).connect();
    expect((await session.get('/shares')).items).toEqual([{ id, expiresAt }]);
    if (how === 'revoked') await session.delete(`/shares/${id}`);
    expect(await socket.closed).toBe(4003);
    await expect(session.as(token).get()).rejects.toMatchObject({ status: 401 });
    expect((await session.get('/shares')).items).toEqual([]);
  });
});

describe('Host and Origin', () => {
  const status = async (headers: Record<string, string>, path = '/v1/sessions') =>
    (await server.request('GET', path, undefined, headers)).status;

  test.each([
    ['localhost:1234', 200],
    ['[::1]:80', 200],
    ['DEBUG.example', 200],
    ['other.example', 403],
    ['localhost.other.example', 403],
    ['127.0.0.1.other.example', 403],
    ['other.example@localhost', 403],
  ])('Host %s gets %i', async (host, expected) => {
    expect([await status({ host }), await status({ host }, '/openapi.json')]).toEqual([expected, expected]);
  });

  test('only the own origin and a configured one may call', async () => {
    const origins = [
      server.url,
      'https://tools.example',
      'https://other.example',
      'null',
      'http://127.0.0.1:1',
    ];
    expect(await Promise.all(origins.map((origin) => status({ origin })))).toEqual([200, 200, 403, 403, 403]);
    const preflight = (origin: string) =>
      new Api(server.url, '').request('OPTIONS', '/v1/sessions', undefined, {
        origin,
        'access-control-request-method': 'PUT',
      });
    expect((await preflight('https://tools.example')).headers['access-control-allow-origin']).toBe(
      'https://tools.example',
    );
    expect((await preflight('https://other.example')).headers['access-control-allow-origin']).toBeUndefined();
  });
});

describe('failed authentication', () => {
  const tryToken = async (url: string, token: string) =>
    (await new Api(url, token).request('GET', '/v1/sessions')).status;

  test('is limited, without a stale tab locking its user out', async () => {
    const { url } = await serverForTest({ maxAuthFailures: 2 });
    const statuses = [];
    for (const token of ['old', 'old', 'old', TOKEN, 'a', 'b', TOKEN])
      statuses.push(await tryToken(url, token));
    expect(statuses).toEqual([401, 401, 429, 200, 429, 429, 200]);
  });

  test('tells a guesser nothing, even when the guess is right', async () => {
    const { url } = await serverForTest({ maxAuthFailures: 2 });
    const statuses = [];
    for (const token of ['a', 'b', 'c', TOKEN]) statuses.push(await tryToken(url, token));
    expect(statuses).toEqual([401, 401, 429, 429]);
  });
});

test('the token reaches no log and no child process', async () => {
  const own = await spawnServer(['--log-level', 'trace']);
  const session = await own.session();
  const { target } = await session.stopAt('behave.c', 'start');
  await session.connect();
  const share = await session.post('/shares');
  await session.as(share.token).get();
  await own.request('GET', `/v1/sessions?token=${TOKEN}`);
  await own.request('GET', '/v1/sessions', undefined, { 'x-request-id': 'the-last-one' });
  await expect.poll(own.log).toContain('the-last-one');
  const environments = await Promise.all(
    [target.pid, parentOf(target.pid)].map((pid) => readFile(`/proc/${pid}/environ`, 'utf8')),
  );
  for (const text of [own.log(), ...environments]) {
    expect([text.includes(TOKEN), text.includes(share.token)]).toEqual([false, false]);
  }
});
