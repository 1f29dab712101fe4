import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { TestSession } from '../../../support/api.js';
import { isAlive, parentOf, startBystander } from '../../../support/processes.js';
import { compile, scratchFolder } from '../../../support/programs.js';
import { serverForFile, serverForTest, spawnServer } from '../../../support/server.js';

const server = await serverForFile({ killAfterMs: 1000 });
const ENDLESS_WALK = {
  expression: 'numbers',
  maxNodes: 5_000_000,
  maxChildren: 5_000_000,
  timeoutMs: 60_000,
};

/** The program and its GDB. */
async function processesOf(session: TestSession): Promise<[number, number]> {
  const { pid } = (await session.get()).target;
  return [pid, parentOf(pid)];
}

/** A walk that cannot end, because its only subscriber is not reading. */
async function stuckWalk(session: TestSession) {
  await session.launch('large.cc', { args: ['200000'] });
  await session.post('/breakpoints', { function: 'ready' });
  await session.exec('run');
  const socket = await session.connect('gvariant');
  socket.ws.pause();
  await session.post('/walks', { ...ENDLESS_WALK, frame: 1 });
  return socket;
}

describe.each([
  ['killed', 'SIGKILL', /killed by SIGKILL/],
  ['frozen', 'SIGSTOP', /frozen/],
] as const)('GDB is %s', (_, signal, why) => {
  test('while a client waits: it gets an error, others notice nothing, and restart revives the session', async () => {
    const bystander = await server.session();
    await bystander.stopAt('steps.cc', 'call');
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['spin'] });
    await session.patch('/signals/SIGUSR1', { stop: false });
    const { id } = await session.post('/breakpoints', { function: 'tick', condition: 'ticks == 3' });
    await session.exec('run');
    const processes = await processesOf(session);
    const waiting = session.request('POST', '/exec', { action: 'continue', waitMs: 60_000 });
    await expect.poll(async () => (await session.get()).state).toBe('running');

    process.kill(processes[1], signal);
    const pending = session.request('GET', '/signals');
    expect((await waiting).body).toMatchObject({ code: 'engine_failed', detail: expect.stringMatching(why) });
    expect((await pending).status).toBe(409);
    expect(await socket.next('state.changed', ({ state }) => state === 'failed')).toMatchObject({
      failure: expect.stringMatching(why),
    });
    await expect.poll(() => processes.filter(isAlive)).toEqual([]);
    await expect(session.exec('continue')).rejects.toThrow(/failed.*restart/);
    expect((await bystander.exec('next')).state).toBe('stopped');

    expect((await session.exec('restart')).stop).toMatchObject({ reason: 'breakpoint', breakpoint: id });
    expect((await session.post('/variables', { expression: 'ticks' })).nodes[0].value).toBe('3');
    expect((await session.get('/signals')).items).toContainEqual(
      expect.objectContaining({ name: 'SIGUSR1', stop: false }),
    );
  });

  test('in the middle of a walk, which sends its one walk.done', async () => {
    const session = await server.session();
    const socket = await stuckWalk(session);
    process.kill((await processesOf(session))[1], signal);
    await expect.poll(async () => (await session.get()).state).toBe('failed');
    socket.ws.resume();
    await session.delete();
    await socket.next('session.closed');
    expect(socket.all('walk.done')).toMatchObject([{ status: expect.stringMatching(/cancelled|failed/) }]);
  });

  test('in the middle of a capture', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['threads'] });
    await session.post('/breakpoints', { function: 'tick', capture: { scope: 'globals' } });
    await session.post('/exec', { action: 'run' });
    await socket.next('walk.done');
    const processes = await processesOf(session);
    process.kill(processes[1], signal);
    await socket.next('state.changed', ({ state }) => state === 'failed');
    await expect.poll(() => socket.all('walk.done').length).toBe(socket.all('breakpoint.capture').length);
    await expect.poll(() => processes.filter(isAlive)).toEqual([]);
  });

  test('in the middle of init', async () => {
    const folder = await scratchFolder();
    const [gdb, pidFile] = [join(folder, 'gdb'), join(folder, 'pid')];
    const fault = `case "$*" in *mi3*) echo $$ >${pidFile}; kill -${signal.slice(3)} $$ ;; esac`;
    await writeFile(gdb, `#!/bin/sh\n${fault}\nexec gdb "$@"\n`, { mode: 0o755 });
    const own = await serverForTest({ gdb, killAfterMs: 300 });
    await expect(own.post('/v1/sessions')).rejects.toMatchObject({
      code: 'dynmod_init_failed',
      detail: expect.stringMatching(why),
    });
    expect(isAlive(Number(await readFile(pidFile, 'utf8')))).toBe(false);
  });
});

test('a GDB that ignores its interrupt is killed', async () => {
  const session = await (await serverForTest({ commandTimeoutMs: 3000, killAfterMs: 300 })).session();
  const command =
    'python import signal; signal.pthread_sigmask(0, [2]); signal.signal(2, signal.SIG_IGN); __import__("time").sleep(999)';
  await expect(session.post('/console', { command })).rejects.toThrow(/ignored an interrupt/);
  expect((await session.get()).state).toBe('failed');
  expect((await session.exec('restart')).state).toBe('idle');
});

