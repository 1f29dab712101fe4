import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NodeFlag } from '../../../../src/models/index.js';
import type { TestSession } from '../../../support/api.js';
import { isAlive } from '../../../support/processes.js';
import { compile, scratchFolder, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, rootOf, walk } from '../../../support/walks.js';
import { debuggerOf, processesOf, sessionOn, at as tagged } from '../../contract/engines.js';

const STORY = 'dap/story.py';
const server = await serverForFile();
const at = (tag: string) => tagged(tag, STORY);

async function loaded(target: object = {}): Promise<TestSession> {
  const session = await sessionOn(server, { dynmod: 'dapengine', options: { adapter: 'debugpy' } });
  await session.put('/target', { kind: 'launch', program: sourceOf(STORY), ...target });
  return session;
}

async function stoppedAt(tag: string, ...args: string[]): Promise<TestSession> {
  const session = await loaded({ args });
  await session.breakAt(STORY, tag, { temporary: true });
  expect((await session.exec('run')).stop.frame).toMatchObject(at(tag));
  return session;
}

describe('control', () => {
  test('steps, jumps, runs to a line and exits with the code', async () => {
    const session = await stoppedAt('call');
    const socket = await session.connect();
    expect((await session.exec('step')).stop).toMatchObject({
      reason: 'step',
      frame: { function: 'twice', ...at('twice') },
    });
    expect((await session.get('/frames', { offset: 1, limit: 1 })).items).toMatchObject([
      { level: 1, ...at('call') },
    ]);
    expect((await session.exec('finish')).stop).toMatchObject({
      reason: 'finish',
      frame: { function: 'main' },
    });
    await session.exec('runTo', at('print'));
    expect((await session.exec('jump', at('after-call'))).stop).toMatchObject({
      reason: 'location',
      frame: at('after-call'),
    });
    expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 6 });
    await expect.poll(() => socket.output).toBe('total 40\n');
  });

  test('breakpoints count, log and capture, and a step goes through them', async () => {
    const session = await loaded({ stopAtEntry: true });
    const socket = await session.connect();
    await expect(session.post('/breakpoints', { file: 'none.py', line: 1 })).rejects.toMatchObject({
      code: 'bad_location',
    });
    const { id } = await session.post('/breakpoints', { ...at('call'), file: 'story.py' });
    await session.breakAt(STORY, 'twice', { log: 'n={n}', condition: 'n > 2' });
    await session.breakAt(STORY, 'print', { capture: { expression: 'total' } });
    expect((await session.exec('run')).stop.reason).toBe('entry');
    expect((await session.exec('continue')).stop).toMatchObject({ breakpoint: id });
    expect((await session.exec('next')).stop).toMatchObject({ reason: 'step', frame: at('after-call') });
    await session.post('/breakpoints', { function: 'twice', ignoreCount: 1, temporary: true });
    expect((await session.exec('continue')).stop.frame.function).toBe('twice');
    expect(await session.evaluate('n')).toBe('1');
    expect((await session.exec('continue')).state).toBe('exited');
    await socket.next('exited');
    expect(socket.all('breakpoint.log').map(({ text }) => text)).toEqual(['n=3', 'n=3', 'n=4']);
    expect(socket.all('walk.nodes')).toMatchObject([{ nodes: [{ name: 'total', value: '20' }] }]);
  });

  test('an uncaught exception stops it, and a catchpoint stops at any', async () => {
    const session = await loaded({ args: ['raise'] });
    expect((await session.exec('run')).stop).toMatchObject({
      reason: 'exception',
      description: expect.stringContaining('KeyError'),
      frame: at('uncaught'),
    });
    expect((await session.exec('continue')).exitCode).toBe(1);
    const { id } = await session.post('/breakpoints', { catch: 'throw' });
    expect((await session.exec('run')).stop).toMatchObject({
      reason: 'catchpoint',
      breakpoint: id,
      frame: at('caught'),
    });
  });

  test('pauses and kills, fails with its adapter, and revives', async () => {
    const session = await loaded({ args: ['spin'] });
    const socket = await session.connect();
    await session.post('/exec', { action: 'run' });
    await expect.poll(() => socket.output).toContain('ready');
    expect((await session.exec('pause')).stop).toMatchObject({
      reason: 'pause',
      frame: { function: 'main' },
    });
    const started = processesOf();
    process.kill(debuggerOf(), 'SIGKILL');
    await expect
      .poll(() => session.get())
      .toMatchObject({ state: 'failed', failure: expect.stringContaining('SIGKILL') });
    await expect.poll(() => started.filter(isAlive)).toEqual([]);
    const { state, target } = await session.exec('restart', { waitMs: 0 });
    expect([state, isAlive(target.pid)]).toEqual(['running', true]);
    expect(await session.exec('kill')).toMatchObject({ state: 'exited', exitSignal: 'SIGKILL' });
    await expect.poll(() => isAlive(target.pid)).toBe(false);
  });

  test('a blocked thread can be read, breakpoint() stops, and a pause that must wait says so', async () => {
    const session = await stoppedAt('twice', 'threads');
    const socket = await session.connect();
    const { items } = await session.get('/threads');
    const threadId = items.find(({ name }: { name: string }) => name === 'MainThread').id;
    expect(await plainOf(session, 'mode', { threadId, timeoutMs: 20_000 })).toBe('threads');
    expect(await session.evaluate('n')).toBe('21');
    expect((await session.exec('continue')).stop.frame).toMatchObject(at('blocked'));
    expect((await session.exec('continue', { waitMs: 0 })).state).toBe('running');
    await expect.poll(() => socket.output).toBe('> ');
    await session.post('/exec', { action: 'pause' });
    expect((await socket.next('warning')).message).toContain('not paused yet');
    await session.post('/terminal/input', { text: '\n' });
    await socket.next('stopped', ({ reason }) => reason === 'pause');
  });

  test('a signal that ends the program is named', async () => {
    const session = await loaded({ args: ['crash'] });
    expect(await session.exec('run')).toMatchObject({
      state: 'exited',
      exitCode: 137,
      exitSignal: 'SIGKILL',
    });
  });

  test('has the terminal, and exactly its folder, arguments and environment', async () => {
    const session = await loaded({ args: ['echo'] });
    const socket = await session.connect();
    await session.patch('/terminal', { columns: 100, rows: 30 });
    await session.post('/terminal/input', { text: 'grüß\n' });
    await session.exec('run');
    await expect.poll(() => socket.output).toContain('100x30 read grüß\n');

    const cwd = await scratchFolder();
    // Importing this would fail the run: nothing beside the program may be picked up by the debugger.
    await writeFile(join(cwd, 'debugpy.py'), 'raise SystemExit(99)');
    const args = ['', 'a b', '--help', '--', '-m', '$HOME `id` *', 'two\nlines'];
    const env = { REPORT: join(cwd, 'report'), ODD: ' a=b\n"$c" ' };
    await session.put('/target', {
      kind: 'launch',
      program: sourceOf(STORY),
      cwd,
      args: ['report', ...args],
      env,
    });
    expect((await session.exec('run')).exitCode).toBe(0);
    expect(JSON.parse(await readFile(env.REPORT, 'utf8'))).toMatchObject({ cwd, args, env });
  });

  test('what it cannot do is missing from the descriptor, and refused by name', async () => {
    const session = await stoppedAt('call');
    const { capabilities } = await session.get('/dynmods/dapengine/interfaces/IDebugger');
    expect(capabilities).toMatchObject({
      registers: false,
      attach: false,
      watchpoints: false,
      jump: true,
      input: true,
    });
    for (const [call, capability] of [
      [() => session.get('/registers'), 'registers'],
      [() => session.put('/target', { kind: 'attach', pid: process.pid }), 'attach'],
      [() => session.post('/breakpoints', { watch: 'total' }), 'watchpoints'],
      [() => session.post('/breakpoints', { catch: 'fork' }), 'systemCatchpoints'],
      [() => session.exec('stepInstruction'), 'instructionSteps'],
      [() => session.exec('next', { reverse: true }), 'reverse'],
    ] as const) {
      await expect(call()).rejects.toMatchObject({
        code: 'unsupported',
        detail: expect.stringContaining(`"${capability}"`),
      });
    }
    const native = { kind: 'launch', program: await compile('steps.cc') };
    await expect(session.put('/target', native)).rejects.toThrow(/not a Python script/);
    expect((await session.get()).stop.frame).toMatchObject(at('call'));
  });
});

