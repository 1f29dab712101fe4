import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, sourceOf } from '../../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile({ printers: [sourceOf('walker/printers.py')] });
const session = await stoppedIn(server, 'walker/printed.cc', 'end');
const failed = (text: string) => ({ error: expect.stringContaining(text) });

test.each<[string, unknown]>([
  ['point', '(1, 2)'],
  ['points', Array.from({ length: 300 }, (_, n) => `(${n}, ${-n})`)],
  ['stack', Array.from({ length: 600 }, (_, n) => n)],
  [
    'table',
    [
      [1, 'one'],
      [2, 'two'],
    ],
  ],
  ['name', 'abc'],
  ['boxed', 5],
  ['summary', { span: '3', note: 'text' }],
  ['first', { n: 1, next: { n: 2, next: { alias: 1 } } }],
  ['picky', [{ n: 0 }, 'chosen']],
  ['warm', '21 °C'],
  ['overridden', 'mine'],
  ['throws_later', { fine: 1, '[1]': failed('no good') }],
  ['mirror', failed('without end')],
])('%s', async (expression, expected) => {
  expect(await plainOf(session, expression)).toEqual(expected);
});

test.each([
  ['throws', /ValueError: no good. Mend the printer/],
  ['meddles', /allowCalls/],
])('%s shows its fields, and a note says why', async (expression, note) => {
  const fields = await plainOf(session, expression, { raw: true });
  expect(await plainOf(session, expression)).toEqual(fields);
  expect(await rootOf(session, expression, { notes: true })).toMatchObject({
    note: expect.stringMatching(note),
  });
});

test('what a printer with children says of the whole is a note', async () => {
  const { low } = await plainOf(session, 'summary', { raw: true });
  expect(await rootOf(session, 'summary', { notes: true })).toMatchObject({ note: `from ${low}` });
});

test("a printer's children are paged and assigned like any others, and raw passes it by", async () => {
  const page = await rootOf(session, 'stack', { offset: 500, maxChildren: 2 });
  expect([page.value, page.flags, plain(page)]).toEqual(['600', 1, [500, 501]]);
  expect((await session.put('/variables', { expression: 'table', path: [1, 0], value: '5' })).value).toBe(5);
  expect(await plainOf(session, 'table.keys')).toEqual([1, 5]);
  expect(await plainOf(session, 'point', { raw: true })).toEqual({ x: 1, y: 2 });
});

test('printers that never return or never end cost their own nodes only', async () => {
  const request = { expressions: ['hangs', 'endless', 'after'], maxChildren: 20, notes: true };
  const { roots } = await walk(session, request);
  const late = { kind: 'struct', note: expect.stringContaining('in time') };
  expect(roots[0]!.children).toMatchObject(new Array(20).fill(late));
  expect(roots.slice(1).map(plain)).toEqual([new Array(20).fill(1), 7]);
  expect(roots[1]!.flags).toBe(1);
  expect(await plainOf(session, 'point')).toBe('(1, 2)');
});

test.each([
  [undefined, /cannot be read: No such file/],
  ['raise KeyError("oops")', /failed: KeyError.*oops/],
  ['def broken(:', /failed: SyntaxError/],
])('a printer file that holds %s fails the session, naming the file', async (source, detail) => {
  const file = join(await scratchFolder(), 'my printers.py');
  if (source) await writeFile(file, source);
  const refusal = await (await serverForTest({ printers: [file] })).request('POST', '/v1/sessions', {});
  expect(refusal.status).toBe(424);
  expect(refusal.body.detail).toMatch(detail);
  expect(refusal.body.detail).toContain(file);
});

test('a printer file may have a BOM and CRLF', async () => {
  const file = join(await scratchFolder(), 'printers.py');
  await writeFile(file, '\ufeffimport gdb\r\ngdb.set_convenience_variable("loaded", "é")\r\n');
  const own = await (await serverForTest({ printers: [file] })).session();
  await own.stopAt('walker/printed.cc', 'end');
  expect(await plainOf(own, '$loaded')).toBe('é');
});
