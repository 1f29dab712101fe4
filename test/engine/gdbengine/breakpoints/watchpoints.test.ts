import { describe, expect, test } from 'vitest';
import { hardwareWatchpointsWork } from '../../../../src/engine/gdbengine/installation.js';
import { compile, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

describe.each([
  ['on this machine', await serverForFile(), await hardwareWatchpointsWork('gdb')],
  [
    'where hardware ones do not fire',
    await serverForFile({ gdb: sourceOf('gdb-without-watchpoints.sh') }),
    false,
  ],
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

describe('watchpoints that GDB would accept and then trip over', async () => {
  const server = await serverForFile();

  test('one too many for the processor is refused, and the program still moves', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'watch', { args: ['watch'] });
    const made = [];
    for (const at of [0, 1, 2, 3, 4])
      made.push((await session.request('POST', '/breakpoints', { watch: `many[${at}]` })).status);
    expect(made).toEqual([201, 201, 201, 201, (await hardwareWatchpointsWork('gdb')) ? 429 : 201]);
    expect((await session.exec('next')).stop.reason).toBe('step');
  });

  test("one on a library's variable goes with the library", async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['plugin', await compile('plugin.c', ['-shared', '-fPIC'])] });
    await session.breakAt('plugin.c', 'plugin', { pending: true, temporary: true });
    await session.exec('run');
    await session.post('/breakpoints', { watch: 'calls' });
    const { id } = await session.post('/breakpoints', { function: 'change' });
    expect((await session.exec('continue')).stop.newValue).toBe('1');
    expect((await session.exec('continue')).stop.breakpoint).toBe(id);
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id }]);
    expect((await session.exec('continue')).exitCode).toBe(21);
  });
});
