import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isAlive, startBystander, stateOf } from '../../support/processes.js';
import { compile, scratchFolder } from '../../support/programs.js';
import { serverForFile, serverForTest, spawnServer } from '../../support/server.js';
import { at, debuggerOf, ENGINES, processesOf, sessionOn } from './engines.js';

const server = await serverForFile();
const TICK = at('tick', 'behave.c');

/** It has neither been left stopped nor run into a breakpoint that was left behind. */
async function expectToRunOn(pid: number): Promise<void> {
  await expect.poll(() => stateOf(pid)).toMatch(/[RS]/);
  const session = await sessionOn(server, { dynmod: 'gdbengine' });
  await session.put('/target', { kind: 'attach', pid });
  await session.post('/breakpoints', { function: 'tick', ignoreCount: 3 });
  expect((await session.exec('continue')).stop).toMatchObject({ reason: 'breakpoint' });
}

describe.each(ENGINES)('$label', (engine) => {
  test('a session that ends leaves no process, not even a daemon of the program', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['daemon'] });
    await session.post('/exec', { action: 'run' });
    await expect.poll(() => socket.output).toMatch(/ready \d+\n/);
    const started = [...processesOf(), Number(/ready (\d+)/.exec(socket.output)?.[1])];
    await session.delete();
    await expect.poll(() => started.filter(isAlive)).toEqual([]);
  });

  test.each(['SIGKILL', 'SIGSTOP'] as const)(
    'after %s to its debugger it fails, and restart revives it',
    async (signal) => {
      const impatient = await serverForTest({ commandTimeoutMs: 5000, killAfterMs: 1000 });
      const session = await sessionOn(impatient, engine);
      await session.launch('steps.cc');
      const { id } = await session.breakAt('steps.cc', 'call');
      await session.exec('run');
      const started = processesOf();
      process.kill(debuggerOf(), signal);
      await expect(session.exec('next')).rejects.toMatchObject({ status: 409 });
      expect(await session.get()).toMatchObject({
        state: 'failed',
        failure: expect.stringMatching(signal === 'SIGKILL' ? /SIGKILL/ : /answer|frozen/),
      });
      await expect.poll(() => started.filter(isAlive)).toEqual([]);
      expect((await session.exec('restart')).stop).toMatchObject({ breakpoint: id, frame: at('call') });
    },
  );

  test.each(['stopped', 'running'])(
    'an attached process outlives a session that ends while it is %s',
    async (state) => {
      const pid = await startBystander(await compile('behave.c'), ['spin']);
      const session = await sessionOn(server, engine);
      expect(await session.put('/target', { kind: 'attach', pid })).toMatchObject({
        target: { pid },
        stop: { reason: 'attach' },
      });
      const { id } = await session.post('/breakpoints', TICK);
      expect((await session.exec('continue')).stop.frame).toMatchObject(TICK);
      if (state === 'running') {
        await session.patch(`/breakpoints/${id}`, { countOnly: true });
        await session.post('/exec', { action: 'continue' });
      }
      await session.delete();
      await expectToRunOn(pid);
    },
  );

  test('a launched program can be detached', async () => {
    const session = await sessionOn(server, engine);
    const { target } = await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await session.post('/breakpoints', TICK);
    expect(await session.post('/target/detach')).toEqual({ state: 'idle' });
    await session.stopAt('steps.cc', 'call');
    expect(stateOf(target.pid)).toMatch(/[RS]/);
    process.kill(target.pid, 'SIGKILL');
  });

  test('a killed server takes a launched program with it, and leaves an attached one running', async () => {
    const pid = await startBystander(await compile('behave.c'), ['spin']);
    const doomed = await spawnServer();
    await (await sessionOn(doomed, engine)).stopAt('steps.cc', 'call');
    const attached = await sessionOn(doomed, engine);
    await attached.put('/target', { kind: 'attach', pid });
    await attached.post('/breakpoints', TICK);
    await attached.exec('continue');
    const started = processesOf(doomed.child.pid);
    doomed.child.kill('SIGKILL');
    await expect.poll(() => started.filter(isAlive)).toEqual([]);
    await expectToRunOn(pid);
  });

  test('a core can be read but not run, and only with its own program', async () => {
    const core = join(await scratchFolder(), 'a core');
    const writer = await sessionOn(server, { dynmod: 'gdbengine' });
    const { target } = await writer.stopAt('steps.cc', 'after-loop');
    await writer.post('/core', { path: core });
    const session = await sessionOn(server, engine);
    const { stop } = await session.put('/target', { kind: 'core', program: target.program, core });
    expect(stop).toMatchObject({ reason: 'core', frame: at('after-loop') });
    expect((await session.post('/variables', { expression: 'total' })).nodes[0].value).toBe(20);
    await expect(session.exec('continue')).rejects.toMatchObject({ code: 'wrong_state' });
    const program = await compile('behave.c');
    await expect(session.put('/target', { kind: 'core', program, core })).rejects.toMatchObject({
      code: 'bad_core',
    });
  });

  test('a remote stub can be reached, and one that has gone is reported', async () => {
    const program = await compile('steps.cc');
    const address = await engine.serve(program);
    const session = await sessionOn(server, engine);
    expect((await session.put('/target', { kind: 'remote', address, program })).state).toBe('stopped');
    await session.breakAt('steps.cc', 'call');
    expect((await session.exec('continue')).stop.frame).toMatchObject(at('call'));
    expect(await session.evaluate('point.y')).toBe('4');
    expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 0 });
    await expect(session.put('/target', { kind: 'remote', address, program })).rejects.toMatchObject({
      code: 'remote_failed',
    });
  });
});

test('a second IDebugger is refused by name, and can follow the first', async () => {
  const session = await server.session();
  await expect(session.put('/dynmods/dapengine', {})).rejects.toMatchObject({
    code: 'interface_taken',
    detail: expect.stringMatching(/dapengine offers IDebugger, which gdbengine/),
  });
  await session.delete('/dynmods/gdbengine');
  await session.put('/dynmods/dapengine', {});
  await session.stopAt('steps.cc', 'call');
  expect((await session.post('/variables', { expression: 'point.y' })).nodes[0].value).toBe(4);
});
