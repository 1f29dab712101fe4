import { describe, expect, onTestFinished, test } from 'vitest';
import {
  Client,
  CloseCode,
  nodeFromJson,
  type Session,
  type SessionEvent,
  type StreamState,
} from '../../src/client/index.js';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { serverForFile, serverForTest, TOKEN } from '../support/server.js';
import { relayTo } from './relay.js';

const GUEST = 'web/guest.cc';
const AT_VALUES = { file: sourceOf(GUEST), line: lineOf(GUEST, 'values') };
/** Far more than arrives before a test can act. */
const ENDLESS = { expression: '*(Particle (*)[10000]) table', maxChildren: 10_000, maxNodes: 200_000 };

const server = await serverForFile();
const client = new Client(server.url, { token: TOKEN });

async function newSession(): Promise<Session> {
  const session = await client.createSession();
  onTestFinished(() => session.release());
  return session;
}

async function stop(session: Session, source: string, where: object): Promise<void> {
  await session.debugger.setTarget({ kind: 'launch', program: await compile(source) });
  await session.debugger.addBreakpoint(where);
  await session.debugger.exec({ action: 'run', waitMs: 60_000 });
}

async function throughRelay(url: string, id: string, options = {}) {
  const relay = await relayTo(url);
  const seen: SessionEvent[] = [];
  const states: StreamState[] = [];
  const session = new Client(relay.url, { token: TOKEN }).session(id);
  const events = await session.connect({
    onEvent: (event) => seen.push(event),
    onState: (state) => states.push(state),
    ...options,
  });
  onTestFinished(() => session.release());
  return { relay, events, seen, states };
}

test('both encodings give the same typed events', async () => {
  const session = await newSession();
  const seen = { json: [] as SessionEvent[], gvariant: [] as SessionEvent[] };
  const ends = [];
  for (const encoding of ['json', 'gvariant'] as const) {
    const events = await session.connect({ encoding });
    events.onAny((event) => seen[encoding].push(event));
    ends.push(events.next('exited'));
  }
  await stop(session, GUEST, AT_VALUES);
  const events = await session.connect();
  const done = events.next('walk.done');
  await session.walker.startWalk({ scope: 'locals', followPointers: true, pack: true });
  await done;
  await session.debugger.exec({ action: 'continue' });
  expect(await Promise.all(ends)).toEqual([{ exitCode: 7 }, { exitCode: 7 }]);

  const untilExit = (all: SessionEvent[]) =>
    all.slice(
      0,
      all.findIndex(({ event }) => event === 'exited'),
    );
  expect(untilExit(seen.json)).toEqual(untilExit(seen.gvariant));
  const output = seen.json.find(({ event }) => event === 'output');
  expect(output?.payload).toMatchObject({ data: expect.any(Uint8Array), offset: 0 });
  const nodes = seen.json.flatMap((message) => (message.event === 'walk.nodes' ? message.payload.nodes : []));
  expect(Object.fromEntries(nodes.map(({ name, value }) => [name, value]))).toMatchObject({
    widest: 2n ** 64n - 1n,
    colour: ['Green', 1n],
    corner: null,
    y: -4,
    samples: new Float64Array([0.5, -1, 1e300]),
  });
});

describe('a walk', () => {
  test('is read node by node, or as a tree in any order', async () => {
    const session = await newSession();
    await stop(session, GUEST, AT_VALUES);
    const events = await session.connect();
    const walk = events.walk({ expression: 'corner' });
    const nodes = [];
    for await (const node of walk) nodes.push(node);
    expect(walk.result).toEqual({ status: 'complete' });
    expect(nodes).toEqual(
      (await session.walker.readVariables({ expression: 'corner' })).nodes.map(nodeFromJson),
    );
    await expect(walk.collect()).rejects.toThrow('only once');

    for (const order of ['pre', 'post', 'in', 'level'] as const) {
      const { roots } = await events.walk({ expressions: ['corner', 'samples'], order }).tree();
      expect(roots.map((root) => [root.data.name, root.children().map(({ data }) => data.value)])).toEqual([
        ['corner', [3, -4]],
        ['samples', [0.5, -1, 1e300]],
      ]);
    }
  });

  test('throws if the server refuses to start it', async () => {
    const events = await (await newSession()).connect();
    await expect(events.walk({ scope: 'locals' }).collect()).rejects.toMatchObject({ code: 'wrong_state' });
  });

  test('is cancelled by its signal, or by leaving the loop', async () => {
    const session = await newSession();
    await stop(session, 'large.cc', { function: 'ready' });
    const events = await session.connect();
    const never = await events.walk(ENDLESS, { signal: AbortSignal.abort() }).collect();
    expect(never).toEqual({ status: 'cancelled', nodes: [] });

    const walk = events.walk(ENDLESS);
    const done = events.next('walk.done', (payload) => payload.walk === walk.id);
    for await (const _ of walk) break;
    expect(walk.result?.status).toBe('cancelled');
    await done;
  });

  test("of a capture point's hit is received", async () => {
    const session = await newSession();
    const events = await session.connect();
    const captured = new Promise((resolve) =>
      events.on('breakpoint.capture', ({ walk }) => resolve(events.receive(walk).collect())),
    );
    await stop(session, GUEST, { ...AT_VALUES, capture: { expression: 'corner.x' } });
    expect(await captured).toMatchObject({ status: 'complete', nodes: [{ value: 3 }] });
  });
});