test('nonsense from GDB fails its session, and not the server', async () => {
  const session = await server.session();
  const command = 'python import os; os.write(3, bytes([1, 0, 0, 0, 0, 0, 0, 0]) + b"?")';
  await session.request('POST', '/console', { command });
  await expect.poll(async () => (await session.get()).failure).toContain('could not handle');
});

test("one of GDB's own assertions fails one command only", async () => {
  const session = await server.session();
  await session.stopAt('steps.cc', 'call');
  await session.request('POST', '/console', { command: 'maint internal-error on purpose' });
  expect(await session.evaluate('point.x')).toBe('3');
});

test('a GDB that outgrows its memory is ended', async () => {
  const session = await (await serverForTest({ gdbMemoryMb: 150 })).session();
  await session.request('POST', '/console', { command: 'python ballast = b"x" * 200_000_000' });
  await expect.poll(async () => (await session.get()).failure).toContain('--gdb-memory-mb');
});

describe('the program is killed', () => {
  const KILLED = { state: 'exited', exitCode: 137, exitSignal: 'SIGKILL' };

  test('while it runs', async () => {
    const session = await server.session();
    const { target } = await session.stopAt('behave.c', 'tick', { args: ['threads'] });
    const waiting = session.exec('continue');
    await expect.poll(async () => (await session.get()).state).toBe('running');
    process.kill(target.pid, 'SIGKILL');
    expect(await waiting).toMatchObject(KILLED);
  });

  test('just as it resumes, and can be run again', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['threads'] });
    for (let round = 0; round < 10; round++) {
      await session.post('/breakpoints', { function: 'tick', temporary: true });
      const { target, stop } = await session.exec('run');
      expect(stop.frame.function).toBe('tick');
      await session.post('/exec', { action: 'continue' });
      process.kill(target.pid, 'SIGKILL');
      await expect.poll(() => session.get()).toMatchObject(KILLED);
    }
  });

  test('while it is stopped and being walked, and can be run again', async () => {
    const session = await server.session();
    const socket = await stuckWalk(session);
    process.kill((await processesOf(session))[0], 'SIGKILL');
    await expect.poll(() => session.get()).toMatchObject(KILLED);
    socket.ws.resume();
    expect((await socket.next('walk.done')).status).toBe('cancelled');
    expect((await session.exec('run')).stop.frame.function).toBe('ready');
    await socket.catchUp();
    expect(socket.all('exited')).toHaveLength(1);
  });

  test('while a walk keeps GDB busy with its unreadable memory', async () => {
    const session = await server.session();
    const socket = await stuckWalk(session);
    process.kill((await processesOf(session))[0], 'SIGKILL');
    socket.ws.resume();
    expect((await socket.next('walk.done')).status).toBe('cancelled');
    expect(await session.get()).toMatchObject(KILLED);
  });
});

describe('the server ends', () => {
  test.each(['SIGTERM', 'SIGKILL'] as const)(
    'by %s: what it launched is gone, and what it attached runs on',
    async (signal) => {
      const own = await spawnServer();
      const [daemon, frozen, attached] = [await own.session(), await own.session(), await own.session()];
      const socket = await daemon.connect();
      await daemon.launch('behave.c', { args: ['daemon'] });
      await daemon.post('/exec', { action: 'run' });
      await expect.poll(() => socket.output).toMatch(/ready \d+\n/);
      await frozen.stopAt('steps.cc', 'call');
      const { path: core } = await frozen.post('/core');
      const pid = await startBystander(await compile('behave.c'), ['threads']);
      await attached.put('/target', { kind: 'attach', pid });
      await attached.post('/breakpoints', { function: 'tick', ignoreCount: 1_000_000 });
      await attached.post('/exec', { action: 'continue' });
      const doomed = [
        ...(await processesOf(daemon)),
        Number(/\d+/.exec(socket.output)?.[0]),
        ...(await processesOf(frozen)),
      ];
      process.kill(doomed.at(-1)!, 'SIGSTOP');

      own.child.kill(signal);
      const [code] = await once(own.child, 'exit');
      if (signal === 'SIGTERM') {
        expect([code, await socket.closed, socket.all('session.closed')]).toEqual([
          0,
          1001,
          [{ reason: 'shutdown' }],
        ]);
      }
      await expect.poll(() => doomed.filter(isAlive)).toEqual([]);
      await expect.poll(() => existsSync(core)).toBe(false);

      const witness = await server.session();
      await expect
        .poll(async () => (await witness.request('PUT', '/target', { kind: 'attach', pid })).status)
        .toBe(200);
      await witness.post('/breakpoints', { function: 'tick', ignoreCount: 5 });
      expect((await witness.exec('continue')).stop.reason).toBe('breakpoint');
    },
  );
});

test('a program that varwalk itself ends is not also taken for one killed from outside', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.stopAt('steps.cc', 'call');
  await session.breakAt('steps.cc', 'call');
  // GDB is slow to tell of the process's end, as on a busy machine.
  const slowly =
    'import os, time; pid = gdb.selected_inferior().pid; pid and os.kill(pid, 9); time.sleep(0.6)';
  await session.post('/console', { command: `define hook-kill\npython ${slowly}\nend` });
  expect((await session.exec('restart')).state).toBe('stopped');
  await session.exec('kill');
  await session.delete();
  await socket.next('session.closed');
  expect(socket.all('exited')).toEqual([{ exitCode: 137, exitSignal: 'SIGKILL' }]);
});
