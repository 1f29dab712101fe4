import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { logLines } from '../cli/command.js';
import { ServerApi } from '../support/api.js';
import { ROOT } from '../support/programs.js';
import { serverForTest, spawnServer, TOKEN } from '../support/server.js';

/** The samples by name and labels, without the `varwalk_` before them. */
async function metrics(api: ServerApi): Promise<Record<string, number>> {
  const { text } = await api.request('GET', '/metrics');
  return Object.fromEntries(
    [...text.matchAll(/^varwalk_(\S+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
  );
}

test('the probes need no token and take any Host; the metrics need the token', async () => {
  const server = await serverForTest({ maxSessions: 1 });
  const stranger = new ServerApi(server.url, '');
  const statuses = () =>
    Promise.all(
      ['/healthz', '/readyz'].map(
        async (path) => (await stranger.request('GET', path, undefined, { host: 'any' })).status,
      ),
    );
  expect(await statuses()).toEqual([200, 200]);
  const session = await server.session({ dynmods: [] });
  expect(await statuses()).toEqual([200, 503]);
  await session.delete();
  expect(await statuses()).toEqual([200, 200]);
  await server.sessions.drain(0);
  expect(await statuses()).toEqual([200, 503]);
  await expect(stranger.get('/metrics')).rejects.toMatchObject({ status: 401 });
});

test('the metrics follow sessions, references, walks and commands, and the manual lists them', async () => {
  const server = await serverForTest();
  const session = await server.session();
  await session.stopAt('behave.c', 'tick', { args: ['spin'] });
  await session.post('/refs', {});
  await session.connect();
  await session.post('/variables', { expressions: ['ticks', 'quit', 'watched'] });
  await session.post('/variables', { expressions: ['ticks', 'quit', 'watched'], maxNodes: 2 });

  const busy = await metrics(server);
  expect(busy).toMatchObject({
    'sessions{state="stopped"}': 1,
    'sessions{state="idle"}': 0,
    'references{kind="lease"}': 2,
    'references{kind="socket"}': 1,
    sockets: 1,
    'walks_total{status="complete"}': 1,
    'walks_total{status="truncated"}': 1,
    walk_nodes_total: 5,
  });
  await session.get('/threads');
  const commands = Object.keys(busy).find((name) => name.startsWith('command_seconds_count'))!;
  expect((await metrics(server))[commands]).toBeGreaterThan(busy[commands]!);

  await session.delete();
  expect(await metrics(server)).toMatchObject({
    'sessions{state="stopped"}': 0,
    sockets: 0,
    walk_nodes_total: 5,
  });

  const { text, headers } = await server.request('GET', '/metrics');
  expect(headers['content-type']).toContain('version=0.0.4');
  expect(text).toMatch(/^process_resident_memory_bytes \d/m);
  const manual = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8');
  for (const [, name] of text.matchAll(/^# TYPE (varwalk_\w+)/gm)) expect(manual).toContain(`\`${name}\``);
});

test('a client that answers no ping counts as dropped, and leaves a reference in grace', async () => {
  const server = await serverForTest({ pingSeconds: 1 });
  const session = await server.session({ dynmods: [] });
  const headers = { authorization: `Bearer ${TOKEN}` };
  new WebSocket(`${server.url}${session.path}/events`, { headers, autoPong: false }).on('error', () => {});
  await expect
    .poll(() => metrics(server))
    .toMatchObject({ 'dropped_clients_total{reason="dead"}': 1, 'references{kind="grace"}': 1 });
});

test('a client that stops reading counts as dropped', async () => {
  const server = await serverForTest({ socketStallSeconds: 1, pingSeconds: 600 });
  const session = await server.session();
  (await session.connect()).ws.pause();
  await session.launch('behave.c', { args: ['flood', '1000'] });
  await session.post('/exec', { action: 'run' });
  await expect
    .poll(() => metrics(server), { timeout: 60_000 })
    .toMatchObject({ 'dropped_clients_total{reason="slow"}': 1 });
});

test("a request's id is in its answer and in its log lines, which have no query and no probe", async () => {
  const server = await spawnServer();
  const idOf = async (headers = {}) =>
    (await server.request('GET', '/v1/sessions?local=true', undefined, headers)).headers['x-request-id'];
  await server.get('/healthz');
  await server.get('/metrics');
  const ids = [
    await idOf(),
    await idOf({ 'x-request-id': 'mine-1' }),
    await idOf({ 'x-request-id': 'not "an id"' }),
  ];
  const uuid = expect.stringMatching(/^[0-9a-f-]{36}$/);
  expect(ids).toEqual([uuid, 'mine-1', uuid]);

  await expect
    .poll(() => logLines(server.log()).filter(({ reqId }) => reqId))
    .toMatchObject(
      ids.flatMap((reqId) => [
        { reqId, req: { method: 'GET', path: '/v1/sessions' } },
        { reqId, res: { statusCode: 200 } },
      ]),
    );
});
