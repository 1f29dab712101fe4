import { expect, onTestFinished, test, vi } from 'vitest';
import { Reader } from '../../../../src/engine/values/reader.js';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, stoppedIn, walk } from '../../../support/walks.js';

const session = await stoppedIn(await serverForFile(), 'lookups-large.cc');

test.each([
  ['sorted[99999] + sorted.count(100000)', '99999'],
  ['hashed[-7] + hashed[-99999] + hashed.count(1)', '100006'],
  ['byName["the name 7"] + byName["the name 99999"] + byName.count("none")', '100006'],
])('%s reads few of the entries', async (expression, value) => {
  const read = vi.spyOn(Reader.prototype, 'read');
  onTestFinished(() => read.mockRestore());
  expect(await plainOf(session, expression)).toBe(value);
  expect(read.mock.calls.length).toBeLessThan(200);
});

test('a search that runs out of time costs only its own expression', async () => {
  await plainOf(session, 'chain.size()');
  const { roots } = await walk(session, {
    expressions: [Array(20).fill('chain.count(1)').join(' + '), 'sorted.size()'],
    timeoutMs: 1000,
  });
  expect(roots.map(plain)).toEqual([{ error: expect.stringContaining('ran out of time') }, '100000']);
});

test('a key is not said to be missing where the program compares keys in its own way', async () => {
  expect(await plainOf(session, 'anyCase.count("Elm") + trees.count(planted)')).toBe('2');
  await expect(plainOf(session, 'trees.count(grown)')).rejects.toMatchObject({ code: 'bad_expression' });
  await expect(plainOf(session, 'anyCase.count("elm")')).rejects.toMatchObject({ code: 'bad_expression' });
});
