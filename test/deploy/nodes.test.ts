import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { ServerApi, type TestSession } from '../support/api.js';
import { isAlive } from '../support/processes.js';
import { spawnServer, TOKEN } from '../support/server.js';
import { deployFile, loopbackAddress, startProxy } from './proxy.js';

const BARE = { dynmods: [] };

async function twoNodes(...flags: string[]) {
  const host = loopbackAddress();
  const common = ['--host', host, '--peers', `http://${host}:7401,http://${host}:7402`, ...flags];
  const [a, b] = await Promise.all([
    spawnServer([...common, '--node-name', 'a', '--port', '7401']),
    spawnServer([...common, '--node-name', 'b', '--port', '7402']),
  ]);
  const url = await startProxy(deployFile('nginx/nodes.conf').replaceAll('127.0.0.1', host));
  return { a, b, proxy: new ServerApi(url, TOKEN) };
}

function nodeOf({ id }: { id: string }): string {
  return id.split('.')[0]!;
}

async function create(api: ServerApi, count: number, body: object = BARE): Promise<TestSession[]> {
  const sessions = [];
  while (sessions.length < count) sessions.push(await api.lastingSession(body));
  return sessions.sort((one, other) => one.id.localeCompare(other.id));
}

test('new sessions spread, the list covers both nodes, and REST and sockets reach the owner', async () => {
  const { a, b, proxy } = await twoNodes();
  const sessions = await create(proxy, 6);
  expect(sessions.map(nodeOf).join('')).toBe('aaabbb');

  for (const api of [proxy, a, b]) {
    const { items, unreachable } = await api.get('/v1/sessions');
    expect(items.map(({ id }: TestSession) => id).sort()).toEqual(sessions.map(({ id }) => id));
    expect(unreachable).toBeUndefined();
  }
  expect((await b.get('/v1/sessions', { local: true })).items.map(nodeOf).join('')).toBe('bbb');

  for (const session of sessions) {
    expect((await session.connect('gvariant')).hello.session).toBe(session.id);
    for (const _turn of [a, b]) expect(await session.get()).toMatchObject({ id: session.id, refCount: 2 });
  }
  for (const id of ['c.0123', 'a.0123', 'nonsense']) {
    await expect(proxy.get(`/v1/sessions/${id}`)).rejects.toMatchObject({ code: 'session_not_found' });
  }
});

test('a full node is passed over, and is used again when it has room', async () => {
  const { a, proxy } = await twoNodes('--max-sessions', '3');
  const [first] = await create(a, 3);
  await expect(a.get('/readyz')).rejects.toMatchObject({ status: 503, code: 'full' });
  expect(await proxy.get('/readyz')).toEqual({ status: 'ok' });
  expect((await create(proxy, 3)).map(nodeOf).join('')).toBe('bbb');

  await expect(proxy.post('/v1/sessions', BARE)).rejects.toMatchObject({
    status: 429,
    code: 'limit_reached',
  });
  await expect(proxy.get('/readyz')).rejects.toMatchObject({ status: 503 });
  await proxy.delete(first!.path);
  expect((await create(proxy, 1)).map(nodeOf)).toEqual(['a']);
});

test('a draining node takes no new sessions, and serves those that it has', async () => {
  const { a, proxy } = await twoNodes('--drain-seconds', '60');
  const [onA, onB] = await create(proxy, 2);
  const socket = await onA!.connect();
  a.child.kill('SIGTERM');
  await socket.next('draining');

  const later = await create(proxy, 4);
  expect(later.map(nodeOf).join('')).toBe('bbbb');
  expect(await onA!.get()).toMatchObject({ refCount: 2 });
  expect((await proxy.get('/v1/sessions')).items).toHaveLength(6);
  for (const session of [onA!, onB!, ...later]) await session.delete();
  await expect.poll(() => a.child.exitCode).toBe(0);
});

test("losing a node leaves the other's sessions untouched", async () => {
  const { a, proxy } = await twoNodes();
  const [lost, kept] = (await create(proxy, 2, {})) as [TestSession, TestSession];
  const { target } = await lost.stopAt('behave.c', 'tick', { args: ['spin'] });
  await kept.launch('behave.c', { args: ['spin'] });
  await kept.breakAt('behave.c', 'tick');
  await kept.exec('run');
  const [lostSocket, keptSocket] = [await lost.connect(), await kept.connect()];

  a.child.kill('SIGKILL');
  expect(await lostSocket.closed).toBe(1006);
  await expect(lost.get()).rejects.toMatchObject({ status: 502, code: 'node_unreachable' });
  await expect.poll(() => isAlive(target.pid)).toBe(false);

  await kept.exec('continue');
  await kept.post('/walks', { expression: 'ticks' });
  expect((await keptSocket.next('walk.nodes')).nodes).toMatchObject([{ name: 'ticks', value: '1' }]);
  expect(await proxy.get('/v1/sessions')).toMatchObject({ items: [{ id: kept.id }], unreachable: [a.url] });
  expect((await create(proxy, 4)).map(nodeOf).join('')).toBe('bbbb');
});

test('under a path prefix, the page, the API, sockets, uploads and links work', async () => {
  const { a, b, proxy } = await twoNodes('--base-path', '/tools/debug', '--allowed-hosts', 'debug.example');
  const base = `${proxy.url}/tools/debug`;

  for (const [path, endsAt] of [
    ['', '/'],
    ['/docs/', '/docs/'],
  ]) {
    const page = await fetch(base + path);
    expect(page.url).toBe(base + endsAt);
    const assets = [...(await page.text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)];
    expect(assets).not.toEqual([]);
    for (const [, asset] of assets) {
      const url = new URL(asset!, page.url).href;
      expect(url).toContain(`${base}/`);
      expect((await fetch(url)).status).toBe(200);
    }
  }

  const client = new Client(base, { token: TOKEN });
  for (const _node of [a, b]) {
    const session = await client.createSession(BARE);
    await session.connect();
    expect((await session.api.createShare({})).link).toContain(`${base}/#token=`);
    await session.api.destroySession();
  }

  const [session] = await create(proxy, 1);
  const upload = await fetch(`${base}${session!.path}/uploads`, {
    method: 'POST',
    // As from the page.
    headers: { authorization: `Bearer ${TOKEN}`, origin: proxy.url, 'x-request-id': 'from-outside' },
    body: Buffer.alloc(5_000_000, 1),
  });
  expect(upload.headers.get('x-request-id')).toBe('from-outside');
  expect(await readFile(((await upload.json()) as { path: string }).path)).toHaveLength(5_000_000);

  const asHost = async (host: string) =>
    (await proxy.request('GET', session!.path, undefined, { host })).status;
  expect([await asHost('debug.example'), await asHost('other.example')]).toEqual([200, 403]);
});
