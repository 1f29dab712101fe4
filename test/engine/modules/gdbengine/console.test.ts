import { expect, test } from 'vitest';
import type { Api } from '../../../support/api.js';
import { lineOf } from '../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../support/server.js';

const server = await serverForFile();
const type = async (session: Api, command: string, more = {}): Promise<string> =>
  (await session.post('/console', { command, ...more })).output;

test('what the console changes reaches every client', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch('steps.cc', { args: ['5'] });
  expect(await type(session, 'break twice if n == 2')).toMatch(/^Breakpoint 1 at/);
  expect(await socket.next('breakpoint.changed')).toMatchObject({
    change: 'created',
    breakpoint: { id: 1, condition: 'n == 2', locations: [{ line: lineOf('steps.cc', 'twice') }] },
  });
  await type(session, 'run');
  expect(await socket.next('stopped')).toMatchObject({
    reason: 'breakpoint',
    breakpoint: 1,
    frame: { function: 'twice' },
  });
  await type(session, 'set var n = 50');
  await socket.next('values.changed');
  expect((await session.post('/variables', { expression: 'n' })).nodes[0].value).toBe(50);
  await type(session, 'n');
  expect((await socket.next('stopped')).reason).toBe('step');
  expect(await type(session, 'print i', { frame: 1 })).toBe('$1 = 2\n');
  await socket.next('console', ({ text }) => text.includes('$1'));
  await type(session, 'return 0');
  expect((await socket.next('stopped')).frame.function).toBe('main');
  await type(session, 'disable 1');
  expect((await session.get('/breakpoints/1')).enabled).toBe(false);
  await type(session, 'delete');
  expect((await session.get('/breakpoints')).items).toEqual([]);
  await type(session, 'continue');
  expect(await socket.next('exited')).toEqual({ exitCode: 5 });
});

test('a program continued from the console leaves the session free, and a kill there is an exit', async () => {
  const session = await server.session();
  await session.stopAt('behave.c', 'start', { args: ['spin'] });
  await type(session, 'c');
  expect((await session.get()).state).toBe('running');
  expect(await type(session, 'info breakpoints')).toContain('No breakpoints');
  await session.exec('pause');
  await type(session, 'kill');
  expect((await session.get()).state).toBe('exited');
});

test('a program resumed by a command of their own can still be paused', async () => {
  const session = await server.session();
  await session.stopAt('behave.c', 'start', { args: ['spin'] });
  await type(session, 'define go\ncontinue\nend');
  await type(session, 'go');
  expect((await session.get()).state).toBe('running');
  expect((await session.exec('pause')).stop.reason).toBe('pause');
  expect(await session.evaluate('quit')).toBe('0');
});

test('nothing that would prompt or read can hang', async () => {
  const session = await server.session();
  await session.stopAt('steps.cc', 'call');
  await session.breakAt('steps.cc', 'loop');
  for (const command of [
    'define f',
    'commands',
    'python',
    'if 1',
    'while 0',
    'shell cat',
    'python input()',
    'pi',
    'explore point',
    'symbol-file',
  ]) {
    const { status } = await session.request('POST', '/console', { command });
    expect([200, 422], command).toContain(status);
    expect(await session.evaluate('1 + 1'), command).toBe('2');
  }
  expect(await type(session, 'define greet\r\necho grüß\\n\r\nend')).toBe('');
  expect(await type(session, 'greet')).toBe('grüß\n');
  expect(await type(session, 'shell printf unended')).toBe('unended');
  await expect(type(session, 'frobnicate')).rejects.toThrow(/Undefined command/);
  await expect(type(session, 'edit main')).rejects.toThrow(/no terminal/);
  await expect(type(session, 'quit')).rejects.toThrow(/DELETE S/);
});

test('a command that never ends is interrupted', async () => {
  const session = await (await serverForTest({ commandTimeoutMs: 3000 })).session();
  for (const command of ['python while True: pass', 'while 1\nend']) {
    await expect(type(session, command)).rejects.toMatchObject({ code: 'timed_out' });
  }
  await session.request('POST', '/console', { command: 'shell sleep 1000' });
  expect(await type(session, 'output 1 + 1')).toBe('2');
});

test('long output is cut', async () => {
  const session = await server.session();
  const command = 'python for _ in range(5000): print("x" * 999)';
  const { output, truncated } = await session.post('/console', { command });
  expect([output.length, truncated]).toEqual([4 * 2 ** 20, true]);
});

test('a choice of frame or thread holds for that console, until the program moves, and for nothing else', async () => {
  const session = await server.session();
  await session.stopAt('steps.cc', 'twice', { args: ['5'] });
  const ask = (command: string, place = {}) => session.post('/console', { command, ...place });
  expect(await ask('up', { threadId: 1, frame: 0 })).toMatchObject({ threadId: 1, frame: 1 });
  expect(await ask('output n')).toMatchObject({ output: '3', frame: 0 });
  await ask('up');
  expect(await session.evaluate('n')).toBe('3');
  await session.get('/frames');
  expect(await ask('output point.x')).toMatchObject({ output: '3', frame: 1 });
  await session.exec('next');
  expect((await ask('echo')).frame).toBe(0);

  await session.launch('behave.c', { args: ['threads'] });
  await session.post('/breakpoints', { function: 'tick' });
  const { stop } = await session.exec('run');
  const other = stop.threadId === 1 ? 2 : 1;
  expect((await ask(`thread ${other}`)).threadId).toBe(other);
  expect([await type(session, 'output $_gthread'), await session.evaluate('$_gthread')]).toEqual([
    `${other}`,
    `${stop.threadId}`,
  ]);
});

test('a setting that the next run would ignore is refused, however it is reached', async () => {
  const session = await server.session();
  await session.launch('steps.cc', { args: ['5'], env: { MINE: '1' } });
  await type(session, 'define sneak\nset arg 9\nend');
  for (const [command, remedy] of [
    ['set args < file', /"stdin"/],
    ['sneak', /"args"/],
    ['set exec-wrapper env A=1', /script/],
    ['set cwd /', /"cwd"/],
    ['tty /dev/null', /terminal/],
    ['set startup-with-shell off', /exactly/],
    ['set env MINE=2', /"env"/],
  ] as const) {
    await expect(type(session, command), command).rejects.toThrow(remedy);
  }
  await type(session, 'set env OTHER=3');
  await session.breakAt('steps.cc', 'loop', { temporary: true });
  await session.exec('run');
  expect(await session.evaluate('*(char *)getenv("OTHER")')).toContain("'3'");
  expect((await session.exec('continue')).exitCode).toBe(5);
});
