import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile, run, scratchFolder } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile();
const range = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);
const bits = (count: number, ...set: number[]) => range(0, count).map((bit) => set.includes(bit));
const error = { error: expect.any(String) };

const EXPECTED = {
  vector: [1, 2, 3],
  empty: [],
  flags: bits(70, 1, 69),
  bitset: bits(10, 1, 9),
  array: [4, 5],
  no_array: [],
  deque: range(-300, 600),
  list: ['a', 'b'],
  aligned: [{ n: 1 }, { n: 2 }],
  forward: [1.5, 2.5],
  set: [1, 2, 3],
  multiset: [1, 1],
  map: [
    ['one', 1],
    ['two', 2],
  ],
  multimap: [
    [1, 97],
    [1, 98],
  ],
  unordered_map: [['k', 0.5]],
  unordered_set: ['7'],
  unordered_multiset: [2, 2],
  unordered_multimap: [
    [1, 2],
    [1, 2],
  ],
  stack: [1, 2],
  queue: [3, 4],
  priority_queue: [9, 1],
  span: [2, 3],
  fixed_span: [1],
  initializer_list: [8, 9],
  with_nul: [97, 0, 98],
  long_text: 'x'.repeat(4096),
  accents: 'ééé',
  wide: 'wide 世界',
  utf8: 'acht',
  utf16: '😀 16',
  lone: [0, 0xd8],
  utf32: '😀 32',
  view: 'this',
  some: { value: 'here' },
  none: {},
  variant: { '[1]': 'second' },
  tuple: { '[0]': 1, '[1]': {}, '[2]': 'three' },
  pair: { first: 1, second: 2.5 },
  atomic: 12,
  path: '/usr/lib',
  any: { '[contained value]': 5 },
  unique: { '*': 6 },
  null_unique: '0x0',
  shared: { '*': { n: 1, other: { '*': { n: 2, other: { '*': { alias: 2 } } } } } },
  weak: { '*': { n: 1, other: { '*': { n: 2, other: { '*': { alias: 2 } } } } } },
  expired: { '*': { unavailable: expect.stringContaining('expired') } },
  tree: {
    n: 1,
    children: [
      { n: 2, children: [] },
      { n: 3, children: [{ n: 4, children: [] }] },
    ],
  },
  loop: { all: [{ all: { alias: 2 } }] },
};

describe.each(['-m64', '-m32', '-static', '-D_GLIBCXX_DEBUG', '-D_GLIBCXX_USE_CXX11_ABI=0'])(
  'built with %s',
  async (flag) => {
    const session = await stoppedIn(server, 'walker/library.cc', 'end', { flags: ['-std=c++20', flag] });

    test('every type shows what it holds', async () => {
      const found: Record<string, unknown> = {};
      for (const name of Object.keys(EXPECTED)) found[name] = await plainOf(session, name);
      expect(found).toEqual(EXPECTED);
      expect(await plainOf(session, 'forward_iterator')).toBe('1.5');
    });

    // The debug mode wraps its iterators, and prints them as text.
    test('an iterator points at its element', async () => {
      const elements = [2, -300, { n: 1 }, { first: 'one', second: 1 }, '7'];
      const expected = elements.map((element) =>
        flag === '-D_GLIBCXX_DEBUG' ? expect.anything() : { '*': element },
      );
      expect(Object.values(await plainOf(session, 'iterators'))).toEqual(expected);
    });
  },
);

test('a core file gives the same values, all through GDB', async () => {
  const program = await compile('walker/library.cc', ['-std=c++20', '-m64']);
  const core = join(await scratchFolder(), 'core');
  const commands = ['break std::vector<int, std::allocator<int> >::operator[]', 'run', `gcore ${core}`];
  await run('gdb', ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command]), program]);
  const session = await server.session();
  await session.put('/target', { kind: 'core', program, core });
  const found: Record<string, unknown> = {};
  for (const name of Object.keys(EXPECTED)) found[name] = await plainOf(session, name, { frame: 1 });
  expect(found).toEqual(EXPECTED);
  expect(await plainOf(session, 'deque', { frame: 1, pack: true })).toEqual(EXPECTED.deque);
  expect(await plainOf(session, 'vector', { frame: 1, pack: true })).toEqual(EXPECTED.vector);
  await expect(
    session.put('/variables', { expression: 'atomic', frame: 1, value: '1' }),
  ).rejects.toMatchObject({
    detail: expect.stringContaining('can only be read'),
  });
});

describe('damaged containers', async () => {
  const session = await stoppedIn(server, 'walker/damaged.cc', 'end');

  test('one that was never constructed is a single error', async () => {
    const { children } = await rootOf(session, 'unbuilt');
    expect(children.map(({ kind }) => kind)).toEqual(new Array(10).fill('error'));
  });

  test('broken links cost one error, and the walk goes on', async () => {
    const { roots, status } = await walk(session, { expressions: ['list', 'forward', 'map', 'after'] });
    expect(roots.map(plain)).toEqual([[1, 2, error], error, [[1, 1], [2, 2], error], 7]);
    expect(status).toBe('complete');
  });

  test('noise uses up neither the nodes nor the time', async () => {
    const { roots, detail = '' } = await walk(session, { expression: 'garbage', followPointers: true });
    expect(roots[0]!.children.map(({ children }) => children.length)).toEqual(new Array(64).fill(10));
    expect(detail).not.toMatch(/maxNodes|timeoutMs/);
  });
});
