/** What is true of LLDB alone. All that it shares with GDB is in ../contract. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startBystander, stateOf } from '../../../support/processes.js';
import { compile, run, scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';
import { walk } from '../../../support/walks.js';
import { at, debuggerOf, gdbserver, LLDB, processesOf, sessionOn } from '../../contract/engines.js';

const server = await serverForFile();

function stubEnvironment(variables: Record<string, string>): void {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test("users' text is never a command", async () => {
  const mark = join(await scratchFolder(), 'mark');
  const command = `platform shell touch ${mark}`;
  const session = await sessionOn(server, LLDB);
  await session.stopAt('steps.cc', 'call');
  for (const text of [command, `\`${command}`, `1\n${command}`]) {
    await expect(session.evaluate(text)).rejects.toMatchObject({ code: 'bad_expression' });
    await expect(walk(session, { expression: text, allowCalls: true })).rejects.toMatchObject({
      code: 'bad_expression',
    });
    await expect(session.post('/breakpoints', { function: text })).rejects.toMatchObject({
      code: 'bad_location',
    });
    await session.breakAt('steps.cc', 'print', { log: `{${text}}` });
    await session.post('/completions', { text });
  }
  await session.breakAt('steps.cc', 'last', { condition: `\`${command}` });
  expect((await session.exec('continue')).stop.frame).toMatchObject(at('last'));
  expect(existsSync(mark)).toBe(false);
  await session.post('/console', { command });
  expect(existsSync(mark)).toBe(true);
});

test.each([false, true])('init files and debuginfod are used only if allowed: %s', async (allowed) => {
  const home = await scratchFolder();
  const mark = (name: string) => join(home, `ran-${name}`);
  const cwd = await scratchFolder();
  await writeFile(join(home, '.lldbinit'), `platform shell touch ${mark('home')}\n`);
  await writeFile(join(cwd, '.lldbinit'), `platform shell touch ${mark('beside')}\n`);
  const program = join(cwd, 'steps');
  await run('g++', ['-s', sourceOf('steps.cc'), '-o', program]);
  let asked = false;
  const symbols = createServer((_request, response) => {
    asked = true;
    response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void symbols.close());
  await once(symbols, 'listening');
  stubEnvironment({
    HOME: home,
    DEBUGINFOD_URLS: `http://127.0.0.1:${(symbols.address() as AddressInfo).port}`,
    no_proxy: '127.0.0.1',
  });

  const session = await sessionOn(
    await serverForTest({ allowGdbinit: allowed, allowDebuginfod: allowed }),
    LLDB,
  );
  await session.put('/target', { kind: 'launch', program, cwd });
  expect((await session.exec('run')).exitCode).toBe(0);
  expect([existsSync(mark('home')), asked, existsSync(mark('beside'))]).toEqual([allowed, allowed, false]);
});

test('a console command that asks for input does not take the session with it', async () => {
  const session = await sessionOn(server, LLDB);
  await session.stopAt('steps.cc', 'call');
  for (const command of ['script', 'expression', 'breakpoint delete']) {
    await session.request('POST', '/console', { command });
    expect(await session.evaluate('point.x')).toBe('3');
  }
});

test('a stack overflow is a stop whose frames come a page at a time', async () => {
  const session = await sessionOn(server, LLDB);
  await session.launch('behave.c', { args: ['overflow'] });
  expect((await session.exec('run')).stop).toMatchObject({
    signal: 'SIGSEGV',
    frame: { function: 'recurse' },
  });
  expect(await session.get('/frames', { offset: 500, limit: 2 })).toMatchObject({
    items: [{ level: 500 }, {}],
    more: true,
  });
});

test('damaged containers end their walk, and the session lives', async () => {
  const session = await sessionOn(server, LLDB);
  await session.stopAt('walker/damaged.cc', 'end');
  const { status } = await walk(session, {
    scope: 'locals',
    followPointers: true,
    maxChildren: 50,
  });
  expect(status).toMatch(/complete|truncated/);
  expect((await session.get('/frames')).items[0].function).toBe('main');
});

test.each(['SIGKILL', 'SIGSTOP'] as const)(
  'an attached process outlives %s to the adapter',
  async (signal) => {
    const pid = await startBystander(await compile('behave.c'), ['spin']);
    const session = await sessionOn(await serverForTest({ commandTimeoutMs: 5000, killAfterMs: 1000 }), LLDB);
    await session.put('/target', { kind: 'attach', pid });
    // A killed LLDB cannot take its breakpoints out, but a frozen one is woken to do that.
    if (signal === 'SIGSTOP') await session.breakAt('behave.c', 'tick');
    process.kill(debuggerOf(), signal);
    await expect(session.exec('next')).rejects.toMatchObject({
      code: expect.stringMatching(/engine_failed|wrong_state/),
    });
    await expect.poll(() => stateOf(pid)).toMatch(/[RS]/);
    await session.exec('restart');
    await session.breakAt('behave.c', 'tick');
    const before = Number(await session.evaluate('ticks'));
    await session.exec('continue');
    expect((await session.exec('continue')).stop.reason).toBe('breakpoint');
    expect(Number(await session.evaluate('ticks'))).toBeGreaterThan(before);
  },
);

test('a session that ends while its program loads leaves no process', async () => {
  const session = await sessionOn(server, LLDB);
  const before = processesOf();
  const loading = session.request('PUT', '/target', { kind: 'launch', program: await compile('steps.cc') });
  await expect.poll(() => processesOf().length, { interval: 2 }).toBeGreaterThan(before.length);
  await session.delete();
  await loading;
  await expect.poll(() => processesOf()).toEqual([]);
});

test("GDB's own gdbserver is refused, since LLDB would corrupt its program", async () => {
  const program = await compile('steps.cc');
  const session = await sessionOn(server, LLDB);
  const target = { kind: 'remote', program, address: await gdbserver(program) };
  await expect(session.put('/target', target)).rejects.toThrow(/remote_failed.*Use gdbengine/);
});
