import { expect, test } from 'vitest';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();
const SOURCE = 'stops/conditions.c';

test('a condition that fails says why, and a read-only one may call but never assigns', async () => {
  const session = await server.session();
  await session.launch(SOURCE, {}, ['-g3']);
  const { id } = await session.breakAt(SOURCE, 'add', { condition: 'item.prise == 3' });
  expect((await session.exec('run')).stop.conditionError).toBe('There is no member named prise.');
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
