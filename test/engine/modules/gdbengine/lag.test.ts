import { describe, expect, test } from 'vitest';
import { startBystander, stateOf } from '../../../support/processes.js';
import { compile, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile({ gdb: sourceOf('gdb-with-lag.sh') });

describe('a point that a stop has spent is gone at once, though GDB tells of that later', () => {
  test('two temporary breakpoints on one line', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'loop', { temporary: true });
    await session.breakAt('steps.cc', 'loop', { temporary: true });
    const { id } = await session.breakAt('steps.cc', 'loop');
    await session.exec('run');
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id, hits: 1 }]);
  });

  test('a watchpoint that has left its scope', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'twice');
    await session.post('/breakpoints', { watch: 'result', condition: 'result == -1' });
    expect((await session.exec('continue')).stop.reason).toBe('watchpoint-scope');
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test.each([['GET'], ['PATCH', { enabled: false }], ['DELETE']])(
    '%s does not find it',
    async (verb, body = undefined) => {
      const session = await server.session();
      await session.launch('steps.cc');
      const { id } = await session.breakAt('steps.cc', 'loop', { temporary: true });
      await session.exec('run');
      expect((await session.request(verb, `/breakpoints/${id}`, body)).body.code).toBe(
        'breakpoint_not_found',
      );
    },
  );

  test('a temporary breakpoint does not come back in the next target', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'loop');
    expect((await session.launch('steps.cc')).warnings).toBeUndefined();
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test('a temporary logpoint', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'loop', { log: '{i}', temporary: true });
    const { id } = await session.breakAt('steps.cc', 'loop');
    await session.exec('run');
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id }]);
  });
});

describe("a process that GDB has let go is gone at once, though the agent's answer overtakes that news", () => {
  test('an attached one is not left stopped when its session ends', async () => {
    const pid = await startBystander(await compile('behave.c'), ['spin']);
    const session = await server.session();
    await session.put('/target', { kind: 'attach', pid });
    await session.post('/exec', { action: 'continue' });
    await session.delete();
    expect(stateOf(pid)).toMatch(/[RS]/);
  });

  test('a run that failed leaves no process id', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    await session.post('/breakpoints', { address: '0x10' });
    await expect(session.exec('run')).rejects.toThrow(/Cannot access memory/);
    expect((await session.get()).target.pid).toBeUndefined();
  });
});
