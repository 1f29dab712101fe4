import { describe, expect, test } from 'vitest';
import { hardwareWatchpointsWork } from '../../../../../src/engine/modules/gdbengine/gdb/installation.js';
import type { ServerApi, TestSession } from '../../../../support/api.js';
import { compile, sourceOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const usual = await serverForFile();
const softwareOnly = await serverForFile({ gdb: sourceOf('gdb-without-watchpoints.sh') });
const LIBRARY = ['-shared', '-fPIC'];

async function inPlugin(server: ServerApi, env?: object): Promise<TestSession> {
  const session = await server.session();
  await session.launch('behave.c', { args: ['plugin', await compile('plugin.c', LIBRARY)], env });
  await session.breakAt('plugin.c', 'plugin', { pending: true, temporary: true });
  await session.exec('run');
  return session;
}

describe.each([
  ['on this machine', usual, await hardwareWatchpointsWork('gdb')],
  ['where hardware ones do not fire', softwareOnly, false],
])('watchpoints %s', (_, server, hardware) => {
  test('a write watchpoint fires, with the old value and the new, and again after a restart', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'watch', { args: ['watch'] });
    const point = await session.post('/breakpoints', { watch: 'watched' });
    expect(point).toMatchObject({
      kind: 'watchpoint',
      access: 'write',
      hardware,
    });
    expect(point.warnings?.length ?? 0).toBe(point.hardware ? 0 : 1);
    expect((await session.exec('continue')).stop).toMatchObject({
      reason: 'watchpoint',
      breakpoint: point.id,
      oldValue: '0',
      newValue: '1',
    });
    expect((await session.exec('continue')).stop).toMatchObject({ oldValue: '1', newValue: '2' });
    expect((await session.exec('restart')).stop).toMatchObject({ reason: 'watchpoint', newValue: '1' });
  });

  test('one on a local ends with its scope', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'twice');
    const { id } = await session.post('/breakpoints', { watch: 'result', condition: 'result == 6' });
    expect((await session.exec('continue')).stop).toMatchObject({ reason: 'watchpoint', newValue: '6' });
    expect((await session.exec('continue')).stop).toMatchObject({
      reason: 'watchpoint-scope',
      breakpoint: id,
    });
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test("one on a library's variable goes with the library", async () => {
    const session = await inPlugin(server);
    await session.post('/breakpoints', { watch: 'calls' });
    const { id } = await session.post('/breakpoints', { function: 'change' });
    expect((await session.exec('continue')).stop.newValue).toBe('1');
    expect((await session.exec('continue')).stop.breakpoint).toBe(id);
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id }]);
    expect((await session.exec('continue')).exitCode).toBe(21);
  });

  test.each(['read', 'access'])(
    'a %s watchpoint fires, or is refused where it never would',
    async (access) => {
      const session = await server.session();
      await session.stopAt('steps.cc', 'after-loop');
      const outcome = await session.post('/breakpoints', { watch: 'total', access }).then(
        async () => (await session.exec('continue')).stop,
        (error) => error,
      );
      expect(outcome).toMatchObject(
        hardware
          ? { reason: 'watchpoint', newValue: '20' }
          : { code: 'unsupported', detail: expect.stringContaining('never fire') },
      );
    },
  );
});

describe('watchpoints that GDB would accept and then trip over', () => {
  test('one too many for the processor is refused, and the program still moves', async () => {
    const session = await usual.session();
    await session.stopAt('behave.c', 'watch', { args: ['watch'] });
    const made = [];
    for (const at of [0, 1, 2, 3, 4])
      made.push((await session.request('POST', '/breakpoints', { watch: `many[${at}]` })).status);
    expect(made).toEqual([201, 201, 201, 201, (await hardwareWatchpointsWork('gdb')) ? 429 : 201]);
    expect((await session.exec('next')).stop.reason).toBe('step');
  });

  test.each([
    { watch: 'calls', countOnly: true },
    { watch: 'calls', condition: 'watched == 99' },
    { watch: 'own_calls', countOnly: true },
  ])('a software one that never stops goes with its library: %j', async (request) => {
    const session = await inPlugin(softwareOnly);
    await session.post('/breakpoints', request);
    expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 21 });
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test("a software one on another library's variable stays, and still fires", async () => {
    const other = await compile('plugin.c', [...LIBRARY, '-Dcalls=kept', '-Dplugin=other']);
    const session = await inPlugin(softwareOnly, { LD_PRELOAD: other });
    const { id } = await session.post('/breakpoints', { watch: 'kept + watched' });
    expect((await session.exec('continue')).stop).toMatchObject({ breakpoint: id, newValue: '1' });
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id, enabled: true }]);
  });
});
