/** LLDB and processes whose files, signals or environment it would get wrong by itself. */
import { readFileSync } from 'node:fs';
import { copyFile, mkdir, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import type { TestSession } from '../../../support/api.js';
import { startBystander } from '../../../support/processes.js';
import { compile, run, scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { at, LLDB, sessionOn } from '../../contract/engines.js';

const REBUILT = 'dap/rebuilt.c';
const LIBRARY = ['-DLIBRARY', '-shared', '-fPIC'];
const server = await serverForFile();

/** As a linker does: the old file lives on for those who have it open. */
async function put(path: string, flags: string[] = []): Promise<void> {
  await rm(path, { force: true });
  await copyFile(await compile(REBUILT, flags), path);
}

/** A program whose `tick` is in a library beside it. */
async function putWithLibrary(folder: string): Promise<string> {
  await put(join(folder, 'libtick.so'), LIBRARY);
  const program = join(folder, 'program');
  await run('gcc', [
    '-g',
    '-DLINKED',
    sourceOf(REBUILT),
    `-L${folder}`,
    '-ltick',
    '-Wl,-rpath,$ORIGIN',
    '-o',
    program,
  ]);
  return program;
}

async function expectTicks(pid: number): Promise<TestSession> {
  const session = await sessionOn(server, LLDB);
  expect((await session.put('/target', { kind: 'attach', pid })).warnings).toBeUndefined();
  await session.post('/breakpoints', { function: 'tick' });
  const counts: number[] = [];
  while (counts.length < 2) {
    expect((await session.exec('continue', { waitMs: 10_000 })).stop).toMatchObject({
      reason: 'breakpoint',
      frame: { function: 'tick' },
    });
    counts.push(Number(await session.evaluate('count')));
  }
  expect(counts[1]).toBe(counts[0]! + 1);
  expect((await session.get('/frames')).items[1].function).toBe('main');
  return session;
}

test.each(['rebuilt', 'deleted'])('a program that was %s while it ran is the one that runs', async (fate) => {
  const program = join(await scratchFolder(), 'program');
  await put(program);
  const pid = await startBystander(program);
  await (fate === 'rebuilt' ? put(program, ['-DLATER']) : rm(program));
  await expectTicks(pid);
});

test('so is a library that was rebuilt, or it is named in a warning', async () => {
  const folder = await scratchFolder();
  const pid = await startBystander(await putWithLibrary(folder));
  await put(join(folder, 'libtick.so'), [...LIBRARY, '-DLATER']);
  if (process.getuid?.() === 0) {
    await expectTicks(pid);
  } else {
    const session = await sessionOn(server, LLDB);
    expect((await session.put('/target', { kind: 'attach', pid })).warnings.join()).toMatch(
      /libtick.*replaced/,
    );
  }
});

test("a process in another mount namespace has that namespace's files", async () => {
  const [inside, seen] = [await scratchFolder(), await scratchFolder()];
  await putWithLibrary(inside);
  // Here the same names lead to other builds.
  await put(join(seen, 'program'), ['-DLATER']);
  await put(join(seen, 'libtick.so'), [...LIBRARY, '-DLATER']);
  await mkdir(join(inside, 'real'));
  await run('mv', [join(inside, 'libtick.so'), join(inside, 'real')]);
  await symlink(join(seen, 'real/libtick.so'), join(inside, 'libtick.so'));
  const script = 'mount --bind "$0" "$1" && exec "$1/program"';
  const privately = process.getuid?.() === 0 ? '-m' : '-rm';
  const session = await expectTicks(
    await startBystander('unshare', [privately, 'sh', '-c', script, inside, seen]),
  );
  expect((await session.get('/libraries')).items).toContainEqual(
    expect.objectContaining({ path: join(seen, 'real/libtick.so'), symbols: true }),
  );
});

test('signals that pile up at a breakpoint do not make it count twice', async () => {
  const TIMER = 'dap/timer.c';
  const session = await sessionOn(server, LLDB);
  await session.launch(TIMER);
  const { id } = await session.breakAt(TIMER, 'once');
  const { pid } = (await session.exec('run')).target;
  const afterSignal = async (action: string) => {
    await expect.poll(() => readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/^ShdPnd:\s+0*[1-9]/m);
    return session.exec(action);
  };
  await afterSignal('continue');
  expect(await session.evaluate('calls')).toBe('1');
  expect((await afterSignal('next')).stop).toMatchObject({ reason: 'step', frame: at('after', TIMER) });
  await afterSignal('continue');
  expect((await afterSignal('finish')).stop).toMatchObject({ reason: 'finish', frame: { function: 'main' } });
  expect((await afterSignal('continue')).exitCode).toBe(3);
  expect((await session.get(`/breakpoints/${id}`)).hits).toBe(3);
});

test('a breakpoint may name its file through a symbolic link', async () => {
  const { file, line } = at('call');
  const link = join(await scratchFolder(), 'link');
  await symlink(dirname(file), link);
  const session = await sessionOn(server, LLDB);
  await session.launch('steps.cc');
  await session.post('/breakpoints', { file: join(link, 'steps.cc'), line });
  expect((await session.exec('run')).stop.frame).toMatchObject({ file, line });
});

test.each([
  ['lldb', () => compile('dap/macros.c'), 'macros'],
  ['debugpy', async () => sourceOf('dap/restless.py'), 'python3'],
])('under %s LD_PRELOAD reaches the program alone', async (adapter, program, name) => {
  const session = await sessionOn(server, { dynmod: 'dapengine', options: { adapter } });
  const env = { LD_PRELOAD: await compile('dap/preloaded.c', ['-shared', '-fPIC']) };
  await session.put('/target', { kind: 'launch', program: await program(), env });
  expect((await session.exec('run')).exitCode).toBe(0);
  expect((await session.get('/terminal')).scrollback.match(/loaded by \S+/g)).toEqual([`loaded by ${name}`]);
});