describe('values', () => {
  test('are exact, cycles are aliases, and a walk neither runs the program nor keeps its objects', async () => {
    const session = await stoppedAt('values', 'values');
    const socket = await session.connect();
    const { roots, status } = await walk(session, { scope: 'locals', maxChildren: 5000 });
    const named = Object.fromEntries(roots.map((root) => [root.name, root]));
    expect(status).toBe('complete');
    expect(named.label?.flags).toBe(NodeFlag.argument);
    expect(Object.fromEntries(roots.map((root) => [root.name, plain(root)]))).toEqual({
      label: 'given',
      top: '18446744073709551615',
      bottom: '-9223372036854775808',
      huge: `1${'0'.repeat(30)}`,
      third: 1 / 3,
      flag: true,
      nothing: 'None',
      greeting: 'grüß 世界',
      octets: [99, 97, 102, 233],
      index: [
        ['odd', ['1', '3']],
        ['2', ['4']],
      ],
      ring: { n: '1', next: { n: '2', next: { alias: named.ring?.id } } },
      slotted: { x: '5' },
      many: Array.from({ length: 2500 }, (_, n) => String(n)),
      queue: ['7'],
      mode: ['OFF', '-1'],
      touchy: ['1'],
      guarded: {},
      mortal: {},
    });
    expect(await rootOf(session, 'many', { pack: true, offset: 2498 })).toMatchObject({
      valueType: 'ax',
      value: ['2498', '2499'],
    });
    await expect(walk(session, { expression: 'len(touchy)' })).rejects.toThrow(/allowCalls/);
    expect(await plainOf(session, 'twice(2)', { allowCalls: true })).toBe('4');

    for (const [request, value] of [
      [{ expression: 'top' }, '7'],
      [{ expression: 'ring.n' }, '8'],
      [{ expression: 'index', path: [0, 1, 0] }, '9'],
    ] as const) {
      expect((await session.put('/variables', { ...request, value })).value).toBe(value);
    }
    await expect(
      session.put('/variables', { expression: 'index', path: [1, 1, 0], value: '0' }),
    ).rejects.toMatchObject({ code: 'bad_value' });
    await session.exec('continue');
    await expect.poll(() => socket.output).toBe('freed\nafter 0 7 8 [9, 3]\n');
  });

  test('expressions, statements and completions work, and none can end or hang the program', async () => {
    const session = await stoppedAt('print');
    expect(await session.post('/evaluate', { expression: '[total, "x"]' })).toEqual({
      value: "[20, 'x']",
      type: 'list',
    });
    await session.evaluate('doubled = twice(total)');
    expect(
      (await session.post('/console', { command: 'for k in (1, 2):\n  print(k)\ndoubled' })).output,
    ).toBe('1\n2\n40\n');
    expect((await session.post('/completions', { text: '1 + doub' })).items).toEqual(['1 + doubled']);
    for (const expression of ['1 +', 'nothing', 'sys.exit(3)', 'time.sleep(600)', "1') + ('"]) {
      await expect(session.evaluate(expression, { timeoutMs: 500 })).rejects.toMatchObject({
        code: 'bad_expression',
      });
    }
    await expect(session.evaluate('1', { frame: 9 })).rejects.toMatchObject({ code: 'frame_not_found' });
    expect((await session.exec('continue')).exitCode).toBe(40);
  });

  test('only the program and what it has imported are served as source', async () => {
    const session = await loaded();
    const other = sourceOf('walker/printers.py');
    await session.post('/breakpoints', { file: other, line: 10 });
    await session.breakAt(STORY, 'call');
    expect(await session.get('/source', { path: at('call').file })).toMatchObject({
      newerThanProgram: false,
    });
    await session.exec('run');
    expect((await session.get('/sources', { query: 'json/decoder' })).items).toHaveLength(1);
    await expect(session.get('/source', { path: other })).rejects.toMatchObject({ code: 'source_not_found' });
  });
});
