import { copyFile, mkdir, rename, rm, symlink, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { TestSession } from '../../../../support/api.js';
import { startBystander } from '../../../../support/processes.js';
import { compile, run, scratchFolder, sourceOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();
const SHARED = ['-shared', '-fPIC', '-Wl,-soname,libboom.so'];
const first = await compile('stops/crashing-library.c', SHARED);
const later = await compile('stops/crashing-library.c', [...SHARED, '-DLATER']);
const program = await compile('stops/uses-library.c', [first]);

/** As a linker does it: a new file under the old name. */
async function install(build: string, path: string): Promise<string> {
  await mkdir(dirname(path), { recursive: true });
  await rm(path, { force: true });
  await copyFile(build, path);
  return path;
}

async function coreWith(session: TestSession, cwd: string, LD_LIBRARY_PATH = cwd): Promise<object> {
  await session.put('/target', { kind: 'launch', program, cwd, env: { LD_LIBRARY_PATH } });
  await session.exec('run');
  return { kind: 'core', program, core: (await session.post('/core', {})).path };
}

/** The warnings, and the function that crashed. */
async function opened(session: TestSession, target: object): Promise<unknown[]> {
  const { warnings, stop } = await session.put('/target', target);
  return [warnings, stop.frame.function];
}

describe('a core', () => {
  test.each(['its full path', 'a relative path'])(
    'whose library, loaded by %s, has moved or been rebuilt, names it and blames no other code',
    async (way) => {
      const folder = await scratchFolder();
      const library = await install(first, join(folder, 'libboom.so'));
      const session = await server.session();
      const core = await coreWith(session, folder, way === 'its full path' ? folder : '.');
      expect(await opened(session, core)).toEqual([undefined, 'boom']);
      await mkdir(join(folder, 'kept'));
      await rename(library, join(folder, 'kept/libboom.so'));
      expect(await opened(session, core)).toEqual([
        [expect.stringMatching(/libboom.so.*no file/)],
        undefined,
      ]);
      await install(later, library);
      expect(await opened(session, core)).toEqual([
        [expect.stringMatching(/libboom.so.*another build/)],
        undefined,
      ]);
      expect((await session.get()).stop.frame.library).toMatch(/^(\.|\/.*varwalk-test-\w+)\/libboom.so$/);
      expect(await opened(session, { ...core, libraryPath: [folder, join(folder, 'kept')] })).toEqual([
        undefined,
        'boom',
      ]);
      expect(await session.evaluate('depth')).toBe('42');
    },
  );

  test('from another machine has its libraries in a sysroot, behind absolute symlinks too', async () => {
    const [folder, sysroot] = [await scratchFolder(), await scratchFolder()];
    const library = await install(first, join(folder, 'libboom.so'));
    const session = await server.session();
    const core = await coreWith(session, folder);
    await install(later, library);
    await install(first, join(sysroot, 'opt/libboom.so.1'));
    await mkdir(join(sysroot, folder), { recursive: true });
    await symlink('/opt/libboom.so.1', join(sysroot, library));
    const [warnings, crashed] = await opened(session, { ...core, sysroot });
    expect([String(warnings).includes('libc.so'), String(warnings).includes('libboom'), crashed]).toEqual([
      true,
      false,
      'boom',
    ]);
    await expect(session.put('/target', { ...core, sysroot: '/no/such' })).rejects.toThrow(/"sysroot"/);
  });
});

describe('a process', () => {
  test('in another container has its source, and a library behind an absolute symlink', async () => {
    const inside = await scratchFolder();
    const script = `mount -t tmpfs none "$1" && cd "$1" && cp "$2" boom.c && gcc -g -shared -fPIC boom.c -o real.so &&
      ln -s "$1/real.so" libboom.so && LD_LIBRARY_PATH="$1" exec "$0" spin`;
    const flag = process.getuid?.() === 0 ? '-m' : '-rm';
    const pid = await startBystander('unshare', [
      flag,
      'sh',
      '-c',
      script,
      program,
      inside,
      sourceOf('stops/crashing-library.c'),
    ]);
    await writeFile(join(inside, 'boom.c'), "The server's own file of that name.\n");
    const session = await server.session();
    expect((await session.put('/target', { kind: 'attach', pid })).warnings).toBeUndefined();
    await session.post('/breakpoints', { function: 'boom' });
    const { frame } = (await session.exec('continue')).stop;
    expect(await session.get('/source', { path: frame.file })).toMatchObject({
      path: join(inside, 'boom.c'),
      text: expect.stringContaining('int boom'),
      newerThanProgram: false,
    });
  });

  test('whose library has been rebuilt is never given the new symbols', async () => {
    const library = await install(first, join(await scratchFolder(), 'libboom.so'));
    const pid = await startBystander('env', [`LD_LIBRARY_PATH=${dirname(library)}`, program, 'spin']);
    await install(later, library);
    const session = await server.session();
    const { warnings = [] } = await session.put('/target', { kind: 'attach', pid });
    const found = async (query: string): Promise<boolean> =>
      (await session.get('/functions', { query })).items.some(({ file }: { file?: string }) =>
        file?.includes('crashing'),
      );
    // Only a privileged server can reach a file that has been replaced.
    expect([await found('innocent'), await found('boom')]).toEqual([false, warnings.length === 0]);
  });
});

describe('a source is newer than the program only if it is newer than the code that runs', () => {
  const age = (path: string, seconds: number): Promise<void> =>
    utimes(path, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);
  const isNewer = async (session: TestSession, path: string): Promise<boolean> =>
    (await session.get('/source', { path })).newerThanProgram;

  async function project() {
    const cwd = await scratchFolder();
    const [main, boom] = await Promise.all(
      ['uses-library.c', 'crashing-library.c'].map((name) =>
        install(sourceOf(`stops/${name}`), join(cwd, name)),
      ),
    );
    const build = () =>
      run(
        'sh',
        [
          '-c',
          `gcc -g -shared -fPIC ${boom} -o libboom.so && gcc -g ${main} -o app -L. -lboom -Wl,-rpath,${cwd}`,
        ],
        { cwd },
      );
    await build();
    return {
      main: main as string,
      boom: boom as string,
      app: join(cwd, 'app'),
      library: join(cwd, 'libboom.so'),
      build,
    };
  }

  test('a library that was rebuilt after its program, and an edit and a rebuild while the process stands', async () => {
    const { main, boom, app, library, build } = await project();
    await Promise.all([age(main, 400), age(app, 300), age(boom, 200), age(library, 100)]);
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program: app });
    await session.exec('run');
    expect([await isNewer(session, boom), await isNewer(session, main)]).toEqual([false, false]);
    await Promise.all([age(main, 0), age(boom, 0)]);
    await build();
    expect([await isNewer(session, boom), await isNewer(session, main)]).toEqual([true, true]);
    await session.exec('restart');
    expect([await isNewer(session, boom), await isNewer(session, main)]).toEqual([false, false]);
  });

  test('a program behind sh -c exec', async () => {
    const { main, app } = await project();
    const session = await server.session();
    await session.put('/target', { kind: 'launch', program: 'sh', args: ['-c', `exec ${app}`] });
    await session.exec('run');
    expect(await isNewer(session, main)).toBe(false);
    await age(main, -10);
    expect(await isNewer(session, main)).toBe(true);
  });
});

test('a source that is elsewhere is located while the program stands, and a wrong guess corrected', async () => {
  const session = await server.session();
  const folder = dirname(sourceOf('stops/streams.c'));
  await session.launch('stops/streams.c', {}, [`-fdebug-prefix-map=${folder}=/built/here`]);
  const { id } = await session.post('/breakpoints', { function: 'main' });
  await session.exec('run');
  const wrong = await scratchFolder();
  expect((await session.post('/source-map', { from: '/built/here', to: wrong })).stop.frame.file).toBe(
    join(wrong, 'streams.c'),
  );
  const { stop } = await session.post('/source-map', { from: wrong, to: folder });
  expect((await session.get('/source', { path: stop.frame.file })).text).toContain('getchar');
  expect((await session.get(`/breakpoints/${id}`)).locations[0].file).toBe(stop.frame.file);
});
