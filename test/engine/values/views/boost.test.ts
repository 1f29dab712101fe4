import { describe, expect } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const DOUBLED = range(1000).map((key) => [key, 2 * key]);
const SEVENS = new Array(3000).fill(7);

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['vector', 'array', [2, 3]], ['noVector', 'array', []], ['inPlace', 'array', [1]], ['spilled', 'array', [1, 2, 3]],
  ['fixed', 'array', [4, 5]], ['stable', 'array', [1, 3]], ['noStable', 'array', []], ['array', 'array', [6, 7]],
  ['deque', 'array', range(1000)], ['noDeque', 'array', []],
  ['list', 'array', [1, 3]], ['noList', 'array', []], ['singly', 'array', [4, 5]],
  ['map', 'map', DOUBLED], ['noMap', 'map', []], ['multiset', 'array', [1, 2, 2]],
  ['flatMap', 'map', [[1, 10], [2, 20]]], ['flatSet', 'array', [1, 2]],
  ['shortText', 'string', 'elm'], ['longText', 'string', 'a text that is too long to lie inside'], ['noText', 'string', ''],
  ['hashed', 'map', DOUBLED, 'unordered'], ['noHashed', 'map', []], ['hashedSet', 'array', [3, 3]],
  ['wrapped', 'array', [3, 4, 5]], ['noRing', 'array', []],
  ['some', 'struct', { value: 61 }], ['none', 'struct', {}], ['someText', 'struct', { value: 'oak' }],
  ['noneText', 'struct', {}], ['someReference', 'struct', { value: 4 }],
  ['shared', 'pointer', { '*': 71 }], ['noShared', 'pointer', '0x0'], ['weak', 'pointer', { '*': 71 }],
  ['expired', 'pointer', { '*': { unavailable: expect.stringMatching(/^expired/) } }],
  ['scoped', 'pointer', { '*': 8 }], ['intrusive', 'pointer', { '*': { n: 9 } }],
  ['scopedArray', 'pointer', { '*': 3 }], ['sharedArray', 'pointer', { '*': 5 }], ['reset', 'struct', {}],
  ['longVector', 'array', SEVENS], ['noSmall', 'array', []], ['shrunk', 'array', [3]], ['noFixed', 'array', []],
  ['full', 'array', [1, 2, 3, 4]], ['longStable', 'array', SEVENS], ['emptiedStable', 'array', []],
  ['drained', 'array', [2498, 2499]], ['longList', 'array', SEVENS], ['noSingly', 'array', []], ['cutSingly', 'array', [1, 3]],
  ['set', 'array', range(1000)], ['noSet', 'array', []], ['multimap', 'map', [[97, 1.5], [97, 1.5], [98, 0.5]]],
  ['alignedSingly', 'array', [{ n: 1 }, { n: 2 }]], ['alignedStable', 'array', [{ n: 3 }]], ['alignedMap', 'map', [[4, { n: 5 }]]],
  ['noFlatMap', 'map', []], ['longFlatMap', 'map', DOUBLED], ['flatMultiset', 'array', [1, 2, 2]],
  ['cutText', 'string', 'a text'], ['hugeText', 'string', 'x'.repeat(3000)], ['fullText', 'string', expect.stringMatching(/^(f{10}|f{22})$/)],
  ['wideText', 'string', 'wide 世界'], ['shortWide', 'string', '世'],
  ['noHashedSet', 'array', []], ['emptiedSet', 'array', []], ['hashedMultimap', 'map', [[97, 1.5], [97, 1.5]]],
  ['longRing', 'array', range(2500).slice(1500)], ['cutRing', 'array', [3, 5, 6]],
];
const WILD =
  'Vector Small Fixed Stable Deque List Singly Map Set FlatMap FlatSet Text Hashed HashedSet Ring Optional'
    .split(' ')
    .map((name) => `wild${name}`);

const server = await serverForFile();

describe.each([
  ['g++', ['-m32']],
  ['clang++', []],
  ['g++', []],
])('built with %s %s', async (compiler, flags) => {
  await checkLibrary(server, 'libraries/boost.cc', flags, VALUES, WILD, { compiler });
});
