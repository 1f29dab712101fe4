import { expect, test } from 'vitest';
import { compile } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();
const SOURCE = 'stops/conditions.c';

test('a condition that fails says why, and a read-only one may call but never assigns', async () => {
  const session = await server.session();
  await session.launch(SOURCE, {}, ['-g3']);
  const { id } = await session.breakAt(SOURCE, 'add', { condition: '*(int *)8 == 3' });
  expect((await session.exec('run')).stop.conditionError).toBe('Cannot access memory at address 0x8');
  for (const condition of ['count = 217', 'price() && count++', '!RESET', '$rax += 1']) {
    await session.patch(`/breakpoints/${id}`, { condition, readOnlyCondition: true });
    expect((await session.exec('restart')).stop.conditionError, condition).toContain('would assign');
    expect(await session.evaluate('count')).toBe('5');
  }
  const condition = "price() == 3 && i >= 2 && '=' != 0";
  expect(await session.patch(`/breakpoints/${id}`, { condition })).toMatchObject({ condition });
  expect((await session.exec('restart')).stop.conditionError).toBeUndefined();
  expect(await session.evaluate('i')).toBe('2');
});

test('a condition that GDB passes over in silence gets a warning', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch(SOURCE);
  const ignored = await session.breakAt(SOURCE, 'add', { condition: '*(int *)8', ignoreCount: 9 });
  const library = await compile('stops/crashing-library.c', ['-shared', '-fPIC', '-Wl,-soname,libboom.so']);
  const pending = await session.post('/breakpoints', {
    function: 'boom',
    pending: true,
    condition: 'deepth',
  });
  await session.launch(SOURCE, { env: { LD_PRELOAD: library } });
  await session.exec('run');
  await socket.catchUp();
  expect(socket.all('warning').map(({ message }) => message)).toEqual([
    expect.stringMatching(`^Breakpoint ${pending.id}: .*never hit`),
    expect.stringMatching(`^Breakpoint ${ignored.id}: .*ignored`),
  ]);
});
