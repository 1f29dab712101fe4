import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { compile, ROOT, scratchFolder } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';
import { plain, plainOf, rootOf, runTo, stoppedIn } from '../../../support/walks.js';

const server = await serverForFile();
const BUILD = { flags: ['-O2'] };
const session = await stoppedIn(server, 'recipes.c', undefined, BUILD);

const natvis = (...lines: string[]): string => ['<AutoVisualizer>', ...lines, '</AutoVisualizer>'].join('\n');
const showing = (type: string, expression: string): string =>
  `<Type Name="${type}"><Expand><ExpandedItem>${expression}</ExpandedItem></Expand></Type>`;

async function put(text: string, name = 'mine.natvis'): Promise<Json> {
  onTestFinished(() => session.request('DELETE', `/views/${name}`).then(() => {}));
  return session.put(`/views/${name}`, { text });
}

test("the manual's recipes show what it says", async () => {
  const manual = readFileSync(join(ROOT, 'docs/views.md'), 'utf8');
  const { warnings } = await put(natvis(...(manual.match(/^ *<Type .*?<\/Type>/gms) ?? [])));
  expect(warnings).toEqual([]);
  const shown = [];
  for (const name of ['vec', 'held', 'sent', 'slice', 'number', 'text', 'box'])
    shown.push(await plainOf(session, name));
  expect(shown).toEqual([
    [1, 2, 3],
    [1, 2, 3],
    { count: 2, items: [4, 5] },
    'hello',
    { tag: ['INT', '0'], i: '42' },
    { tag: ['STR', '1'], s: 'elm' },
    { payload: { '*': [1, 2, 3] } },
  ]);
  expect((await rootOf(session, 'held')).address).toBe('0x0');
  expect(plain(await rootOf(session, 'queue')).map(({ id }: Json) => id)).toEqual([1, 2]);
  expect(await session.evaluate('held[2] + queue[1].id + vec.size() + (slice == "hello")')).toBe('9');
  expect(await session.evaluate('vec.empty()')).toBe('0');
});

test('elements are named and looked up from their lower bound', async () => {
  const { warnings } = await put(
    natvis(
      `<Type Name="vec"><Expand><ArrayItems>
      <Size>(size_t)(uint8_t)len</Size><LowerBound>-1</LowerBound><ValuePointer>items</ValuePointer>
    </ArrayItems></Expand></Type>`,
      showing('box', '(size_t)(uint8_t)258'),
    ),
  );
  expect(warnings).toEqual([]);
  expect(await plainOf(session, 'box')).toBe('2');
  expect((await rootOf(session, 'vec')).children.map(({ name }) => name)).toEqual(['[-1]', '[0]', '[1]']);
  expect(await plainOf(session, '100 * vec[-1] + 10 * vec[1] + vec.front()')).toBe(131);
  await expect(rootOf(session, 'vec[2]')).rejects.toMatchObject({
    detail: expect.stringContaining('from the index -1'),
  });
});

test('a file can be replaced and removed during a stop, and clients hear of it', async () => {
  const socket = await session.connect();
  expect(await put(natvis(showing('vec', 'len')))).toEqual({ types: ['vec'], warnings: [] });
  await socket.next('values.changed');
  expect(await plainOf(session, 'vec')).toBe('3');
  await put(natvis(showing('vec', 'items[1]')));
  await put(natvis(showing('vec', 'items[0]')), 'later');
  expect(await plainOf(session, 'vec')).toBe(1);
  await session.delete('/views/later');
  expect(await plainOf(session, 'vec')).toBe(2);
  await session.delete('/views/mine.natvis');
  expect(await plainOf(session, 'vec')).toHaveProperty('len');
  await expect(session.delete('/views/later')).rejects.toMatchObject({
    status: 404,
    code: 'views_not_found',
  });
});