describe('after a break', () => {
  test('the stream keeps its reference, and misses and repeats nothing', async () => {
    const session = await newSession();
    const steady: SessionEvent[] = [];
    const direct = await session.connect({ ref: 'weak', onEvent: (event) => steady.push(event) });
    const { relay, events, seen, states } = await throughRelay(server.url, session.id);
    await stop(session, GUEST, AT_VALUES);
    relay.cut();
    await session.debugger.exec({ action: 'next', waitMs: 60_000 });
    const afterReturn = events.walk({ expression: 'total' }).collect();
    relay.restore();
    expect(await afterReturn).toMatchObject({ status: 'complete', nodes: [{ value: 3 }] });
    expect((await session.api.getSession()).holders.map(({ kind }) => kind).sort()).toEqual([
      'lease',
      'socket',
    ]);

    await session.destroy();
    expect(await events.closed).toMatchObject({ code: CloseCode.sessionClosed });
    expect(states).toEqual(['open', 'reconnecting', 'open', 'closed']);
    const shared = (all: SessionEvent[]) => all.filter(({ event }) => !/^(hello|walk\.)/.test(event));
    await direct.closed;
    expect(shared(seen)).toEqual(shared(steady));
  });

  test('a walk in flight ends as failed', async () => {
    const session = await newSession();
    await stop(session, 'large.cc', { function: 'ready' });
    const { relay, events } = await throughRelay(server.url, session.id);
    events.on('walk.nodes', () => relay.cut());
    const { status, detail } = await events.walk(ENDLESS).collect();
    expect({ status, detail }).toEqual({ status: 'failed', detail: 'The connection was lost.' });
  });

  test('that only the server noticed, the next walk finds it out and the stream returns', async () => {
    const session = await newSession();
    await stop(session, GUEST, AT_VALUES);
    const { relay, events } = await throughRelay(server.url, session.id);
    relay.orphan();
    await expect
      .poll(async () => (await session.api.getSession()).holders)
      .toContainEqual(expect.objectContaining({ kind: 'grace' }));
    expect((await events.walk({ expression: 'total' }).collect()).status).toBe('failed');
    expect((await events.walk({ expression: 'total' }).collect()).status).toBe('complete');
  });

  test('a reference whose grace has run out is replaced', async () => {
    const strict = await serverForTest({ graceSeconds: 0 });
    const held = await strict.session({ dynmods: [] });
    const { relay, events } = await throughRelay(strict.url, held.id);
    const { ref } = events.hello;
    relay.cut();
    await expect.poll(async () => (await held.get()).refCount).toBe(1);
    relay.restore();
    expect((await events.next('hello')).ref).not.toBe(ref);
    expect((await held.get()).refCount).toBe(2);
  });

  test('the stream ends if the session has gone, or the server stays away', async () => {
    const session = await newSession();
    const patient = await throughRelay(server.url, session.id);
    const hasty = await throughRelay(server.url, session.id, { reconnectMs: 200 });
    const waiting = expect(hasty.events.next('stopped')).rejects.toThrow('No stopped event came');
    patient.relay.cut();
    hasty.relay.cut();
    await session.destroy();
    patient.relay.restore();
    expect((await patient.events.closed).reason).toContain(session.id);
    expect((await hasty.events.closed).reason).toContain('Cannot reach');
    await waiting;
    await expect(hasty.events.walk({ scope: 'locals' }).collect()).rejects.toThrow('Cannot reach');
  });
});

test("a viewer's stream ends when the share is revoked", async () => {
  const session = await newSession();
  const share = await session.api.createShare();
  const events = await new Client(share.link).session(session.id).connect();
  expect(events.hello.viewOnly).toBe(true);
  await session.api.revokeShare({ share: share.id });
  expect(await events.closed).toMatchObject({ code: CloseCode.shareEnded });
});
