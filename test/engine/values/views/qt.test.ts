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
  ['maps', 'array', [[[1, 2]]]], ['hashes', 'array', [[[3, 4]]]], ['sets', 'array', [[5]]],
  ['stack', 'array', [1]], ['queue', 'array', [2, 3, 4, 5]], ['inPlace', 'array', [1]],
  ['spilled', 'array', [1, 2, 3]], ['wrapped', 'array', [3, 4, 5]],
  ['map', 'map', [[1, 'one'], [2, 'two']]], ['noMap', 'map', []], ['padded', 'map', [[97, 1.5]]],
  ['packedMap', 'map', [[1, { c: 2, n: 3 }]]], ['packedHash', 'map', [[1, { c: 2, n: 3 }]]],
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
  ['variantOther', 'struct', variant(25, { xp: 1, yp: 2 })], ['variantUrl', 'struct', variant(17, { scheme: 'file', path: '/etc' })],
  ['cutText', 'string', 'elm'], ['noView', 'string', ''], ['cutBytes', 'string', 'elm'], ['longBytes', 'string', 'y'.repeat(3000)],
  ['noVector', 'array', []], ['cutVector', 'array', [2, 3]], ['longVector', 'array', new Array(3000).fill(7)],
  ['noArray', 'array', []], ['shrunk', 'array', [3]],
  ['noCache', 'array', []], ['prepended', 'array', [5, 4, 3]], ['longCache', 'array', range(2500).slice(1500)],
  ['emptiedMap', 'map', []], ['noMultiMap', 'map', []], ['noMultiHash', 'map', []], ['cutMultiHash', 'map', [[1, 6]]],
  ['largeSet', 'array', range(1000), 'unordered'],
  ['watching', 'pointer', { '*': expect.anything() }], ['orphaned', 'pointer', '0x0'], ['noWatching', 'pointer', '0x0'],
  ['explicitData', 'pointer', { '*': { QSharedData: { ref: 1 }, n: 8 } }], ['scopedArray', 'pointer', { '*': 3 }],
  ['atomicPointer', 'pointer', { '*': 6 }], ['letter', 'scalar', 0xe9], ['rights', 'enum', ['Read | Run', '5']],
  ['bits', 'array', range(11).map((bit) => bit === 1 || bit === 10)], ['noBits', 'array', []],
  ['wholeByte', 'array', new Array(8).fill(true)], ['noUrl', 'struct', {}],
  ['url', 'struct', { scheme: 'https', userName: 'kim', host: 'example.org', port: 8443, path: '/a/b', query: 'q=1', fragment: 'top' }],
];
// biome-ignore format: one line for each kind of value
const ONLY_IN_5: Shown[] = [
  ['textRef', 'string', 'éll'], ['noRef', 'string', ''], ['linked', 'array', [1, 3]], ['noLinked', 'array', []],
];
const WILD = 'Text Bytes View List Vector Array Cache Map MultiMap Hash MultiHash Set Bits Url Variant'
  .split(' ')
  .map((name) => `wild${name}`);

describe.each([5, 6])('Qt %i', async (version) => {
  const flags = [
    '-fPIC',
    `-I${HEADERS}/qt${version}`,
    `-I${HEADERS}/qt${version}/QtCore`,
    `-lQt${version}Core`,
  ];
  const values = version === 5 ? [...VALUES, ...ONLY_IN_5] : VALUES;
  const session = await checkLibrary(server, 'libraries/qt.cc', flags, values, WILD);

  test.each([
    ['date', '2024-02-29'],
    ['noDate', undefined],
    ['timeOfDay', '13:05:09.007'],
    ['moment', '2024-02-29 13:05:09.007 UTC'],
    ['localMoment', '1969-07-20 20:17:00.000 local'],
    ['offsetMoment', undefined],
    ['noMoment', undefined],
    ['letter', 'é'],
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
