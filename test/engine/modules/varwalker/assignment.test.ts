import { expect, test } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { plainOf, rootOf, runTo, stoppedIn } from '../../../support/walks.js';

const server = await serverForFile();
const session = await stoppedIn(server, 'walker/walks.cc', 'ready');

test.each([
  ['shape', [2, 1, 0], '6 * 7', 42],
  ['numbers', [3], 'numbers[4] + 1', 5],
  ['floats', [0], '3', 3],
  ['longs', [1], '-9223372036854775807', '-9223372036854775807'],
  ['bits', [1], 'true', true],
  ['names', [0, 1], '"uno"', 'uno'],
  ['text', [], '"ä"', 'ä'],
  ['buffer', [], '"hi"', 'hi'],
  ['small', [], '{3, -4}', [3, -4]],
  ['flags', [1], '-16', -16],
  ['flags.low', [], '6', 6],
  ['mode', [], 'Mode::On', ['On', '1']],
  ['atomic', [], '9', 9],
  ['chain', [0, 0], '0', '0x0'],
  ['shape.corner', [], 'shape.points[0]', { x: 4, y: 5 }],
])('%s at %j takes %s', async (expression, path, value, expected) => {
  const before = await plainOf(session, expression, { path });
  const answer = await session.put('/variables', { expression, path, value });
  const { children, ...node } = await rootOf(session, expression, { path, maxDepth: 1 });
  expect(answer).toEqual(node);
  expect(before).not.toEqual(expected);
  expect(await plainOf(session, expression, { path })).toEqual(expected);
});

test.each([
  ['shape', [], '1', /does not fit/],
  ['shape', [1], 'shape.corner', /does not fit/],
  ['shape', [1], '"text"', /does not fit/],
  ['shape', [1], 'nothing', /No symbol/],
  ['shape', [1], 'bump()', /allowCalls/],
  ['flags', [0], '8', /0 to 7/],
  ['buffer', [], '"far too long"', /room for 6/],
  ['text', [], '"far too long for its own buffer"', /room for 15/],
  ['small', [], '{1, 2, 3}', /2 elements/],
  ['longs', [], 'longs', /own memory/],
  ['pointer_text', [], '"new"', /allowCalls/],
  ['names', [0], '1', /not a value/],
  ['1 + 1', [], '3', /lvalue/],
  ['*(int *)8', [], '3', /Cannot access memory/],
])('%s at %j refuses %s and stays as it was', async (expression, path, value, detail) => {
  const before = await plainOf(session, expression);
  await expect(session.put('/variables', { expression, path, value })).rejects.toMatchObject({
    code: 'bad_value',
    detail: expect.stringMatching(detail),
  });
  expect(await plainOf(session, expression)).toEqual(before);
});

test('a list takes a path to its root, and the program and the clients see the result', async () => {
  const own = await server.session();
  await runTo(own, 'walker/walks.cc', 'ready');
  const socket = await own.connect();
  await expect(own.put('/variables', { scope: 'locals', value: '1' })).rejects.toMatchObject({
    code: 'bad_path',
  });
  expect(await own.put('/variables', { scope: 'locals', path: [2, 0, 0], value: '50' })).toMatchObject({
    name: 'x',
  });
  await socket.next('values.changed');
  await own.put('/variables', { expression: 'flags', path: [1], value: '7' });
  await own.put('/variables', { expression: 'text', value: '"ab"' });
  expect(await plainOf(own, 'flags')).toEqual({ low: 1, high: 7 });
  expect((await own.exec('continue')).exitCode).toBe(50 + 3 + 7 + 2);
});

test.each(['bump()', 'calls = 5', 'calls++', 'calls <<= 1', '$rax = 1'])(
  '%s needs allowCalls',
  async (expression) => {
    await expect(rootOf(session, expression)).rejects.toMatchObject({
      code: 'bad_expression',
      detail: expect.stringContaining('allowCalls'),
    });
    expect(await plainOf(session, 'calls')).toBe(0);
  },
);

test.each(['calls == 0', 'calls <= 0', 'calls != 1', "'=' >= 1"])(
  '%s is no assignment',
  async (expression) => {
    expect(await plainOf(session, expression)).toBe(true);
  },
);

test('no value is stale after an allowed call, an evaluation or a memory write', async () => {
  const own = await server.session();
  await runTo(own, 'walker/walks.cc', 'ready');
  const { address, value } = await rootOf(own, 'calls');
  expect(value).toBe(0);
  expect(await plainOf(own, 'calls = 5', { allowCalls: true })).toBe(5);
  expect(await plainOf(own, 'calls')).toBe(5);
  expect(await own.evaluate('calls = 6')).toBe('6');
  expect(await plainOf(own, 'calls')).toBe(6);
  await own.put('/memory', { address, data: Buffer.of(7).toString('base64') });
  expect(await plainOf(own, 'calls')).toBe(7);
  expect(await plainOf(own, 'bump()', { allowCalls: true })).toBe(8);
  expect(await plainOf(own, 'calls')).toBe(8);
});
