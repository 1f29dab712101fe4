import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { serverForFile } from '../../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile();
// gfortran also writes a file for each module.
const modules = await mkdtemp(join(tmpdir(), 'varwalk-test-'));
afterAll(() => rm(modules, { recursive: true }));
const session = await stoppedIn(server, 'walker/arrays.f90', 'look', {
  compiler: 'gfortran',
  flags: ['-g', `-J${modules}`],
});
const unallocated = { unavailable: 'not allocated' };
const unassociated = { unavailable: 'not associated' };
const bag = (tag: number, ids: unknown, label: string) => ({ tag, ids, seen: unassociated, label });
const BAGS = [bag(2, [3, 4], 'two '), bag(3, [5, 6], 'six '), bag(4, unallocated, 'none')];

const EXPECTED = {
  row: [1, 4, 7],
  back: [4, 3, 2, 1],
  block: [
    [2, 3],
    [8, 9],
  ],
  title: 'a title',
  ids: [21, 22],
  open_ended: { unavailable: expect.stringContaining('length is not known') },
  bounded: [7, 8, 9],
  plane: [
    [1, 2],
    [3, 4],
    [5, 6],
  ],
  never: unallocated,
  freed: unallocated,
  none: [],
  cube: [[[1, 2]], [[3, 4]]],
  loose: unassociated,
  mirrored: [
    [9, 7],
    [6, 4],
  ],
  grown: { '*': 'grown' },
  flags: [true, false],
  wave: [
    { real: 1, imag: 2 },
    { real: 3, imag: 4 },
  ],
  points: [
    { id: 1, at: [0.5, 1.5] },
    { id: 2, at: [2.5, 3.5] },
  ],
  one: { ...bag(1, [1, 2], 'one '), seen: [3.5, 1.5] },
  bags: BAGS,
  rack: { top: BAGS[0], bags: BAGS.slice(1) },
};

test('locals', async () => {
  const { roots } = await walk(session, { scope: 'locals', followPointers: true });
  expect(Object.fromEntries(roots.map((root) => [root.name, plain(root)]))).toMatchObject(EXPECTED);
});

test.each<[string, unknown]>([
  ['chosen', { '*': BAGS[1] }],
  ['kept', [11, 12]],
  ['square(2, :)', [2, 5, 8]],
  ['square(3:1:-1, 2)', [6, 5, 4]],
  ['long(1:9:4)', [1, 5, 9]],
  ['row(2:3)', [4, 7]],
  ['open_ended(2)', 2],
  ['size(back)', 4],
  ['rack%bags(1)%ids', [5, 6]],
  ['title(3:5)', 'tit'],
  ["'text'", 'text'],
  // gfortran describes it as an empty record, whose name GDB cannot print in Fortran without crashing.
  ['words', { unavailable: expect.stringContaining('incomplete') }],
])('%s', async (expression, expected) => {
  expect(await plainOf(session, expression)).toEqual(expected);
});

test.each(['back(2:3)', '1 + mirrored(1, 1)', 'one%seen(1)'])(
  '%s, which GDB gets wrong, is refused',
  async (text) => {
    await expect(rootOf(session, text)).rejects.toMatchObject({
      detail: expect.stringContaining('runs backwards'),
    });
  },
);

test('elements are named by their indices', async () => {
  const names = async (expression: string, path: number[] = []) =>
    (await rootOf(session, expression, { path })).children.map(({ name }) => name).join('');
  expect(await names('bounded')).toBe('[-1][0][1]');
  expect(await names('row')).toBe('[1][2][3]');
  expect(await names('cube')).toBe('[5][6]');
  expect(await names('points', [0, 1])).toBe('[0][1]');
});

test('strided arrays are paged and packed', async () => {
  const thirds = Array.from({ length: 30_000 }, (_, index) => 3 * index + 3);
  expect(await plainOf(session, 'every_third', { pack: true, maxChildren: 30_000 })).toEqual(thirds);
  expect(await plainOf(session, 'every_third', { offset: 29_998 })).toEqual(thirds.slice(-2));
  expect(await plainOf(session, 'mirrored', { pack: true })).toEqual(EXPECTED.mirrored);
  expect(await plainOf(session, 'back', { pack: true, offset: 1 })).toEqual([3, 2, 1]);
});

test('the language of expressions does not change what an array holds', async () => {
  await session.post('/console', { command: 'set language c' });
  const seen = await Promise.all(['back', 'mirrored'].map((name) => plainOf(session, name)));
  await session.post('/console', { command: 'set language auto' });
  expect(seen).toEqual([EXPECTED.back, EXPECTED.mirrored]);
});

test.each([
  ['row', 'back'],
  ['bounded', 'row'],
  ['one', 'bags(1)'],
])('%s does not take the bytes of %s', async (expression, value) => {
  await expect(session.put('/variables', { expression, value })).rejects.toMatchObject({ code: 'bad_value' });
});

test('the program sees what is assigned', async () => {
  const socket = await session.connect();
  await session.put('/variables', { expression: 'row', path: [1], value: '44' });
  await session.put('/variables', { expression: 'back', path: [0], value: '55' });
  await session.put('/variables', { expression: 'one', path: [1, 1], value: '66' });
  const label = await session.put('/variables', { expression: 'one', path: [3], value: "'ab'" });
  expect(label.value).toBe('ab  ');
  await session.exec('continue');
  await expect
    .poll(() => socket.output.replace(/\s+/g, ' '))
    .toContain('row 1 44 7 ids 1 66 back 55 3 2 1 grid 1 2 3 44 5 6 7 8 9');
});
