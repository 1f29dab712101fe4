import { describe } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

const filled = (rows: number, columns: number) =>
  range(rows).map((row) => range(columns).map((column) => 10 * row + column));

// biome-ignore format: one line for each kind of value
const VALUES: Shown[] = [
  ['fixed', 'array', filled(2, 3)], ['byRows', 'array', filled(2, 3)], ['dynamic', 'array', filled(3, 2)],
  ['none', 'array', []], ['tall', 'array', filled(3, 2)], ['bounded', 'array', filled(2, 1)], ['array', 'array', filled(1, 2)],
  ['point', 'array', [1, 2, 3]], ['row', 'array', [0, 1]], ['large', 'array', filled(3000, 1).flat()],
  ['mapped', 'array', [[0, 2], [1, 3]]], ['strided', 'array', [0, 3, 6]], ['padded', 'array', [[0, 1], [4, 5]]],
  ['noColumns', 'array', [[], []]], ['noVector', 'array', []], ['cut', 'array', filled(2, 3)],
  ['column', 'array', [1, 11, 21]], ['across', 'array', [10, 11]], ['block', 'array', [[1, 2], [11, 12]]],
  ['repeated', 'array', [5, 5, 5]], ['sameRows', 'array', [[0, 1], [0, 1]]], ['backwards', 'array', [7, 5, 3]],
];
const WILD = ['wild', 'wildVector', 'wildMap', 'dangling'];
const server = await serverForFile();

describe.each([
  ['g++', []],
  ['clang++', ['-O2', '-m32']],
])('built with %s %s', async (compiler, flags) => {
  await checkLibrary(server, 'libraries/eigen.cc', ['-I/usr/include/eigen3', ...flags], VALUES, WILD, {
    compiler,
  });
});
