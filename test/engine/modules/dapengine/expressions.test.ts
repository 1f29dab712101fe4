/** What an expression may do, and where it finds its names, under the built-in adapters. */
import { expect, test } from 'vitest';
import { sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, walk } from '../../../support/walks.js';
import { at, LLDB, sessionOn } from '../../contract/engines.js';

const server = await serverForFile();

test('under LLDB nothing changes the program without allowCalls, however it is spelt', async () => {
  const session = await sessionOn(server, LLDB);
  await session.stopAt('dap/macros.c', 'here', {}, ['-g3']);
  const actions = [
    'VALVE_OPEN',
    'NEXT_TICKET',
    'STEP',
    'level + STEP',
    '__atomic_store_n(&valve, 7, 0)',
    '1; STEP',
    'valve +\\\n+',
  ];
  for (const expression of actions) {
    await expect(walk(session, { expression }), expression).rejects.toMatchObject({ code: 'bad_expression' });
    await expect(session.put('/variables', { expression: 'tickets', value: expression })).rejects.toThrow();
  }
  await expect(session.put('/variables', { expression: 'valve + 1', value: '5' })).rejects.toThrow(
    /stored nowhere/,
  );
  expect([await plainOf(session, 'valve + tickets'), await plainOf(session, 'level * 2')]).toEqual([0, 8]);
  await session.put('/variables', { expression: '*(&valve + 0)', value: '5' });
  expect(await plainOf(session, 'STEP', { allowCalls: true })).toBe(6);
});

test("under LLDB a lambda's captures are its locals, and expressions find them", async () => {
  const session = await sessionOn(server, LLDB);
  await session.launch('dap/lambda.cc');
  await session.breakAt('dap/lambda.cc', 'here', { condition: 'n == 2' });
  expect((await session.exec('run')).stop.description).toBeUndefined();
  const { roots } = await walk(session, { scope: 'locals', followPointers: true });
  expect(Object.fromEntries(roots.map((root) => [root.name, plain(root)]))).toEqual({
    n: 2,
    extra: 3,
    this: { '*': { total: 7 } },
  });
  expect(await plainOf(session, '*this')).toEqual({ total: 7 });
  expect(await plainOf(session, 'total + this->total * n + extra')).toBe(24);
  await session.evaluate('extra = n + 8');
  expect(await plainOf(session, 'extra')).toBe(10);
});

test('under LLDB a condition that fails says so, and the console keeps its frame', async () => {
  const session = await sessionOn(server, LLDB);
  await session.launch('steps.cc');
  await session.breakAt('steps.cc', 'call', { condition: 'total = 5', readOnlyCondition: true });
  await session.breakAt('steps.cc', 'twice', { condition: 'nosuch == 1' });
  expect((await session.exec('run')).stop.conditionError).toMatch(/assigns/);
  expect((await session.exec('continue')).stop).toMatchObject({
    conditionError: expect.stringContaining('nosuch'),
    frame: { ...at('twice'), own: true },
  });
  expect(await session.post('/console', { command: 'up' })).toMatchObject({ frame: 1 });
  expect((await session.post('/console', { command: 'p point.x' })).output).toMatch(/3/);
  await expect(session.evaluate('point.x')).rejects.toMatchObject({ code: 'bad_expression' });
});

test('under debugpy no property, operator, default or iterator acts without allowCalls', async () => {
  const RESTLESS = 'dap/restless.py';
  const session = await sessionOn(server, { dynmod: 'dapengine', options: { adapter: 'debugpy' } });
  await session.put('/target', { kind: 'launch', program: sourceOf(RESTLESS) });
  await session.breakAt(RESTLESS, 'report');
  await session.exec('run');
  for (const expression of ['meter.level', 'meter + 1', 'groups["new"]', '2 in numbers', '[*squares]']) {
    await expect(walk(session, { expression }), expression).rejects.toThrow(/allowCalls/);
  }
  expect(await plainOf(session, 'groups["known"][:1][0] + meter.reads + ("known" in groups)')).toBe('8');
  expect(await plainOf(session, 'meter.level', { allowCalls: true })).toBe('1');
  await session.exec('continue');
  expect((await session.get('/terminal')).scrollback).toContain('1 1 [1, 2, 3] [0, 1, 4]');
});
