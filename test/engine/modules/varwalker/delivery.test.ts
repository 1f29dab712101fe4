import { describe, expect, test } from 'vitest';
import { IVarListWalker, IVarWalker, type WalkNode } from '../../../../src/models/interfaces/var-walker.js';
import { Variant } from '../../../../src/models/variant/index.js';
import type { TestSession } from '../../../support/api.js';
import type { Json } from '../../../support/contract.js';
import { serverForFile } from '../../../support/server.js';
import type { TestSocket } from '../../../support/socket.js';
import { plainOf, runTo, stoppedIn, walk, walkOver } from '../../../support/walks.js';

const server = await serverForFile({ maxWalks: 2 });
const shared = await stoppedIn(server, 'walker/language.cc', 'look');
const HUGE = { expression: 'many', maxChildren: 3e6, maxNodes: 4e6, timeoutMs: 120_000 };

/** A value from a GVariant row, as the JSON encoding writes it. */
function asJson(value: Json): Json {
  if (typeof value === 'bigint') return `${value}`;
  if (typeof value === 'number') return Number.isFinite(value) ? value : `${value}`;
  return typeof value === 'object' ? Array.from(value as Json[], asJson) : value;
}

describe('events', () => {
  test.each([{ followPointers: true }, { pack: true }, { raw: true, order: 'post' }])(
    'both encodings carry the nodes of S/variables, in normal form: %j',
    async (options) => {
      const request = { scope: 'locals', ...options };
      const { nodes } = await shared.post('/variables', request);
      expect((await walkOver(shared, await shared.connect('json'), request)).rows).toEqual(nodes);

      const socket = await shared.connect('gvariant');
      const { done } = await walkOver(shared, socket, request);
      expect(done).toMatchObject({ status: 'complete', nodes: nodes.length });
      const rows = socket.events
        .filter(({ event }) => event === 'walk.nodes')
        .flatMap(({ bytes }) => {
          const message = Variant.deserialise('(tsv)', bytes);
          expect(message.isNormal()).toBe(true);
          return message.get('(tsv)')[2].get('(sa(uutqsssv))')[1];
        });
      const decoded = rows.map(([id, parent, address, flags, kind, name, type, boxed]) => {
        const value = kind === 'pointer' ? `0x${boxed.get('t').toString(16)}` : asJson(boxed.unpack());
        return {
          id,
          parent,
          address: `0x${address.toString(16)}`,
          flags,
          kind,
          name,
          type,
          value,
          valueType: boxed.type,
        };
      });
      expect(decoded).toEqual(nodes);
    },
  );

  test('each root is reported after its nodes, and then the walk', async () => {
    const socket = await shared.connect();
    await walkOver(shared, socket, { expressions: ['by_reference', 'port'], id: 'mine' });
    expect(
      socket.events
        .slice(1)
        .map(({ event, payload }) => [event, payload.node ?? payload.nodes.length ?? payload]),
    ).toEqual([
      ['walk.nodes', 3],
      ['walk.variable', 1],
      ['walk.nodes', 1],
      ['walk.variable', 4],
      ['walk.done', { walk: 'mine', status: 'complete', nodes: 4 }],
    ]);
  });

  test('`to` reaches one subscriber only', async () => {
    const [one, other] = [await shared.connect(), await shared.connect()];
    await walkOver(shared, one, { expression: 'port', to: one.hello.subscriber, id: 'private' });
    await walkOver(shared, other, { expression: 'port', id: 'public' });
    expect(new Set(other.events.slice(1).map(({ payload }) => payload.walk))).toEqual(new Set(['public']));
  });
});

/** A walk that cannot end by itself, since its reader has stopped reading. */
async function stalledWalk(): Promise<{ session: TestSession; socket: TestSocket }> {
  const session = await server.session();
  await runTo(session, 'walker/walks.cc', 'ready');
  const socket = await session.connect('json');
  socket.ws.pause();
  await session.post('/walks', { ...HUGE, id: 'long', to: socket.hello.subscriber });
  return { session, socket };
}

