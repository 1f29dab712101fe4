import { expect, test } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, rootOf, walk } from '../../../support/walks.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const bits = (count: number, ...set: number[]) => range(count).map((bit) => set.includes(bit));
const THINNED = range(3000).map((half) => [2 * half, -2 * half - 1]);
const LOOKALIKE = { __value_: 1, __left_: 2, __next_: 3, first: 4 };
const RING = { '*': { n: 1, other: { '*': { n: 2, other: { '*': { alias: 2 } } } } } };
const error = { error: expect.any(String) };

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['vector', 'array', [1, 2, 3]], ['empty', 'array', []], ['large', 'array', range(5000)], ['stateful_vector', 'array', [6, 7]],
  ['flags', 'array', bits(70, 1, 69)], ['no_flags', 'array', []],
  ['bitset', 'array', bits(10, 1, 9)], ['long_bitset', 'array', bits(130, 64, 129)], ['no_bits', 'array', []],
  ['array', 'array', [4, 5]], ['letters', 'array', [97, 98]], ['no_array', 'array', []],
  ['span', 'array', [2, 3]], ['fixed_span', 'array', [1]], ['initializer_list', 'array', [8, 9]],
  ['deque', 'array', range(5000).map((n) => n - 2500)], ['empty_deque', 'array', []], ['drained', 'array', [4997, 4998, 4999]],
  ['large_elements', 'array', range(40).map((n) => ({ n, padding: '' }))],
  ['list', 'array', ['a', 'b']], ['empty_list', 'array', []], ['aligned', 'array', [{ n: 1 }, { n: 2 }]],
  ['lookalikes', 'array', [LOOKALIKE]], ['forward', 'array', [1.5, 2.5]], ['empty_forward', 'array', []],
  ['stack', 'array', [1, 2]], ['queue', 'array', [3, 4]], ['priority_queue', 'array', [9, 1]],

  ['set', 'array', [1, 2, 3]], ['empty_set', 'array', []], ['multiset', 'array', [1, 1]], ['stateful_set', 'array', [21, 19]],
  ['map', 'map', [['one', 1], ['two', 2]]], ['empty_map', 'map', []], ['multimap', 'map', [[1, 97], [1, 98]]],
  ['thinned', 'map', THINNED], ['aligned_map', 'map', [[107, { n: 5 }]]], ['nested', 'map', [[1, ['x', 'y']]]],
  ['unordered_map', 'map', [['k', 0.5]]], ['empty_unordered', 'map', []], ['thinned_hash', 'map', THINNED, 'unordered'],
  ['unordered_set', 'array', ['7']], ['unordered_multiset', 'array', [2, 2]], ['unordered_multimap', 'map', [[1, 2], [1, 2]]],

  ['no_text', 'string', ''], ['longest_short', 'string', 's'.repeat(22)], ['shortest_long', 'string', 'l'.repeat(23)],
  ['long_text', 'string', 'x'.repeat(4096)], ['shrunk', 'string', 'zz'], ['with_nul', 'string', [97, 0, 98]],
  ['accents', 'string', 'ééé'], ['stateful_text', 'string', 'tagged'], ['path', 'string', '/usr/lib'],
  ['wide', 'string', 'wide 世界'], ['short_wide', 'string', '世界'], ['utf8', 'string', 'acht'], ['utf32', 'string', '😀 32'],
  ['utf16', 'string', '😀 16'], ['long_utf16', 'string', 'sixteen bits at a time'], ['lone', 'string', [0, 0xd8]],
  ['view', 'string', 'this'], ['no_view', 'string', ''], ['wide_view', 'string', 'wide'],

  ['some', 'struct', { value: 'here' }], ['none', 'struct', {}], ['pair', 'struct', { first: 1, second: 2.5 }],
  ['variant', 'struct', { '[1]': 'second' }], ['first_variant', 'struct', { '[0]': 1 }],
  ['wide_variant', 'struct', { '[19]': 19 }], ['valueless', 'struct', {}],
  ['tuple', 'struct', { '[0]': 1, '[1]': {}, '[2]': 'three', '[3]': {}, '[4]': 3 }],
  ['tuples', 'struct', { '[0]': {}, '[1]': { '[0]': 1, '[1]': 2 } }],
  ['atomic', 'scalar', 12], ['atomic_flag', 'scalar', true], ['atomic_pointer', 'pointer', { '*': 1 }],
  ['atomic_struct', 'struct', LOOKALIKE],

  ['unique', 'pointer', { '*': 6 }], ['unique_char', 'pointer', { '*': 99 }], ['null_unique', 'pointer', '0x0'],
  ['unique_array', 'pointer', { '*': 8 }], ['with_deleter', 'pointer', { '*': 1 }],
  ['derived', 'pointer', { '*': expect.objectContaining({ side: 4 }) }],
  ['shared', 'pointer', RING], ['weak', 'pointer', RING], ['null_shared', 'pointer', '0x0'],
  ['untyped', 'pointer', expect.stringMatching(/^0x[1-9a-f]/)], ['null_iterator', 'pointer', '0x0'],
  ['expired', 'pointer', { '*': { unavailable: expect.stringMatching(/^expired/) } }],

  ['tree', 'struct', { n: 1, children: [{ n: 2, children: [] }, { n: 3, children: [{ n: 4, children: [] }] }] }],
  ['broken_list', 'array', [1, 2, error]], ['broken_map', 'map', [['1', '1'], ['2', '2'], error]],

  ['declared.text', 'string', 'A'], ['declared.long_text', 'string', 'B'.repeat(12)],
  ['declared.vector', 'array', [1, 2]], ['declared.deque', 'array', [3, 4]], ['declared.list', 'array', [5, 6]],
  ['declared.forward', 'array', [7, 8]], ['declared.set', 'array', [9, 10, 11]], ['declared.map', 'map', [[12, 0.5]]],
  ['declared.unordered_set', 'array', [13]], ['declared.unordered_map', 'map', [[14, 97]]],
];
const WILD = 'vector flags string deque list forward map unordered optional variant'.split(' ');

