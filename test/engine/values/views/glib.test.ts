import { describe } from 'vitest';
import { run } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const pointers = (...numbers: number[]) => numbers.map((number) => `0x${number.toString(16)}`);
const node = (data: number, ...children: object[]) => ({ data: `0x${data}`, children });

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['*list', 'array', pointers(1, 3, 4)], ['*longList', 'array', pointers(...range(3000))], ['*singly', 'array', pointers(4, 3, 2, 1)],
  ['list', 'pointer', { '*': pointers(1, 3, 4) }], ['*queue', 'array', pointers(2, 3, 4)], ['emptyQueue', 'array', []],
  ['*string', 'string', 'héllo'], ['*emptyString', 'string', ''], ['*withNul', 'string', [97, 0, 98]],
  ['*ints', 'array', [1, 3, 4]], ['*emptyInts', 'array', []], ['*triples', 'array', [[1, 2, 3], [4, 5, 6]]],
  ['*pointers', 'array', pointers(2, 3, 4)], ['*bytes', 'array', [7, 0, 255]],
  ['byName', 'pointer', { '*': [['elm', '0x5']] }], ['*byNumber', 'map', [pointers(1, 0x123456789a)]],
  ['*emptyTable', 'map', []], ['*set', 'map', [pointers(9, 9)]],
  ['*large', 'map', range(1000).map((key) => pointers(key, 2 * key + 1)), 'unordered'],
  ['*tree', 'struct', node(1, node(2, node(3)), node(4))], ['*leaf', 'struct', node(5)],
  ['*cutString', 'string', 'elm'], ['*emptyPointers', 'array', []], ['*emptyBytes', 'array', []],
  ['*longQueue', 'array', pointers(...range(3000))], ['*longString', 'string', 'x'.repeat(3000)],
  ['*manyInts', 'array', range(3000)], ['*manyPointers', 'array', pointers(...range(3000))],
];
const flags = (await run('pkg-config', ['--cflags', '--libs', 'glib-2.0'])).stdout.trim().split(' ');
const WILD = 'Table String Array Queue Pointers Bytes List Node'.split(' ').map((name) => `*wild${name}`);
const server = await serverForFile();

describe.each([
  ['gcc', '-O0'],
  ['clang', '-O2'],
])('built with %s %s', async (compiler, level) => {
  await checkLibrary(server, 'libraries/glib.c', [...flags, level], VALUES, WILD, { compiler });
});