describe('a walk ends exactly once', () => {
  test.each<[string, (session: TestSession) => Promise<unknown>]>([
    ['it is cancelled', (session) => session.delete('/walks/long')],
    ['the program resumes', (session) => session.exec('next')],
    ['the session dies', (session) => session.delete()],
    [
      'the walker is unloaded',
      (session) => session.delete('/dynmods/varlistwalker').then(() => session.delete('/dynmods/varwalker')),
    ],
  ])('when %s', async (_why, end) => {
    const { session, socket } = await stalledWalk();
    await end(session);
    socket.ws.resume();
    const done = await socket.next('walk.done');
    await socket.close();
    expect(done.status).toBe('cancelled');
    expect(done.nodes).toBe(socket.all('walk.nodes').reduce((sum, { nodes }) => sum + nodes.length, 0));
    // Backpressure held the rest back.
    expect(done.nodes).toBeLessThan(1e6);
    expect(socket.all('walk.done')).toHaveLength(1);
    expect(socket.events.findLast(({ event }) => event.startsWith('walk.'))?.event).toBe('walk.done');
  });

  test('when its subscriber leaves, which frees its id', async () => {
    const { session, socket } = await stalledWalk();
    const again = { expression: 'mode', id: 'long' };
    await expect(session.post('/walks', again)).rejects.toMatchObject({ code: 'walk_exists' });
    socket.ws.terminate();
    await expect
      .poll(async () => (await session.request('POST', '/walks', again)).status, { timeout: 30_000 })
      .toBe(202);
  });

  test('when it has no roots', async () => {
    expect(await walkOver(shared, await shared.connect(), { expressions: [] })).toMatchObject({
      done: { status: 'complete', nodes: 0 },
    });
  });
});

test('maxWalks bounds the walks of a session, and a finished walk cannot be cancelled', async () => {
  const { session, socket } = await stalledWalk();
  await session.post('/walks', { ...HUGE, id: 'second', to: socket.hello.subscriber });
  await expect(walk(session, { expression: 'mode' })).rejects.toMatchObject({
    code: 'limit_reached',
    detail: expect.stringContaining('maxWalks'),
  });
  await session.delete('/walks/second');
  await expect(session.delete('/walks/second')).rejects.toMatchObject({ code: 'walk_not_found' });
  expect(await plainOf(session, 'mode')).toEqual(['Off', '0']);
});

test('a viewer cannot cancel the walks of others', async () => {
  const { session } = await stalledWalk();
  const viewer = session.as((await session.post('/shares', {})).token);
  await expect(viewer.delete('/walks/long')).rejects.toMatchObject({ code: 'forbidden' });
  await viewer.post('/walks', { scope: 'locals', id: 'own', maxChildren: 1 });
  expect([204, 404]).toContain((await viewer.request('DELETE', '/walks/own')).status);
});

describe('in process', () => {
  const dynmods = () => server.sessions.get(shared.id).dynmods;

  test('a visitor gets each node with its size', async () => {
    const nodes: WalkNode[] = [];
    const outcome = await dynmods()
      .lookup(IVarWalker)
      .visitWalk({ expression: 'grid[1]' }, (node) => nodes.push(node));
    expect(outcome).toEqual({ status: 'complete', nodes: 4 });
    expect(nodes.map(({ name, size }) => `${name} ${size}`)).toEqual([
      'grid[1] 12',
      '[0] 4',
      '[1] 4',
      '[2] 4',
    ]);
  });

  test('what a visitor throws reaches its caller', async () => {
    const visiting = dynmods()
      .lookup(IVarListWalker)
      .visitWalk({ scope: 'locals' }, () => {
        throw new Error('enough');
      });
    await expect(visiting).rejects.toThrow('enough');
  });

  test('sendWalk reports a bad root as a failed walk', async () => {
    const socket = await shared.connect();
    expect(await dynmods().lookup(IVarWalker).sendWalk({ id: 'bad', expression: 'missing' })).toBe('failed');
    expect(await socket.next('walk.done')).toMatchObject({
      walk: 'bad',
      detail: expect.stringContaining('missing'),
    });
  });
});
