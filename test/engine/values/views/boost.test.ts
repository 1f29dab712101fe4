import { expect } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const DOUBLED = range(1000).map((key) => [key, 2 * key]);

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
];
const WILD = ['Vector', 'Deque', 'List', 'Map', 'Hashed', 'Ring', 'Optional'].map((name) => `wild${name}`);

await checkLibrary(await serverForFile(), 'libraries/boost.cc', [], VALUES, WILD);
