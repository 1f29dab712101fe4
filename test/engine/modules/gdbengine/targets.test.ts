import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, readFile, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { emulate } from '../../../support/emulator.js';
import { lineMatching, startBystander, startProcess, stateOf } from '../../../support/processes.js';
import { compile, scratchFolder } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';

const server = await serverForFile();

describe('attach', () => {
  const root = process.getuid?.() === 0;

  /** Its GDB lacks a capability, as it does in a container and for any user but root. */
  async function sessionWithout(capability: string) {
    const gdb = join(await scratchFolder(), 'gdb');
    await writeFile(
      gdb,
      `#!/bin/sh\nexec ${root ? `setpriv --bounding-set -${capability}` : ''} gdb "$@"\n`,
      { mode: 0o755 },
    );
    return (await serverForTest({ gdb })).session();
  }

  test('one that is not permitted names the remedy', async () => {
    const pid = await startBystander(await compile('behave.c'), ['private']);
    const session = await sessionWithout('sys_ptrace');
    await expect(session.put('/target', { kind: 'attach', pid })).rejects.toMatchObject({
      code: 'attach_failed',
      detail: expect.stringMatching(/not permitted.*CAP_SYS_PTRACE/s),
    });
    expect([(await session.get()).state, stateOf(pid)]).toEqual(['idle', 'S']);
  });

  test('a listed process is attached, debugged and detached, and runs on', async () => {
    const program = await compile('behave.c');
    const pid = await startBystander(program, ['threads']);
    const listed = async () =>
      (await server.get('/v1/processes')).items.find((one: { pid: number }) => one.pid === pid);
    expect(await listed()).toMatchObject({ command: `${program} threads`, attachable: true });

    const session = await server.session();
    expect(await session.put('/target', { kind: 'attach', pid })).toMatchObject({
      state: 'stopped',
      stop: { reason: 'attach' },
      target: { pid, program },
    });
    expect(await listed()).toMatchObject({
      attachable: false,
      reason: expect.stringContaining('already debugging'),
    });
    await expect((await server.session()).put('/target', { kind: 'attach', pid })).rejects.toThrow(
      /already debugging/,
    );
    const { id } = await session.post('/breakpoints', { function: 'tick' });
    expect((await session.exec('continue')).stop.frame.function).toBe('tick');
    await session.patch(`/breakpoints/${id}`, { countOnly: true });
    await session.post('/exec', { action: 'continue' });

    expect(await session.post('/target/detach')).toEqual({ state: 'idle' });
    await expect.poll(() => stateOf(pid)).toBe('S');
    await session.put('/target', { kind: 'attach', pid });
    expect((await session.get(`/breakpoints/${id}`)).locations).toHaveLength(1);
  });

  test('a process whose program has been rebuilt has its symbols, and one with none gets a warning', async () => {
    const program = join(await scratchFolder(), 'daemon');
    await copyFile(await compile('behave.c'), program);
    const pid = await startBystander(program, ['spin']);
    await rm(program);
    await copyFile(await compile('behave.c', ['-g0']), program);
    const session = await server.session();
    expect((await session.put('/target', { kind: 'attach', pid })).warnings).toBeUndefined();
    expect(await session.evaluate('quit')).toBe('0');
    const bare = { kind: 'attach', pid: await startBystander(program, ['spin']) };
    expect((await session.put('/target', bare)).warnings).toEqual([
      expect.stringContaining('no debug information'),
    ]);
    expect((await session.get('/functions', { query: 'recurse' })).items).toContainEqual({ name: 'recurse' });
  });

  test('a process in another container has its symbols, with no right to enter that container', async () => {
    const inside = await scratchFolder();
    const script = 'mount -t tmpfs none "$1" && cp "$0" "$1/app" && exec "$1/app" spin';
    const pid = await startBystander('unshare', [
      root ? '-m' : '-rm',
      'sh',
      '-c',
      script,
      await compile('behave.c'),
      inside,
    ]);
    const session = await sessionWithout('sys_admin');
    await session.put('/target', { kind: 'attach', pid });
    expect((await session.get('/frames')).items.at(-1).function).toBe('main');
    expect((await session.stopAt('steps.cc', 'call')).state).toBe('stopped');
  });

  test.each(['stopped', 'running'])('a process whose %s session dies keeps running', async (state) => {
    const pid = await startBystander(await compile('behave.c'), ['spin']);
    const session = await server.session();
    await session.put('/target', { kind: 'attach', pid });
    await session.post('/breakpoints', { function: 'tick', countOnly: true });
    if (state === 'running') await session.post('/exec', { action: 'continue' });
    await session.delete();

    const witness = await server.session();
    await witness.put('/target', { kind: 'attach', pid });
    await witness.post('/breakpoints', { function: 'tick', ignoreCount: 5 });
    expect((await witness.exec('continue')).stop.reason).toBe('breakpoint');
  });
});

