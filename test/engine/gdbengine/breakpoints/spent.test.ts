import { describe, expect, test } from 'vitest';
import { sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile({ gdb: sourceOf('gdb-slow-after-stop.sh') });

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
