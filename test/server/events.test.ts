import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { IDebugger } from '../../src/models/interfaces/debugger/index.js';
import type { TestSession } from '../support/api.js';
import { run } from '../support/programs.js';
import { serverForFile, serverForTest, type TestServer, TOKEN } from '../support/server.js';
import { TestSocket } from '../support/socket.js';

const server = await serverForFile();
const EMPTY = { dynmods: [] };
const eventsUrl = (session: TestSession) => `${session.url.replace('http', 'ws')}${session.path}/events`;
const BEARER = `bearer.${Buffer.from(TOKEN).toString('base64url')}`;

function warn(own: TestServer, session: TestSession, message: string): void {
  own.sessions.get(session.id).events.emit(IDebugger, 'warning', { message });
}

describe('messages', () => {
  test('the real GLib reads every binary message as a (tsv) in normal form, with what JSON says', async () => {
    const session = await server.session();
    const [binary, json] = [await session.connect('gvariant'), await session.connect('json')];
    await session.stopAt('steps.cc', 'print');
    await session.post('/walks', { scope: 'locals' });
    await json.next('walk.done');
    await session.exec('continue');
    await Promise.all([binary.next('exited'), json.next('exited')]);

    const script = `
import json, sys
from gi.repository import GLib
values = [GLib.Variant.new_from_bytes(GLib.VariantType("(tsv)"), GLib.Bytes(bytes.fromhex(line)), False) for line in sys.stdin]
print(json.dumps([[value.is_normal_form(), value[0], value[1], value.get_child_value(2).get_variant().get_type_string(), value[2]] for value in values]))`;
    const oracle = run('/usr/bin/python3', ['-c', script]);
    oracle.child.stdin?.end(binary.events.map(({ bytes }) => bytes.toString('hex')).join('\n'));
    const read: [boolean, number, string, string, unknown][] = JSON.parse((await oracle).stdout);

    expect(read.map(([normal, seq, event, type]) => [normal, seq, event, type])).toEqual(
      json.events.map(({ seq, event }) => [
        true,
        seq,
        event,
        event === 'walk.nodes' ? '(sa(uutqsssv))' : 'a{sv}',
      ]),
    );
    for (const [at, { seq, event, payload }] of json.events.entries()) {
      expect(seq).toBeGreaterThan(json.events[at - 1]?.seq ?? -1);
      if (event === 'hello' || event === 'walk.nodes') continue;
      const expected =
        event === 'output' ? { ...payload, data: [...Buffer.from(payload.data, 'base64')] } : payload;
      expect(read[at]?.[4]).toEqual(expected);
    }
  });

  test('hello comes first, with the present state', async () => {
    const session = await server.session();
    const { stop } = await session.stopAt('steps.cc', 'call');
    const socket = await session.connect();
    expect(socket.events[0]).toMatchObject({
      event: 'hello',
      payload: { subscriber: expect.any(String), state: 'stopped', stop },
    });
  });

  test('GVariant is the default, and a browser sends its token as a subprotocol', async () => {
    const session = await server.session(EMPTY);
    for (const [offered, headers, chosen, first] of [
      [[], { authorization: `Bearer ${TOKEN}` }, '', 0],
      [[BEARER], {}, BEARER, 0],
      [[BEARER, 'varwalk.v1.json'], {}, 'varwalk.v1.json', '{'.charCodeAt(0)],
    ] as const) {
      const socket = await TestSocket.open(eventsUrl(session), [...offered], headers);
      expect([socket.ws.protocol, socket.events[0]?.bytes[0]]).toEqual([chosen, first]);
      await socket.close();
    }
    await expect(TestSocket.open(eventsUrl(session), ['chat', BEARER], {})).rejects.toMatchObject({
      status: 400,
    });
    await expect(TestSocket.open(eventsUrl(session), ['bearer.bm8'], {})).rejects.toMatchObject({
      status: 401,
    });
    await expect(
      TestSocket.open(eventsUrl(session), [BEARER], { origin: 'https://other.example' }),
    ).rejects.toMatchObject({ status: 403 });
    await expect(session.connect('json', { since: 'x' })).rejects.toMatchObject({ status: 400 });
    await expect(session.get('/events')).rejects.toMatchObject({ status: 426 });
  });
});

