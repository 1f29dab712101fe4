import { describe } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['object', 'map', [['inner', [['on', true]]], ['list', ['1', 'two', 'null']], ['name', 'x'], ['pi', 3.5]]],
  ['no_members', 'map', []], ['erased', 'map', [['kept', 1.5]]], ['ordered', 'map', [['z', 0.5], ['a', 'last']]],
  ['no_elements', 'array', []], ['large', 'array', range(3000).map((n) => n + 0.5)], ['binary', 'array', [1, 2]],
  ['deep', 'array', range(100).reduce<unknown>((inner) => [inner], '7')],
  ['null', 'scalar', 'null'], ['discarded', 'scalar', 'discarded'], ['text', 'string', 'grün'],
  ['negative', 'scalar', '-5'], ['huge', 'scalar', '18446744073709551615'],
  ['object["list"][1]', 'string', 'two'], ['object["pi"] > 3', 'scalar', true], ['large.size()', 'scalar', '3000'],
];
const WILD = ['unbuilt[0]', 'unbuilt[1]'];
const server = await serverForFile();

describe.each([
  ['g++', []],
  ['clang++', ['-stdlib=libc++']],
])('built with %s %s', async (compiler, flags) => {
  await checkLibrary(server, 'libraries/nlohmann.cc', flags, VALUES, WILD, { compiler, tag: 'end' });
});
