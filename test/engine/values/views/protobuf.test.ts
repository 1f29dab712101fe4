import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, run, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plainOf } from '../../../support/walks.js';
import { checkLibrary, range, type Shown } from './library-checks.js';

/** The folder of protoc's output is named after the text, so that a change to that has the program compiled again. */
async function generate(proto: string): Promise<string> {
  const key = createHash('sha256')
    .update(await readFile(proto))
    .digest('hex');
  const folder = join(ROOT, '.cache/programs', key.slice(0, 16));
  await mkdir(folder, { recursive: true });
  await run('protoc', [`--cpp_out=${folder}`, `-I${dirname(proto)}`, proto]);
  return folder;
}

const TAGS = ['first', 'a tag that is too long to lie in the string'];

// biome-ignore format: one line for each kind of value
const FIELDS: Shown[] = [
  ['empty.name', 'string', ''], ['empty.numbers', 'array', []], ['empty.tags', 'array', []], ['empty.friends', 'array', []],
  ['person.name', 'string', 'Ada'], ['person.photo', 'string', [97, 0, 98]], ['person.tags', 'array', TAGS],
  ['person.numbers', 'array', [111, 112]], ['person.weights', 'array', [0.5]],
  ['large.numbers', 'array', range(3000)], ['large.tags', 'array', range(3000).map(String)],
  ['erased.name', 'string', ''], ['erased.numbers', 'array', [111]], ['erased.tags', 'array', ['first']], ['erased.friends', 'array', []],
  ['on_arena.name', 'string', 'Ada'], ['on_arena.numbers', 'array', [111, 112]], ['on_arena.tags', 'array', TAGS],
  ['empty.scores', 'map', []], ['person.scores', 'map', [[1, 10]]], ['person.labels', 'map', [['tree', 'elm']]],
  ['large.scores', 'map', range(3000).map((half) => [2 * half, -2 * half - 1]), 'unordered'],
  ['erased.scores', 'map', []], ['erased.labels', 'map', []], ['on_arena.labels', 'map', [['tree', 'elm']]],
  ['parsed.scores', 'map', [[2, 20]]], ['parsed.labels', 'map', [['bush', 'box']]], ['asked.scores', 'map', [[2, 20]]],
  ['person.labels["tree"]', 'string', 'elm'],
];
const member = (field: string): string => field.replace(/\.(\w+)/, '._impl_.$1_');
const VALUES = FIELDS.map(([field, ...shown]): Shown => [member(field), ...shown]);
const WILD = ['name', 'numbers', 'tags', 'friends', 'scores'].map((field) => member(`unbuilt.${field}`));
WILD.push('unbuilt._impl_.scores_.impl_.map_', 'miscounted._impl_.scores_');

const flags = [
  `-I${await generate(sourceOf('libraries/person.proto'))}`,
  '-fno-access-control',
  '-lprotobuf',
];
const server = await serverForFile();

// Clang only declares the repeated fields of numbers and strings.
describe.each(['g++', 'clang++'])('built with %s', async (compiler) => {
  const session = await checkLibrary(server, 'libraries/protobuf.cc', flags, VALUES, WILD, {
    compiler,
    tag: 'end',
  });

  test('a repeated field of messages holds them', async () => {
    expect(await plainOf(session, 'person._impl_.friends_')).toMatchObject([
      { '': { _impl_: { name_: 'Charles' } } },
    ]);
  });

  test.each([
    ['person', '-5', 'Byron'],
    ['parsed', '3', 'Anne'],
  ])('a map of messages holds them, in %s', async (message, key, name) => {
    expect(await plainOf(session, `${message}._impl_.children_`)).toMatchObject([
      [key, { '': { _impl_: { name_: name } } }],
    ]);
  });

  test("a map whose buckets became a tree has the program's own order", async () => {
    const keys: number[] = await plainOf(session, 'collided_keys');
    expect(keys).toHaveLength(45);
    expect(await plainOf(session, 'collided')).toEqual(keys.map((key) => [key, 0 - key]));
  });
});
