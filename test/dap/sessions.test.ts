/** What an editor can debug, with whom it shares it, and what is left when it goes. */
import { copyFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { descendantsOf } from '../../src/engine/system/processes/proc.js';
import { gdbserver } from '../engine/contract/engines.js';
import type { Json } from '../support/contract.js';
import { isAlive, startBystander, stateOf } from '../support/processes.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';
import { serverForFile, serverForTest, TOKEN } from '../support/server.js';
import { editorForTest } from './editor.js';

const STEPS = 'steps.cc';
const server = await serverForFile();
const link = `${server.url}/#token=${TOKEN}`;

async function natvis(): Promise<string> {
  const path = join(await scratchFolder(), 'point.natvis');
  const text =
    '<AutoVisualizer><Type Name="Point"><DisplayString>{x} by {y}</DisplayString></Type></AutoVisualizer>';
  await writeFile(path, Buffer.from(`\ufeff${text}`, 'utf16le'));
  return path;
}

test("cppdbg's configuration works, its other fields are named, and the page opens the same session", async () => {
  const folder = await scratchFolder();
  await copyFile(sourceOf(STEPS), join(folder, STEPS));
  const editor = editorForTest();
  await editor.open('launch', {
    type: 'cppdbg',
    program: await compile(STEPS),
    environment: [{ name: 'SHOP', value: 'a b' }],
    stopAtEntry: true,
    sourceFileMap: { [dirname(sourceOf(STEPS))]: folder },
    visualizerFile: await natvis(),
    coreDumpPath: '',
    MIMode: 'gdb',
    setupCommands: [],
  });
  await editor.breakAt(STEPS, { call: {} }, join(folder, STEPS));
  expect(await editor.go('configurationDone')).toMatchObject({
    reason: 'entry',
    frame: { source: { path: join(folder, STEPS) } },
  });
  expect(editor.output('console')).toContain('of the configuration: MIMode, setupCommands.');
  expect(await editor.value('(char *) getenv("SHOP")', 'repl')).toBe('"a b"');

  const page = editor.page();
  expect(await (await fetch(page.link)).text()).toContain('<title>');
  await page.session.connect().then((socket) => socket.close());
  await page.session.debugger.exec({ action: 'continue' });
  expect((await editor.stopped()).frame.line).toBe(lineOf(STEPS, 'call'));
  expect([editor.all('continued').length, await editor.value('point')]).toEqual([1, '3 by 4']);
});

test('an attached process runs on when the editor leaves, and its core can be opened', async () => {
  const program = await compile('behave.c');
  const pid = await startBystander(program, ['spin']);
  const editor = editorForTest();
  await editor.open('attach', { processId: `${pid}` });
  await editor.breakAt('behave.c', { tick: {} });
  expect((await editor.go('configurationDone')).frame.name).toBe('tick');
  const coreDumpPath = join(await scratchFolder(), 'core');
  await editor.page().session.debugger.writeCore({ path: coreDumpPath });
  const ticks = await editor.value('ticks');
  await editor.ask('disconnect');
  await expect.poll(() => stateOf(pid)).toMatch(/[RS]/);

  const later = editorForTest();
  await later.open('launch', { program, coreDumpPath });
  expect([(await later.go('configurationDone')).frame.name, await later.value('ticks')]).toEqual([
    'tick',
    ticks,
  ]);
});

test('a remote stub is reached', async () => {
  const program = await compile(STEPS);
  const editor = editorForTest();
  await editor.open('launch', {
    program,
    miDebuggerServerAddress: await gdbserver(program),
    stopAtEntry: true,
  });
  expect(await editor.go('configurationDone')).toMatchObject({ reason: 'entry', frame: { name: 'main' } });
});

test("with a server's link, paths are mapped both ways, and what the editor lacks is fetched", async () => {
  const [program, folder] = [await compile(STEPS), await scratchFolder()];
  const sourceMap = [
    { from: dirname(sourceOf(STEPS)), to: join(folder, 'src') },
    { from: dirname(program), to: join(folder, 'build') },
  ];
  const editor = editorForTest({ linesStartAt1: false });
  await editor.open('launch', {
    link,
    program: join(folder, 'build/steps'),
    sourceMap,
    views: [await natvis()],
  });
  const [path, line] = [join(folder, 'src', STEPS), lineOf(STEPS, 'call') - 1];
  await editor.ask('setBreakpoints', { source: { path }, breakpoints: [{ line }] });
  const { frame } = await editor.go('configurationDone');
  expect([frame, await editor.value('point')]).toMatchObject([{ line, source: { path } }, '3 by 4']);
  const { content } = await editor.ask('source', { sourceReference: frame.source.sourceReference });
  expect(content.split('\n')[line]).toContain('@call');
  await editor.ask('disconnect');
  await expect.poll(async () => (await server.get('/v1/sessions')).items).toEqual([]);
});

test('a joined session has the same stops and breakpoints on both sides, and outlives the editor', async () => {
  const session = await server.session();
  await session.stopAt(STEPS, 'call');
  const theirs = await session.breakAt(STEPS, 'loop', { condition: 'i == 2' });
  const editor = editorForTest();
  await editor.open('attach', { link: `${link}&session=${session.id}` });
  expect(await editor.next('breakpoint')).toMatchObject({
    reason: 'new',
    breakpoint: { id: theirs.id, line: theirs.line },
  });
  const [ours] = await editor.breakAt(STEPS, { print: {} });
  expect((await editor.go('configurationDone')).frame.line).toBe(lineOf(STEPS, 'call'));
  const ids = async () => (await session.get('/breakpoints')).items.map(({ id }: Json) => id);
  expect(await ids()).toEqual([theirs.id, ours.id]);
  expect(await editor.breakAt(STEPS, { loop: {}, print: {} })).toMatchObject([
    { id: theirs.id },
    { id: ours.id },
  ]);

  await session.exec('continue');
  expect([(await editor.stopped()).hitBreakpointIds, await editor.value('i')]).toEqual([[theirs.id], '2']);
  await session.delete(`/breakpoints/${ours.id}`);
  await expect
    .poll(() => editor.all('breakpoint').at(-1))
    .toMatchObject({ reason: 'removed', breakpoint: { id: ours.id } });
  await editor.ask('disconnect', { terminateDebuggee: true });
  expect([await session.get(), await ids()]).toMatchObject([{ state: 'stopped', refCount: 1 }, [theirs.id]]);
});

test('a lost server is named, and ends the debugging', async () => {
  const own = await serverForTest();
  const editor = editorForTest();
  await editor.stopAt(STEPS, 'call', { link: own.url, token: TOKEN });
  await own.app.close();
  await editor.next('terminated');
  expect(editor.output('important')).toMatch(/session is lost. The server has shut down/);
  await expect(editor.ask('threads')).rejects.toThrow(/session is lost/);
  await expect(editorForTest().open('launch', { link: own.url, token: TOKEN, program: 'x' })).rejects.toThrow(
    /Cannot reach/,
  );
});

test.each(['its editor', 'it'])('nothing is left when %s is killed', async (victim) => {
  const editor = editorForTest();
  await editor.stopAt(STEPS, 'call');
  const family = [editor.child.pid!, ...descendantsOf(editor.child.pid!)];
  expect(family).toContain(editor.all('process')[0].systemProcessId);
  if (victim === 'it') editor.child.kill('SIGKILL');
  else for (const pipe of editor.child.stdio) pipe?.destroy();
  await expect.poll(() => family.filter(isAlive)).toEqual([]);
});

test('mistakes are named, and only a stream that is not DAP ends the adapter', async () => {
  const editor = editorForTest();
  for (const [command, args, complaint] of [
    ['threads', {}, /Send "launch"/],
    ['constructor', {}, /does not take the request "constructor"/],
    ['variables', {}, /needs the number "variablesReference"/],
    ['attach', {}, /needs a "pid"/],
    ['launch', { program: 'x', args: 'a b' }, /"args" in the configuration must be a list/],
    ['launch', { program: 'x', link: 'nowhere' }, /not a server's address/],
    ['launch', { program: 'x', env: { 'A=': 'b' } }, /"env" in the request/],
    ['launch', { program: '/no/such/program' }, /There is no file/],
  ] as const) {
    await expect(editor.ask(command, args)).rejects.toThrow(complaint);
  }
  editor.child.stdin.write('Content-Length: 5\r\n\r\n{oopsContent-Length: 2\r\n\r\n{}');
  expect((await editor.stopAt(STEPS, 'call')).reason).toBe('breakpoint');
  expect(editor.output('important')).toMatch(/"{oops" is not a JSON object.*\n.*not a request/);
  editor.child.stdin.write('GET / HTTP/1.1\r\n\r\n');
  expect(await editor.exited).toBe(1);
  await expect.poll(() => editor.stderr).toMatch(/^varwalk: .*is not a DAP header/);
});
