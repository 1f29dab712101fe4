import { describe, expect, test } from 'vitest';
import { isAlive, parentOf } from '../support/processes.js';
import { serverForFile, serverForTest } from '../support/server.js';

const server = await serverForFile({ graceSeconds: 2 });
const EMPTY = { dynmods: [] };

describe('references', () => {
  test('a session dies with its last lease, and a lease counts only once', async () => {
    const created = await server.request('POST', '/v1/sessions');
    expect(created).toMatchObject({ status: 201, body: { refCount: 1, state: 'idle' } });
    expect(created.body.dynmods.map(({ name }: { name: string }) => name)).toEqual([
      'gdbengine',
      'varwalker',
      'varlistwalker',
      'varsearch',
      'varsnapshot',
    ]);
    const path = `/v1/sessions/${created.body.id}`;
    const second = await server.post(`${path}/refs`);
    expect(Date.parse(second.expiresAt) - Date.now()).toBeGreaterThan(500_000);
    expect((await server.get(path)).refCount).toBe(2);
    for (const _ of [1, 2]) await server.delete(`${path}/refs/${created.body.ref.id}`);
    expect((await server.get(path)).holders).toEqual([{ ...second, kind: 'lease' }]);
    await server.delete(`${path}/refs/${second.id}`);
    await expect(server.get(path)).rejects.toMatchObject({ status: 404, code: 'session_not_found' });
  });

  test('a lease that is not renewed expires, and a weak socket is told', async () => {
    const session = await server.session(EMPTY);
    const weak = await session.connect('json', { ref: 'weak' });
    expect([(await session.get()).refCount, weak.hello.ref]).toEqual([1, undefined]);
    await session.put(`/refs/${session.ref}`, { ttlSeconds: 1 });
    expect(await weak.next('session.closed')).toEqual({ reason: 'released' });
    expect(await weak.closed).toBe(1000);
  });

  test('a socket holds its own reference, and a clean close releases it at once', async () => {
    const session = await server.session(EMPTY);
    const socket = await session.connect();
    await session.delete(`/refs/${session.ref}`);
    expect((await session.get()).holders).toEqual([{ id: socket.hello.ref, kind: 'socket' }]);
    const weak = await session.connect('json', { ref: 'weak' });
    const kinds = new Set<string>();
    await socket.close();
    await expect
      .poll(async () => {
        const { status, body } = await session.request('GET', '');
        kinds.add(body.holders?.[0].kind);
        return status;
      })
      .toBe(404);
    expect(kinds).not.toContain('grace');
    await weak.next('session.closed');
  });

  test('an adopted lease survives a broken connection for the grace period', async () => {
    const session = await server.session(EMPTY);
    const first = await session.connect('json', { adopt: session.ref });
    await session.delete(`/refs/${session.ref}`);
    expect((await session.get()).refCount).toBe(1);
    await expect(session.connect('json', { adopt: session.ref })).rejects.toMatchObject({
      code: 'ref_not_found',
    });

    first.ws.terminate();
    await expect.poll(async () => (await session.get()).holders).toMatchObject([{ kind: 'grace' }]);
    const second = await session.connect('json', { adopt: first.hello.ref });
    const third = await session.connect('json', { adopt: first.hello.ref });
    expect(await second.closed).toBe(4009);
    expect((await session.get()).holders).toMatchObject([{ kind: 'socket' }]);
    await third.close(1001);
    await expect.poll(async () => (await session.request('GET', '')).status).toBe(404);
  });

  test('DELETE ends it whoever holds it, and leaves no process, not even a daemon', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['daemon'] });
    const waiting = session.request('POST', '/exec', { action: 'run', waitMs: 60_000 });
    await expect.poll(() => socket.output).toMatch(/ready \d+\n/);
    const { pid } = (await session.get()).target;
    const processes = [pid, parentOf(pid), Number(/\d+/.exec(socket.output)?.[0])];
    expect(processes.filter(isAlive)).toHaveLength(3);
    await session.delete();
    expect(processes.filter(isAlive)).toEqual([]);
    expect((await waiting).body.code).toBe('cancelled');
    expect(await socket.next('session.closed')).toEqual({ reason: 'destroyed' });
  });
});

describe('limits', () => {
  const refusal = (status: number, flag: string) => ({ status, detail: expect.stringContaining(flag) });

  test('sessions, references, sockets and shares', async () => {
    const own = await serverForTest({ maxSessions: 1, maxRefs: 2, maxSockets: 2, maxShares: 1 });
    const session = await own.session(EMPTY);
    await expect(own.post('/v1/sessions')).rejects.toMatchObject(refusal(429, '--max-sessions'));
    await session.connect();
    await expect(session.post('/refs')).rejects.toMatchObject(refusal(429, '--max-refs'));
    await expect(session.connect()).rejects.toMatchObject(refusal(429, '--max-refs'));
    await session.connect('json', { ref: 'weak' });
    await expect(session.connect('json', { ref: 'weak' })).rejects.toMatchObject(
      refusal(429, '--max-sockets'),
    );
    await session.post('/shares');
    await expect(session.post('/shares')).rejects.toMatchObject(refusal(429, '--max-shares'));
    await session.delete();
    await own.session(EMPTY);
  });

  test('bodies, expressions and socket messages', async () => {
    const own = await serverForTest({ maxBodyKb: 1, maxExpressionLength: 10, maxMessageKb: 1 });
    const session = await own.session();
    await expect(session.post('/terminal/input', { text: 'x'.repeat(2000) })).rejects.toMatchObject(
      refusal(413, '--max-body-kb'),
    );
    await expect(session.post('/walks', { expressions: ['x'.repeat(11)] })).rejects.toMatchObject(
      refusal(422, '--max-expression-length'),
    );
    const socket = await session.connect();
    socket.ws.send('x'.repeat(2000));
    expect(await socket.closed).toBe(1009);
  });

  test('uploads, with a stated length or without; a refused one uses up nothing', async () => {
    const session = await (await serverForTest({ maxUploadMb: 1 })).session(EMPTY);
    const upload = async (body: Buffer | ReadableStream, name = 'a') => {
      const headers = { authorization: `Bearer ${session.token}` };
      const url = `${session.url}${session.path}/uploads?name=${name}`;
      return (await fetch(url, { method: 'POST', headers, body, duplex: 'half' })).json();
    };
    const large = Buffer.alloc(2 ** 20 + 1);
    expect(await upload(large)).toMatchObject(refusal(413, '--max-upload-mb'));
    expect(await upload(new Blob([large]).stream())).toMatchObject(refusal(413, '--max-upload-mb'));
    expect(await upload(Buffer.alloc(0))).toMatchObject(refusal(400, 'empty'));
    for (const name of ['..', '..%2Fa', 'a%00'])
      expect(await upload(Buffer.alloc(1), name)).toMatchObject(refusal(400, 'file name'));
    expect(await upload(large.subarray(1))).toMatchObject({ size: 2 ** 20 });
    expect(await upload(Buffer.alloc(1))).toMatchObject({ status: 413 });
  });
});
