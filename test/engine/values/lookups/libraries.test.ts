import { expect, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { run } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { type Build, plain, runTo, walk } from '../../../support/walks.js';

const server = await serverForFile();
const QT = `/usr/include/${(await run('gcc', ['-print-multiarch'])).stdout.trim()}/qt6`;
const GLIB = (await run('pkg-config', ['--cflags', '--libs', 'glib-2.0'])).stdout.trim().split(' ');
const REFUSED = { error: expect.any(String) };

/** The programs are built as the tests of their views build them, so each is compiled once. */
const LIBRARIES: { source: string; tag?: string; build: Build; answers: [string, Json][] }[] = [
  {
    source: 'qt.cc',
    build: { flags: ['-fPIC', `-I${QT}`, `-I${QT}/QtCore`, '-lQt6Core'] },
    answers: [
      ['hash["elm"] + hash.value(words.first()) + numbers.last() + stack.top()', 15],
      ['map[2] == "two" && noNumbers.isEmpty() && text.startsWith("hé") && noShared.isNull()', true],
      ['numbers.size() - 3 < 0', true],
      ['100 * wrapped.at(2) + 10 * wrapped[4] + wrapped.first()', 353],
      ['wrapped[1]', REFUSED],
    ],
  },
  {
    source: 'nlohmann.cc',
    tag: 'end',
    build: { compiler: 'g++' },
    answers: [
      ['object["list"][1] == "two" && object["pi"] > 3 && object["list"][2].is_null()', true],
      ['text.size() + null.size() + negative.size() + binary.size() + object.size()', '7'],
      ['large.contains(0.5) || text.contains("g") || binary.is_array()', false],
      ['object.contains("pi") && object.is_object() && large.is_array()', true],
    ],
  },
  {
    source: 'glib.c',
    build: { flags: [...GLIB, '-O0'], compiler: 'gcc' },
    answers: [
      ['byName["elm"]', '0x5'],
      ['string == "héllo" && list->size() == 3 && (*ints)[1] == 3', 1],
    ],
  },
];

test.each(LIBRARIES)('lookups follow the library of $source', async ({ source, tag, build, answers }) => {
  const session = await server.session();
  await runTo(session, `libraries/${source}`, tag, build);
  const { roots } = await walk(session, { expressions: answers.map(([text]) => text) });
  expect(roots.map((root) => [root.name, plain(root)])).toEqual(answers);
});
