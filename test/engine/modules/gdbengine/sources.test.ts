import { utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { lineOf, run, scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile();

test('only files that the debug information names are listed and served', async () => {
  const session = await server.session();
  await session.launch('steps.cc');
  const path = sourceOf('steps.cc');
  expect(await session.get('/sources', { query: 'STEPS' })).toEqual({ items: [{ path }], more: false });
  expect((await session.get('/sources', { limit: 1 })).more).toBe(true);
  expect(await session.get('/source', { path: 'steps.cc' })).toMatchObject({
    path,
    encoding: 'utf-8',
    guessed: false,
  });
  for (const other of [
    sourceOf('behave.c'),
    `${dirname(path)}/../../package.json`,
    '../../package.json',
    dirname(path),
  ]) {
    await expect(session.get('/source', { path: other })).rejects.toMatchObject({
      status: 404,
      code: 'source_not_found',
    });
  }
});

test('functions are found by plain text, the exact name first', async () => {
  const session = await server.session();
  await session.launch('steps.cc');
  expect((await session.get('/functions', { query: 'twice' })).items).toMatchObject([
    { name: 'twice(int)', file: sourceOf('steps.cc'), line: lineOf('steps.cc', 'twice') - 1 },
  ]);
  expect(await session.get('/functions', { query: 'same<', limit: 1 })).toMatchObject({
    items: [{}],
    more: true,
  });
  for (const query of ['tw.ce', '.*', '[', '\\', '^t', 'e$', '\\(', 'operator']) {
    expect((await session.get('/functions', { query })).items, query).toEqual([]);
  }
});

const TEXT = '// café\n\f\nint main(void) {\n  return 0; // süß\n}\n';

test.each([
  ['UTF-8 with a mark', iconv.encode(TEXT, 'utf-8', { addBOM: true }), [], 'utf-8'],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n')), [], 'utf-8'],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r')), [], 'utf-8'],
  ['mixed line ends', Buffer.from(TEXT.replace('\n', '\r').replace('\n', '\r\n')), [], 'utf-8'],
  ['Latin-1', iconv.encode(TEXT, 'latin1'), [], 'windows-1252'],
  [
    'UTF-16 with a mark',
    iconv.encode(TEXT, 'utf-16le', { addBOM: true }),
    ['-finput-charset=UTF-16'],
    'utf-16le',
  ],
  ['UTF-16BE with none', iconv.encode(TEXT, 'utf-16be'), ['-finput-charset=UTF-16BE'], 'utf-16be'],
])(
  'a file saved as %s reads like a clean one, with the lines that GDB means',
  async (_, bytes, flags, encoding) => {
    const folder = await scratchFolder();
    const [path, program] = [join(folder, 'a.c'), join(folder, 'a')];
    await writeFile(path, bytes);
    await run('gcc', ['-g', '-nostdinc', ...flags, path, '-o', program]);
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program, stopAtEntry: true });
    const { stop } = await session.exec('run');
    const source = await session.get('/source', { path });
    expect(source).toEqual({
      path,
      text: TEXT,
      encoding,
      guessed: encoding === 'windows-1252',
      newerThanProgram: false,
    });
    expect(source.text.split('\n')[stop.frame.line - 1]).toContain('return 0');
  },
);

test('a code page can be named, and a file changed since the build says so', async () => {
  const folder = await scratchFolder();
  const [path, program] = [join(folder, 'a.c'), join(folder, 'a')];
  await writeFile(path, iconv.encode('int main(void) {} // привет', 'windows-1251'));
  await run('gcc', ['-g', path, '-o', program]);
  await utimes(path, new Date(), new Date(Date.now() + 5000));
  const session = await server.session();
  await session.put('/target', { kind: 'launch', program });
  expect(await session.get('/source', { path, encoding: 'windows-1251' })).toMatchObject({
    text: expect.stringContaining('привет'),
    guessed: false,
    newerThanProgram: true,
  });
  await expect(session.get('/source', { path, encoding: 'klingon' })).rejects.toMatchObject({
    code: 'bad_encoding',
  });
});

test('a file whose name is not UTF-8 is shown, and takes breakpoints, by the name that its stop gives', async () => {
  const folder = await scratchFolder();
  const script =
    'name=$(printf "caf\\351.c"); printf "int main(void) {\\n int n = 0;\\n return n;\\n}\\n" >"$name"; gcc -g "$name" -o a';
  await run('sh', ['-c', script], { cwd: folder });
  const session = await server.session();
  await session.put('/target', { kind: 'launch', program: join(folder, 'a'), stopAtEntry: true });
  const { file } = (await session.exec('run')).stop.frame;
  expect(file).toBe(join(folder, 'café.c'));
  expect((await session.get('/source', { path: file })).text).toContain('return n');
  await session.post('/breakpoints', { file, line: 3 });
  expect((await session.exec('continue')).stop.frame.line).toBe(3);
});
