import { describe, expect, test } from 'vitest';
import { run } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plainOf, rootOf } from '../../../support/walks.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const server = await serverForFile();
const HEADERS = `/usr/include/${(await run('gcc', ['-print-multiarch'])).stdout.trim()}`;
const DOUBLED = range(1000).map((key) => [key, 2 * key]);
const variant = (type: number, value: unknown) => ({ type, data: expect.stringMatching(/^0x/), value });

// biome-ignore format: one line for each value
const VALUES: Shown[] = [
  ['text', 'string', 'héllo 😀'], ['nullText', 'string', ''], ['literal', 'string', 'literal'],
  ['longText', 'string', 'x'.repeat(3000)], ['rawText', 'string', 'raw'], ['textView', 'string', 'ra'],
  ['latin', 'string', 'latin'], ['bytes', 'string', 'bytes'], ['binary', 'string', [97, 0, 98]],
  ['nullBytes', 'string', ''],
  ['numbers', 'array', [2, 4]], ['noNumbers', 'array', []], ['manyNumbers', 'array', range(3000)],
  ['wides', 'array', [{ a: '1', b: '2' }, { a: '3', b: '4' }]], ['movables', 'array', [{ n: 7 }, { n: 8 }]],
  ['pointers', 'array', ['p']], ['words', 'array', ['elm', 'oak']], ['vector', 'array', [1.5, 2.5]],
  ['stack', 'array', [1]], ['queue', 'array', [2, 3, 4, 5]], ['inPlace', 'array', [1]],
  ['spilled', 'array', [1, 2, 3]], ['wrapped', 'array', [3, 4, 5]],
  ['map', 'map', [[1, 'one'], [2, 'two']]], ['noMap', 'map', []], ['padded', 'map', [[97, 1.5]]],
  ['largeMap', 'map', DOUBLED], ['multiMap', 'map', [[1, 5], [1, 5], [2, 6]]],
  ['hash', 'map', [['elm', 5]]], ['noHash', 'map', []], ['largeHash', 'map', DOUBLED, 'unordered'],
  ['multiHash', 'map', [[1, 5], [1, 6], [2, 7]], 'unordered'],
  ['set', 'array', [4, 5], 'unordered'], ['noSet', 'array', []],
  ['shared', 'pointer', { '*': 7 }], ['noShared', 'pointer', '0x0'], ['weak', 'pointer', { '*': 7 }],
  ['expired', 'pointer', { '*': { unavailable: expect.stringMatching(/^expired/) } }],
  ['scoped', 'pointer', { '*': 9 }], ['sharedData', 'pointer', { '*': { QSharedData: { ref: 1 }, n: 8 } }],
  ['atomic', 'scalar', 3],
  ['noVariant', 'struct', { type: 0 }], ['variantInt', 'struct', variant(2, 42)],
  ['variantBool', 'struct', variant(1, true)], ['variantDouble', 'struct', variant(6, 1.5)],
  ['variantLong', 'struct', variant(4, '-5000000000')], ['variantText', 'struct', variant(10, 'elm')],
  ['variantBytes', 'struct', variant(12, 'oak')], ['variantWords', 'struct', variant(11, ['a'])],
  ['variantList', 'struct', variant(9, [variant(2, 1), variant(10, 'b')])],
  ['variantMap', 'struct', variant(8, [['k', variant(2, 2)]])],
  ['variantOther', 'struct', variant(25, { xp: 1, yp: 2 })],
];

describe.each([5, 6])('Qt %i', async (version) => {
  const flags = [
    '-fPIC',
    `-I${HEADERS}/qt${version}`,
    `-I${HEADERS}/qt${version}/QtCore`,
    `-lQt${version}Core`,
  ];
  const session = await checkLibrary(server, 'libraries/qt.cc', flags, VALUES, [
    'wildText',
    'wildList',
    'wildMap',
    'wildHash',
  ]);

  test.each([
    ['date', '2024-02-29'],
    ['noDate', undefined],
    ['timeOfDay', '13:05:09.007'],
    ['shared', '1 strong, 1 weak'],
  ])('the note of %s', async (expression, note) => {
    expect(await rootOf(session, expression, { notes: true })).toEqual(
      note ? expect.objectContaining({ note }) : expect.not.objectContaining({ note: expect.anything() }),
    );
  });

  test("a list of a small type is never guessed at, where Qt 5's choice of storage is not described", async () => {
    if (version === 6) expect(await plainOf(session, 'smalls')).toEqual([{ n: 5 }, { n: 6 }]);
    else
      expect(await rootOf(session, 'smalls', { notes: true })).toMatchObject({
        kind: 'struct',
        note: expect.stringContaining('does not fit'),
      });
  });
});