describe('since', () => {
  test('a client that keeps reconnecting loses and repeats nothing', async () => {
    const session = await server.session();
    const steady = await session.connect();
    await session.launch('behave.c', { args: ['spin'] });
    await session.post('/breakpoints', { function: 'tick', log: '{ticks}' });
    await session.post('/exec', { action: 'run' });
    const seen: number[] = [];
    let since = 0;
    for (let round = 0; round < 10; round++) {
      const socket = await session.connect(round % 2 ? 'json' : 'gvariant', { since });
      await socket.next('breakpoint.log');
      socket.ws.terminate();
      expect(socket.events[0]?.seq).toBe(since);
      seen.push(...socket.events.slice(1).map(({ seq }) => seq));
      since = seen.at(-1)!;
    }
    await session.exec('pause');
    await steady.next('stopped');
    const from = steady.events[0]!.seq;
    expect(seen.filter((seq) => seq > from)).toEqual(
      steady.events
        .slice(1)
        .map(({ seq }) => seq)
        .filter((seq) => seq <= since),
    );
  });

  test('one that is too late is told of the gap, and gets what is left', async () => {
    const own = await serverForTest({ replayKb: 1 });
    const session = await own.session(EMPTY);
    for (let count = 1; count <= 50; count++) warn(own, session, `${count}`);
    const socket = await session.connect('json', { since: 3 });
    await socket.next('warning', ({ message }) => message === '50');
    const [hello, gap, ...rest] = socket.events;
    expect([hello?.seq, gap?.event, gap?.payload]).toEqual([3, 'gap', { since: 3 }]);
    expect(rest.map(({ seq }) => seq)).toEqual(rest.map((_, at) => gap!.seq + 1 + at));
    expect(await (await session.connect('json', { since: 999 })).next('gap')).toEqual({ since: 999 });
  });

  test('one that missed a walk is told so', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    const socket = await session.connect();
    await session.post('/walks', { expression: 'point' });
    await socket.next('walk.done');
    const missed = async (since: unknown) => (await session.connect('json', { since })).hello.missedWalks;
    expect([await missed(socket.events[0]?.seq), await missed(socket.events.at(-1)?.seq)]).toEqual([
      true,
      false,
    ]);
  });
});

describe('clients that do not keep up', () => {
  const dropped = async (own: TestServer, reason: string) =>
    Number(
      new RegExp(`dropped_clients_total{reason="${reason}"} (\\d+)`).exec(
        (await own.request('GET', '/metrics')).text,
      )?.[1],
    );

  test('one that stops reading is dropped at the buffer size, and the others get everything', async () => {
    const own = await serverForTest({ socketBufferMb: 4, socketStallSeconds: 600, pingSeconds: 600 });
    const session = await own.session();
    const [stalled, healthy] = [await session.connect('gvariant'), await session.connect('gvariant')];
    stalled.ws.pause();
    await session.launch('behave.c', { args: ['flood', '400'] });
    expect((await session.exec('run')).exitCode).toBe(0);
    await healthy.next('exited');
    expect(healthy.all('output').reduce((sum, { data }) => sum + data.length, 0)).toBe(400 * 65_536);
    stalled.ws.resume();
    expect([await stalled.closed, await dropped(own, 'slow')]).toEqual([4008, 1]);
  });

  test('alone, it holds the program back until it is dropped at the delay', async () => {
    const own = await serverForTest({ socketStallSeconds: 1, pingSeconds: 600 });
    const session = await own.session();
    const stalled = await session.connect('gvariant');
    stalled.ws.pause();
    await session.launch('behave.c', { args: ['flood', '400'] });
    expect((await session.exec('run')).exitCode).toBe(0);
    expect((await session.get()).holders).toMatchObject([{ kind: 'lease' }, { kind: 'grace' }]);
    stalled.ws.resume();
    expect(await stalled.closed).toBe(4008);
  });

  test("a viewer's never holds the program back", async () => {
    const own = await serverForTest({ socketStallSeconds: 600, pingSeconds: 600 });
    const session = await own.session();
    (await session.as((await session.post('/shares')).token).connect('gvariant')).ws.pause();
    await session.launch('behave.c', { args: ['flood', '200'] });
    expect((await session.exec('run')).exitCode).toBe(0);
  });

  test('a dead connection is found by ping, and a live one is kept', async () => {
    const own = await serverForTest({ pingSeconds: 1 });
    const session = await own.session(EMPTY);
    const live = await session.connect();
    const dead = new WebSocket(eventsUrl(session), [BEARER], { autoPong: false });
    await new Promise((resolve) => dead.on('close', resolve));
    expect([await dropped(own, 'dead'), live.ws.readyState]).toEqual([1, WebSocket.OPEN]);
    await expect
      .poll(async () => (await session.get()).holders)
      .toMatchObject([{}, { kind: 'socket' }, { kind: 'grace' }]);
  });
});
