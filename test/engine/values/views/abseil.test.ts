import { describe } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const THREE = range(3).map((index) => [1 + index, 91 + index]);

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['empty', 'map', []], ['one', 'map', [[1, 91]]], ['three', 'map', THREE, 'unordered'], ['cleared', 'map', []],
  ['thinned', 'map', range(3000).map((half) => [2 * half, -2 * half - 1]), 'unordered'],
  ['moved_from', 'map', []], ['moved_to', 'map', THREE, 'unordered'], ['nested', 'map', [['only', [5]]]],
  ['set', 'array', [1, 2, 3], 'unordered'], ['single', 'array', [7]], ['emptied', 'array', []],
  ['node_map', 'map', [[1, 'one']]], ['node_set', 'array', [4, 5, 6], 'unordered'],
  ['no_elements', 'array', []], ['inlined', 'array', [1, 2, 3, 4]], ['spilt', 'array', [1, 2, 3, 4, 5]],
  ['shrunk', 'array', [5]], ['stateful', 'array', [6, 7]], ['long_vector', 'array', new Array(3000).fill(7)],
  ['no_nodes', 'map', []], ['no_node_set', 'array', []],
  ['thinned_nodes', 'map', range(1000).map((half) => [2 * half, -2 * half - 1]), 'unordered'],
  ['thinned[5998] + spilt[4]', 'scalar', -5994], ['three.size()', 'scalar', '3'],
];
const WILD = ['unbuilt.map', 'unbuilt.set', 'unbuilt.node_map', 'unbuilt.node_set', 'unbuilt.vector'];
const FLAGS = ['hash', 'raw_hash_set', 'city', 'low_level_hash'].map((name) => `-labsl_${name}`);
const server = await serverForFile();

describe.each(['g++', 'clang++'])('built with %s', async (compiler) => {
  await checkLibrary(server, 'libraries/abseil.cc', FLAGS, VALUES, WILD, { compiler, tag: 'end' });
});