const session = await checkLibrary(
  await serverForFile(),
  'libraries/libcxx.cc',
  ['-std=c++20', '-stdlib=libc++'],
  VALUES,
  WILD.map((name) => `unbuilt.${name}`),
  { compiler: 'clang++', tag: 'end' },
);

test('an iterator points at its element', async () => {
  const elements = [];
  for (const position of range(12)) elements.push(await plainOf(session, 'iterators', { path: [position] }));
  const [hashed, ordered] = [
    { first: 'k', second: 0.5 },
    [
      { first: 'one', second: 1 },
      { first: 0, second: -1 },
    ],
  ];
  expect(elements).toEqual(
    [2, -2500, { n: 1 }, 'a', ...ordered, 1, '7', hashed, hashed, 1.5, -61].map((one) => ({ '*': one })),
  );
});

test('shared pointers have their counts as notes', async () => {
  const { roots } = await walk(session, { expressions: ['shared', 'expired', 'null_shared'], notes: true });
  expect(roots.map((root) => 'note' in root && root.note)).toEqual([
    '2 strong, 1 weak',
    '0 strong, 1 weak',
    false,
  ]);
});

test('the containers of `declared` have no members, and one that no view can read says what to do', async () => {
  const { children } = await rootOf(session, 'declared', { raw: true });
  expect(children.map(({ kind }) => kind)).toEqual(new Array(11).fill('unavailable'));
  expect(await rootOf(session, 'declared.stack', { notes: true })).toMatchObject({
    kind: 'unavailable',
    note: expect.stringContaining('-fstandalone-debug'),
  });
});

test('numbers are packed, and a page starts anywhere', async () => {
  const page = { pack: true, offset: 2999, maxChildren: 2 };
  expect(await plainOf(session, 'large', page)).toEqual([2999, 3000]);
  expect(await plainOf(session, 'deque', page)).toEqual([499, 500]);
  expect(await plainOf(session, 'thinned', page)).toEqual([[5998, -5999]]);
});

// biome-ignore format: one line for each kind of value
test.each([
  ['vector[1] + deque[0]', -2498], ['map["two"]', 2], ['thinned_hash[4]', -5], ['shared->other->n', 2], ['*unique', 6],
  ['large.size()', '5000'], ['accents.size()', '6'], ['longest_short.capacity()', '22'], ['list.empty()', false],
  ['flags[69] && !flags[0]', true], ['flags.size()', '70'], ['array[1] + *vector.data()', 6],
  ['shrunk == "zz"', true], ['weak.use_count()', '2'], ['variant.index()', '1'], ['none.has_value()', false],
])('%s is worked out with no call', async (expression, value) => {
  expect(await plainOf(session, expression)).toEqual(value);
});

test('noise uses up neither the nodes nor the time', async () => {
  const { roots, detail = '' } = await walk(session, { expression: 'garbage', followPointers: true });
  expect(roots[0]!.children.map(({ children }) => children.length)).toEqual(new Array(64).fill(10));
  expect(detail).not.toMatch(/maxNodes|timeoutMs/);
});

test('elements can be assigned to, and containers cannot', async () => {
  const assign = (expression: string, path: number[], value: string) =>
    session.put('/variables', { expression, path, value });
  await assign('constructed.map', [0, 1], '2.5');
  expect(plain(await rootOf(session, 'constructed.map'))).toEqual([[12, 2.5]]);
  for (const name of ['declared.text', 'declared.long_text']) {
    await assign(name, [], 'u"ash"');
    expect(await plainOf(session, name)).toBe('ash');
  }
  for (const [target, value] of [
    ['empty', 'vector'],
    ['no_text', 'long_text'],
    ['null_shared', 'null_shared'],
  ])
    await expect(assign(target!, [], value!)).rejects.toMatchObject({ code: 'bad_value' });
});