describe('core files', () => {
  test('a core is written, opened with its values, and refused for another program', async () => {
    const core = join(await scratchFolder(), 'it is "a" core ');
    const program = await compile('behave.c');
    const session = await server.session();
    await session.launch('behave.c', { args: ['crash'] });
    await session.exec('run');
    await session.evaluate('watched = 77');
    expect(await session.post('/core', { path: core })).toEqual({ path: core });
    await expect(session.post('/core', { path: core })).rejects.toThrow(/already exists/);
    const { path: temporary } = await session.post('/core');

    expect((await session.put('/target', { kind: 'core', program, core })).stop).toMatchObject({
      reason: 'core',
      signal: 'SIGSEGV',
      frame: { function: 'crash' },
    });
    expect((await session.post('/variables', { expression: 'watched' })).nodes[0].value).toBe(77);
    await expect(session.exec('continue')).rejects.toMatchObject({
      status: 409,
      detail: expect.stringContaining('core file'),
    });
    for (const route of ['/core', '/signals/SIGINT/send'])
      await expect(session.post(route)).rejects.toThrow(/can only be read/);
    for (const other of [await compile('steps.cc'), await compile('behave.c', ['-O1'])]) {
      await expect(session.put('/target', { kind: 'core', program: other, core })).rejects.toThrow(
        /does not match/,
      );
    }
    expect((await session.stopAt('steps.cc', 'call')).state).toBe('stopped');
    await session.delete();
    expect([existsSync(core), existsSync(temporary)]).toEqual([true, false]);
  });

  test('an uploaded program and core are debugged, and removed with the session', async () => {
    const maker = await server.session();
    await maker.stopAt('steps.cc', 'print');
    const session = await server.session();
    const upload = async (file: string, name: string) => {
      const answer = await session.request(
        'POST',
        `/uploads?name=${encodeURIComponent(name)}`,
        await readFile(file),
        {
          'content-type': 'application/octet-stream',
        },
      );
      expect(basename(answer.body.path)).toBe(name);
      return answer.body.path;
    };
    const program = await upload(await compile('steps.cc'), 'my prog');
    const core = await upload((await maker.post('/core')).path, 'core.1');
    await session.put('/target', { kind: 'core', program, core });
    expect(await session.evaluate('total')).toBe('20');
    await session.put('/target', { kind: 'launch', program });
    expect((await session.exec('run')).exitCode).toBe(0);
    await session.delete();
    expect(existsSync(dirname(dirname(program)))).toBe(false);
  });
});

