import { readFile } from 'node:fs/promises';
import { describe, expect, expectTypeOf, test } from 'vitest';
import { Client, ConnectionError, isVarwalkError, RequestError } from '../../src/client/index.js';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { serverForFile, TOKEN } from '../support/server.js';
import { relayTo } from './relay.js';

const GUEST = 'web/guest.cc';
const server = await serverForFile();
const client = new Client(`${server.url}/#token=${TOKEN}`);

describe('typed calls', () => {
  test('send path, query and body fields to their places, under a path prefix', async () => {
    const relay = await relayTo(server.url);
    await using session = await new Client(relay.url, { token: TOKEN }).createSession();
    const { path } = await session.upload(new Uint8Array(await readFile(await compile(GUEST))), {
      name: 'a b',
    });
    await session.debugger.setTarget({ kind: 'launch', program: path, args: ['deep'] });
    const { id } = await session.debugger.addBreakpoint({
      file: sourceOf(GUEST),
      line: lineOf(GUEST, 'deepest'),
    });
    await session.debugger.changeBreakpoint({ breakpoint: id, condition: 'left == 247' });
    await session.debugger.exec({ action: 'run', waitMs: 60_000 });

    const frames = await session.debugger.listFrames({ offset: 3, limit: 1 });
    expectTypeOf(frames.more).toEqualTypeOf<boolean>();
    expect(frames).toMatchObject({ items: [{ level: 3, args: [{ value: '250' }] }], more: true });
    expect(await session.debugger.deleteBreakpoint({ breakpoint: id })).toBeUndefined();
    expect(await session.debugger.listBreakpoints()).toEqual({ items: [] });
  });

  test("throw the server's problem", async () => {
    await using session = await client.createSession({ dynmods: [] });
    const error = await session.debugger.listThreads().catch((failure) => failure);
    expect(error).toBeInstanceOf(RequestError);
    expect(isVarwalkError(error, 'interface_missing')).toBe(true);
    expect(error).toMatchObject({ status: 409, message: expect.stringContaining('gdbengine') });
    await expect(new Client(server.url, { token: 'wrong' }).api.listSessions()).rejects.toMatchObject({
      code: 'unauthorized',
    });
  });

  test('refuse a parameter that would turn into another route', async () => {
    await using session = await client.createSession({ dynmods: [] });
    await expect(session.api.releaseRef({ ref: '..' })).rejects.toThrow('ref cannot be ".."');
    expect((await session.api.getSession()).refCount).toBe(1);
  });

  test('tell a server that cannot be reached from one that refuses', async () => {
    const relay = await relayTo(server.url);
    relay.cut();
    const call = new Client(relay.url, { token: TOKEN }).api.listSessions();
    await expect(call).rejects.toThrow(ConnectionError);
    await expect(call).rejects.toThrow(`Cannot reach ${relay.url}/`);
    const aborted = client.api.listSessions({}, { signal: AbortSignal.abort() });
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
    expect(() => new Client(server.url)).toThrow('The token is missing');
  });
});

describe('a session handle', () => {
  test('renews its lease until it is disposed of', async () => {
    const session = await client.createSession({ dynmods: [], ttlSeconds: 6 });
    const expiry = async () => Date.parse((await session.api.getSession()).holders[0]!.expiresAt!);
    const first = await expiry();
    await expect.poll(expiry).toBeGreaterThan(first);
    await session[Symbol.asyncDispose]();
    await expect(session.api.getSession()).rejects.toMatchObject({ code: 'session_not_found' });
    await session.release();
  });

  test('releases only what it holds itself', async () => {
    await using first = await client.createSession({ dynmods: [] });
    const second = await client.joinSession(first.id);
    await second.connect();
    expect((await first.api.getSession()).refCount).toBe(3);
    await second.release();
    await client.session(first.id).release();
    await expect
      .poll(async () => (await first.api.getSession()).holders)
      .toMatchObject([{ id: first.lease }]);
  });

  test('can hand its lease to its socket', async () => {
    await using session = await client.createSession({ dynmods: [] });
    await session.connect({ adopt: session.lease });
    expect(session.lease).toBeUndefined();
    expect((await session.api.getSession()).holders).toMatchObject([{ kind: 'socket' }]);
    await expect(session.connect({ adopt: 'gone' })).rejects.toMatchObject({ code: 'ref_not_found' });
  });
});
