import { existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isAlive } from '../../../support/processes.js';
import { compile, run, scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';

const server = await serverForFile();

const AWKWARD = [
  'two words',
  "it's",
  '"quoted"',
  '$HOME',
  '`id`',
  '$(id)',
  '*',
  '> out',
  'a\nb',
  'back\\slash',
  '世界 грüß',
  ' edge ',
  '#',
  '~',
  '-x',
  'a=b',
  'a|b&;',
];

describe('launch', () => {
  async function report(program: string, target: object, env: object = {}): Promise<string[]> {
    const file = join(await scratchFolder(), 'report');
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program, ...target, env: { ...env, REPORT: file } });
    expect(await session.exec('run')).toMatchObject({ state: 'exited', exitCode: 0 });
    await session.delete();
    return (await readFile(file, 'utf8')).split('\0');
  }

  test('arguments and environment arrive exactly as given', async () => {
    const program = await compile('behave.c');
    const values = [...AWKWARD, '', '\r', '\t'];
    const env = Object.fromEntries([
      ...values.map((value, at) => [`V${at}`, value]),
      ['odd name.1', 'x'],
      ['SHELL', '/bin/fish'],
    ]);
    const words = await report(program, { args: ['report', ...values] }, env);
    expect(words.slice(0, values.length + 3)).toEqual([process.cwd(), program, 'report', ...values]);
    expect(words).toEqual(
      expect.arrayContaining(Object.entries(env).map(([name, value]) => `${name}=${value}`)),
    );
    expect(words.filter((word) => /^(LINES|COLUMNS|VARWALK_\w+)=/.test(word))).toEqual([]);
  });

  test.each(AWKWARD)('a program, a folder and a source named %j work', async (name) => {
    const folder = join(await scratchFolder(), name);
    await mkdir(folder);
    const program = join(folder, name);
    await copyFile(await compile('behave.c'), program);
    const words = await report(program, { args: ['report', name], cwd: folder }, { NAME: name });
    expect(words.slice(0, 4)).toEqual([folder, program, 'report', name]);
    expect(words).toContain(`NAME=${name}`);

    const file = join(folder, `${name}.c`);
    await writeFile(file, 'int main(void) {\n  return 0;\n}\n');
    await run('gcc', ['-g', file, '-o', program]);
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program });
    await session.post('/breakpoints', { file, line: 2 });
    expect((await session.exec('run')).stop.frame).toMatchObject({ file, line: 2 });
    expect((await session.get('/source', { path: file })).text).toContain('return 0');
  });

  test('a bad target names its cause and leaves the present one as it was', async () => {
    const folder = await scratchFolder();
    const program = await compile('steps.cc');
    const [script, locked, object, fifo] = ['script', 'locked', 'steps.o', 'fifo'].map((name) =>
      join(folder, name),
    ) as [string, string, string, string];
    await writeFile(script, '#!/no/such/shell\n', { mode: 0o755 });
    await copyFile(program, locked);
    await chmod(locked, 0o644);
    await run('gcc', ['-c', sourceOf('plugin.c'), '-o', object]);
    await run('mkfifo', [fifo]);
    const session = await server.session();
    const { stop } = await session.stopAt('steps.cc', 'call');

    for (const [target, code, words] of [
      [{ program: join(folder, 'none') }, 'program_not_found', /no file .*none/],
      [{ program: sourceOf('steps.cc') }, 'not_executable', /not in ELF format/],
      [{ program: folder }, 'not_executable', /folder/],
      [{ program: script }, 'not_executable', /script.*interpreter/],
      [{ program: locked }, 'not_executable', /chmod/],
      [{ program: object }, 'not_executable', /object file/],
      [{ program: await compile('plugin.c', ['-shared', '-fPIC']) }, 'not_executable', /shared library/],
      [{ program, cwd: program }, 'bad_target', /no folder/],
      [{ program: fifo }, 'not_executable', /pipe/],
      [{ program, cwd: join(folder, 'none') }, 'bad_target', /no folder/],
      [{ program, args: ['x'.repeat(100_000), 'y'.repeat(100_000)] }, 'over_limit', /124 KiB/],
      [{ program, args: ['a\0b'] }, 'invalid_request', /NUL/],
      [{ program, env: { 'a=b': 'c' } }, 'invalid_request', /a=b/],
      [{ kind: 'attach', pid: 2 ** 31 - 1 }, 'attach_failed', /no process/],
      [{ kind: 'attach', pid: process.pid }, 'attach_failed', /server itself/],
      [{ kind: 'core', program, core: program }, 'bad_core', /not a core file/],
      [{ kind: 'remote', address: '| touch x' }, 'invalid_request', /host:port/],
      [{ kind: 'lunch' }, 'invalid_request', /launch, attach, core, remote/],
    ] as const) {
      await expect(session.put('/target', { kind: 'launch', ...target })).rejects.toMatchObject({
        code,
        detail: expect.stringMatching(words),
      });
    }
    expect((await session.get()).stop).toEqual(stop);
  });

  test('a program cut short is refused, and the session goes on', async () => {
    const program = join(await scratchFolder(), 'half');
    await writeFile(program, (await readFile(await compile('steps.cc'))).subarray(0, 3000), { mode: 0o755 });
    const session = await server.session();
    await expect(session.put('/target', { kind: 'launch', program })).rejects.toMatchObject({
      code: 'not_executable',
    });
    expect((await session.stopAt('steps.cc', 'call')).state).toBe('stopped');
  });

  test('a program with no debug information is loaded with a warning, and one on PATH is found', async () => {
    const session = await server.session();
    expect((await session.launch('steps.cc', {}, ['-g0'])).warnings).toEqual([
      expect.stringMatching(/no debug information.*-g/),
    ]);
    await session.post('/breakpoints', { function: 'twice' });
    expect((await session.exec('run')).stop.frame.function).toBe('twice(int)');
    expect((await session.put('/target', { kind: 'launch', program: 'false' })).target.program).toMatch(
      /^\/.*\/false$/,
    );
    expect((await session.exec('run')).exitCode).toBe(1);
  });

  test.each([
    ['steps.cc', [], 'main'],
    ['entry.rs', [], 'entry::main'],
    ['steps.cc', ['-s'], undefined],
  ])('stopAtEntry stops %s %j in %s', async (source, flags, name) => {
    const session = await server.session();
    await session.launch(source, { stopAtEntry: true }, flags);
    const { stop } = await session.exec('run');
    expect(stop.reason).toBe('entry');
    if (name) expect(stop.frame.function).toBe(name);
    expect((await session.exec('continue')).exitCode).toBe(0);
  });

  test('a restart keeps the breakpoints, ends the old process and picks up a rebuild', async () => {
    const folder = await scratchFolder();
    const [file, program] = [join(folder, 'a.c'), join(folder, 'a')];
    const build = async (text: string) => {
      await writeFile(file, text);
      await run('gcc', ['-g', file, '-o', program]);
    };
    await build('int n = 1;\nvoid f(void) {}\nvoid gone(void) {}\nint main(void) { f(); }\n');
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program });
    const { id } = await session.post('/breakpoints', { function: 'f', condition: 'n > 0' });
    const other = await session.post('/breakpoints', { function: 'gone' });
    const first = await session.exec('run');

    await build('\n\nlong n = 2;\nvoid f(void) {}\nint main(void) { f(); }\n');
    expect((await session.exec('restart')).stop).toMatchObject({ breakpoint: id, frame: { line: 4 } });
    expect((await session.post('/variables', { expression: 'n' })).nodes).toMatchObject([
      { type: 'long', value: '2' },
    ]);
    expect(isAlive(first.target.pid)).toBe(false);
    expect((await session.get('/breakpoints')).items).toMatchObject([
      { id, hits: 1, condition: 'n > 0' },
      { id: other.id, pending: true, enabled: true },
    ]);
    await session.delete('/target');
    expect((await session.get()).state).toBe('idle');
  });

  test('a program built elsewhere finds its source through a map', async () => {
    const folder = await scratchFolder();
    const [file, program] = [join(folder, 'a.c'), join(folder, 'a')];
    await writeFile(file, 'int main(void) {\n  return 0;\n}\n');
    await run('gcc', ['-g', `-fdebug-prefix-map=${folder}=/build farm/src`, file, '-o', program]);
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program });
    await expect(session.get('/source', { path: '/build farm/src/a.c' })).rejects.toThrow(/sourceMap/);
    await session.put('/target', {
      kind: 'launch',
      program,
      sourceMap: [{ from: '/build farm/src', to: folder }],
    });
    await session.post('/breakpoints', { file, line: 2 });
    expect((await session.get('/source', { path: file })).text).toContain('return 0');
    expect((await session.exec('run')).stop.frame).toMatchObject({ file, line: 2 });
  });

  test('loading runs no script that lies beside the program, unless a setting allows it', async () => {
    const folder = await scratchFolder();
    const program = join(folder, 'steps');
    await copyFile(await compile('steps.cc'), program);
    await writeFile(`${program}-gdb.py`, `open(${JSON.stringify(join(folder, 'ran'))}, "w")`);
    await writeFile(`${program}-gdb.gdb`, `shell touch ${folder}/ran`);
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program, cwd: folder });
    await session.exec('run');
    expect(existsSync(join(folder, 'ran'))).toBe(false);
    expect((await session.post('/console', { command: 'show debuginfod enabled' })).output).toContain(
      '"off"',
    );

    const trusting = await (await serverForTest({ allowAutoLoad: true })).session();
    await trusting.put('/target', { kind: 'launch', program });
    expect(existsSync(join(folder, 'ran'))).toBe(true);
  });
});
