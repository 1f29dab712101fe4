import { describe, expect, test } from 'vitest';
import { serverForFile } from '../../../../support/server.js';
import { plainOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile();
const named = (name: string) => [name, expect.any(String)];
const some = (value: unknown) => ({ Some: { __0: value } });

// The one on PATH may be the same as Debian's, or much newer.
describe.each(['/usr/bin/rustc', 'rustc'])('built by %s', async (compiler) => {
  const session = await stoppedIn(server, 'walker/values.rs', 'end', { compiler });

  test.each<[string, unknown]>([
    ['point', { x: -1, y: 2.5 }],
    ['shape', { Rect: { width: 3, height: 4 } }],
    ['shapes', [named('Dot'), { Circle: { __0: 1.5 } }, { Rect: { width: 1, height: 2 } }, named('Dot')]],
    ['plain', ['Second', '1']],
    ['some', some(5)],
    ['none', named('None')],
    ['options', [some('a'), named('None'), some('')]],
    ['string', 'grüß'],
    ['text', 'slice'],
    ['numbers', ['1', `${2n ** 64n - 1n}`]],
    ['slice', [`${2n ** 64n - 1n}`]],
    ['borrowed[0]', '1'],
    ['borrowed[1]', `${2n ** 64n - 1n}`],
    ['(*counted).x', 1],
    ['map["k7"]', 7],
    ['boxed', { '*': 7 }],
    ['boxed_slice', [1, 2]],
    ['counted', { '*': { x: 1, y: 0.5 } }],
    ['counted_text', 'shared'],
    ['atomic', { '*': 8 }],
    ['expired', { '*': { unavailable: expect.stringContaining('expired') } }],
    ['never', '0x0'],
    ['path', '/usr'],
    ['os_text', 'os'],
    ['boxed_text', 'boxed'],
    ['sorted_set', [1, 2]],
    ['cell', { value: 3 }],
    ['set', [9]],
    [
      'sorted',
      [
        [1, 'a'],
        [2, 'b'],
      ],
    ],
    ['deque', [1, 2]],
    ['tuple', { __0: 1, __1: 0xe9, __2: {}, __3: `${-(2n ** 127n)}` }],
    ['peer', { '*': { value: { n: 1, other: some({ '*': { alias: 2 } }) }, borrow: '0' } }],
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression)).toEqual(expected);
  });

  test('a HashMap has all its entries', async () => {
    const expected = new Map(Array.from({ length: 20 }, (_, n) => [`k${n}`, n]));
    expect(new Map(await plainOf(session, 'map'))).toEqual(expected);
  });

  test('a list of boxes is followed to its None', async () => {
    const { nodes } = await walk(session, { expression: 'chain', followPointers: true, visit: 'leaves' });
    expect(nodes.map(({ value }) => value)).toEqual([
      ...Array.from({ length: 1000 }, (_, n) => 999 - n),
      named('None'),
    ]);
  });

  test('an element can be assigned', async () => {
    await session.put('/variables', { expression: 'shapes', path: [2, 0, 1], value: '9' });
    expect(await plainOf(session, 'shapes', { path: [2] })).toEqual({ Rect: { width: 1, height: 9 } });
  });
});