test('a wrong entry costs only itself, and is told of with its line', async () => {
  const { types, warnings } = await put(
    natvis(
      showing('slice', 'len +'),
      showing('vec', 'len'),
      `  ${showing('packet', 'cuont')}`,
      '<Type Name="box"><Expnad/></Type>',
      '<Type Name="a&lt;"/>',
    ),
  );
  expect(types).toEqual(['vec', 'packet']);
  expect(warnings.map(({ line, message }: Json) => [line, message])).toEqual([
    [2, 'Syntax error: expected a value at the end.'],
    [5, '<Expnad> has no meaning in <Type>.'],
    [6, '"a<" is not a type\'s name.'],
  ]);
  expect(await plainOf(session, 'vec')).toBe('3');
  expect(await rootOf(session, 'sent', { notes: true })).toMatchObject({
    kind: 'struct',
    note: 'The view in mine.natvis, line 4, does not fit: packet has no member "cuont". Mend the view.',
  });
  const { items } = await session.get('/views');
  expect(items).toMatchObject([{ name: 'mine.natvis', source: 'api' }]);
  expect(items[0].warnings.at(-1)).toEqual({
    line: 4,
    column: 31,
    type: 'packet',
    message: 'packet has no member "cuont".',
  });
});

test.each([
  ['<AutoVisualizer>\n  <Type></AutoVisualizer>', 2],
  ['\n\n<html/>', 3],
  ['<!DOCTYPE a [<!ENTITY x SYSTEM "entity.txt">]>\n<AutoVisualizer>&x;</AutoVisualizer>', 2],
  [natvis('<a>'.repeat(100_000) + '</a>'.repeat(100_000)), expect.any(Number)],
])('text that is not Natvis is refused, and the file that it would replace stays: %#', async (text, line) => {
  await put(natvis(showing('vec', 'len')));
  await expect(put(text)).rejects.toMatchObject({
    status: 422,
    code: 'bad_views',
    line,
    column: expect.any(Number),
  });
  expect(await plainOf(session, 'vec')).toBe('3');
});

test("files load as people save them, and come before the user's printers: API, target, setting", async () => {
  const folder = await scratchFolder();
  const save = async (name: string, content: string | Buffer): Promise<string> => {
    await writeFile(join(folder, name), content);
    return join(folder, name);
  };
  const windows = (text: string): string =>
    `\ufeff<!-- é -->\n<?xml version="1.0" encoding="utf-16"?>\n${text}`.replaceAll('\n', '\r\n');
  const all = (value: string, ...types: string[]): string =>
    windows(natvis(...types.map((type) => showing(type, value))));
  const printer = `import gdb
class Printer:
    def to_string(self): return "printer"
gdb.pretty_printers.append(lambda value: Printer() if value.type.tag in ("vec", "slice", "val", "box") else None)`;
  const own = await serverForTest({
    views: [await save('setting.natvis', Buffer.from(all('3', 'vec', 'slice', 'val'), 'utf16le'))],
    printers: [await save('printer.py', printer)],
  });
  const other = await own.session();
  const target = { kind: 'launch', program: await compile('recipes.c', BUILD.flags) };
  await other.put('/views/api', { text: all('1', 'vec') });
  await other.put('/target', { ...target, views: [await save('target.natvis', all('2', 'vec', 'slice'))] });
  await expect(other.put('/target', { ...target, views: [folder] })).rejects.toMatchObject({
    code: 'bad_views',
  });
  await other.post('/breakpoints', { function: 'ready' });
  await other.exec('run');
  const shown = [];
  for (const name of ['vec', 'slice', 'number', 'box']) shown.push(await plainOf(other, name));
  expect(shown).toEqual([1, 2, 3, 'printer']);
  await runTo(other, 'recipes.c', undefined, BUILD);
  expect(await plainOf(other, 'slice')).toBe(3);
});

test('a missing file of the setting fails the start of a session, by name', async () => {
  const own = await serverForTest({ views: ['/nowhere/mine.natvis'] });
  await expect(own.session()).rejects.toMatchObject({
    detail: expect.stringContaining('/nowhere/mine.natvis'),
  });
});