describe('gdbserver', () => {
  async function startGdbserver(...args: string[]) {
    const child = startProcess('gdbserver', ['--once', '127.0.0.1:0', await compile('behave.c'), ...args]);
    const [, port] = await lineMatching(child.stderr, /Listening on port (\d+)/);
    return { child, address: `127.0.0.1:${port}` };
  }

  test('a remote program is stopped, walked, paused and given breakpoints while it runs', async () => {
    const { child, address } = await startGdbserver('spin');
    const session = await server.session();
    const socket = await session.connect();
    expect(await session.put('/target', { kind: 'remote', address })).toMatchObject({
      state: 'stopped',
      target: { address },
    });
    const { id } = await session.post('/breakpoints', { function: 'tick', ignoreCount: 2 });
    await session.exec('continue');
    expect((await session.post('/variables', { expression: 'ticks' })).nodes[0].value).toBe('2');
    await session.post('/exec', { action: 'continue' });
    await socket.next('stopped', ({ reason }) => reason === 'breakpoint');
    await socket.next('stopped', ({ reason }) => reason === 'breakpoint');
    await session.delete(`/breakpoints/${id}`);

    await session.post('/exec', { action: 'continue' });
    await socket.catchUp();
    const before = socket.all('stopped').length;
    await session.post('/breakpoints', { function: 'tick', log: 'at {ticks}' });
    expect((await socket.next('breakpoint.log')).text).toMatch(/^at \d+$/);
    expect((await session.get('/threads')).items).toMatchObject([{ id: 1, running: true }]);
    expect((await session.get('/libraries')).items.length).toBeGreaterThan(0);
    await socket.catchUp();
    expect(socket.all('stopped')).toHaveLength(before);
    expect((await session.exec('pause')).stop.reason).toBe('pause');

    await session.post('/exec', { action: 'continue' });
    await Promise.all([once(child, 'exit'), session.delete()]);
  });

  test.each(['sigwait', 'threads'])(
    'a remote program that does %s is paused, and is not ended by a restart',
    async (mode) => {
      const { child, address } = await startGdbserver(mode);
      const session = await server.session();
      await session.put('/target', { kind: 'remote', address });
      await session.post('/exec', { action: 'continue' });
      await lineMatching(child.stdout, /ready/);
      for (let round = 0; round < 3; round++) {
        expect((await session.exec('pause')).stop.reason).toBe('pause');
        await expect(session.exec('restart')).rejects.toThrow(/Start gdbserver again/);
        expect((await session.exec('continue', { waitMs: 50 })).state).toBe('running');
      }
      expect((await session.stopAt('steps.cc', 'call')).state).toBe('stopped');
    },
  );

  test('losing the connection ends the wait, and the session goes on', async () => {
    const { child, address } = await startGdbserver('spin');
    const session = await server.session();
    await session.put('/target', { kind: 'remote', address, program: await compile('behave.c') });
    const waiting = session.exec('continue');
    await lineMatching(child.stdout, /ready/);
    child.kill('SIGKILL');
    expect((await waiting).state).toBe('exited');
    expect((await session.stopAt('steps.cc', 'call')).state).toBe('stopped');
  });

  test('a refused connection names the cause and the remedy', async () => {
    const listener = createServer().listen(0, '127.0.0.1');
    await once(listener, 'listening');
    const { port } = listener.address() as { port: number };
    await new Promise((resolve) => listener.close(resolve));
    const session = await server.session();
    await expect(
      session.put('/target', { kind: 'remote', address: `127.0.0.1:${port}` }),
    ).rejects.toMatchObject({
      code: 'remote_failed',
      detail: expect.stringMatching(/refused.*gdbserver is listening/),
    });
    expect((await session.get()).state).toBe('idle');
  });

  test.each([
    ['hangs up', (peer: Socket) => peer.end(), /hung up/],
    ['is a web server', (peer: Socket) => peer.end('HTTP/1.1 400\r\n\r\n'), /remote protocol/],
    ['floods', (peer: Socket) => peer.write('$a#00'.repeat(100_000)), /remote protocol/],
    ['is silent', () => {}, /No answer came within 10 seconds/],
  ])('a peer that %s is named as such, and let go', async (_, behave, words) => {
    const listener = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void listener.close());
    const left = new Promise((resolve) =>
      listener.on('connection', (peer) =>
        behave(
          peer
            .on('error', () => {})
            .on('close', resolve)
            .resume(),
        ),
      ),
    );
    await once(listener, 'listening');
    const address = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
    const session = await server.session();
    await expect(session.put('/target', { kind: 'remote', address })).rejects.toMatchObject({
      code: 'remote_failed',
      detail: expect.stringMatching(words),
    });
    await left;
    expect((await session.get()).state).toBe('idle');
  });

  test("QEMU's stub, with one connection and no non-stop mode, is debugged between 64-bit programs", async () => {
    const program = await compile('steps.cc', ['-m32']);
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    await session.put('/target', { kind: 'remote', address: await emulate(program), program });
    await session.breakAt('steps.cc', 'call');
    expect((await session.exec('continue')).stop.reason).toBe('breakpoint');
    expect(await session.evaluate('point.y + sizeof(long)')).toBe('8');
    expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 0 });
    await session.stopAt('steps.cc', 'call');
    expect(await session.evaluate('point.y + sizeof(long) + sizeof($rip)')).toBe('20');
  });
});
