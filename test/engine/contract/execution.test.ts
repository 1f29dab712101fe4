import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { compile, run, scratchFolder } from '../../support/programs.js';
import { serverForFile } from '../../support/server.js';
import { at, ENGINES, sessionOn } from './engines.js';

const server = await serverForFile();

describe.each(ENGINES)('$label', (engine) => {
  test('each action answers at the next stop or exit, and events tell the same story', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    expect(await session.launch('steps.cc', { args: ['42'] })).toMatchObject({ state: 'loaded' });
    const { id } = await session.breakAt('steps.cc', 'call');
    expect(await session.exec('run')).toMatchObject({
      state: 'stopped',
      stop: { reason: 'breakpoint', breakpoint: id, frame: { level: 0, function: 'main', ...at('call') } },
    });
    expect((await session.exec('step')).stop).toMatchObject({
      reason: 'step',
      frame: { function: 'twice', ...at('twice'), args: [{ name: 'n', value: '3' }] },
    });
    expect((await session.exec('finish')).stop).toMatchObject({ reason: 'finish', returnValue: '6' });
    expect((await session.exec('next')).stop.frame).toMatchObject(at('after-call'));
    const end = await session.exec('continue');
    expect(end).toMatchObject({ state: 'exited', exitCode: 42 });
    expect(end.stop).toBeUndefined();

    await socket.next('exited');
    const story = socket.events
      .map(({ event }) => event)
      .filter((name) => /running|stopped|exited|output/.test(name));
    expect(story.join(' ')).toBe(`${'running stopped '.repeat(4)}running output exited`);
    expect(socket.output).toBe('total 20\n');
    expect(socket.all('thread.changed')[0]).toMatchObject({ change: 'created' });
    expect(
      socket
        .all('library.changed')
        .map(({ library }) => library.path)
        .join(),
    ).toContain('libc.so');
  });

  test('stopAtEntry, runTo and jump stop where they are told, and leave no breakpoint', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('steps.cc', { stopAtEntry: true });
    expect((await session.exec('run')).stop).toMatchObject({ reason: 'entry', frame: { function: 'main' } });
    await session.exec('runTo', at('call'));
    expect((await session.exec('jump', at('after-loop'))).stop).toMatchObject({
      reason: 'location',
      frame: at('after-loop'),
    });
    expect(await session.evaluate('total')).toBe('0');
    await session.exec('jump', at('call'));
    expect((await session.exec('runTo', at('print'))).stop).toMatchObject({
      reason: 'location',
      frame: at('print'),
    });
    expect(await session.evaluate('total')).toBe('20');
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test('finish leaves the frame that it is given, and continue forgets an interrupted step', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('steps.cc', 'call');
    await session.breakAt('steps.cc', 'twice', { temporary: true });
    expect((await session.exec('next')).stop).toMatchObject({ reason: 'breakpoint', frame: at('twice') });
    expect((await session.exec('continue')).state).toBe('exited');

    await session.stopAt('behave.c', 'tick', { args: ['threads'] });
    expect(await session.get('/frames', { offset: 1, limit: 1 })).toMatchObject({
      items: [{ level: 1, function: 'worker', args: [{ name: 'name' }] }],
      more: true,
    });
    await session.evaluate('quit = 1');
    const { stop } = await session.exec('finish', { frame: 1 });
    expect(stop.reason).toBe('finish');
    expect(stop.frame.function).toBe('start_thread');
  });

  test('an instruction step moves by one instruction', async () => {
    const session = await sessionOn(server, engine);
    const { stop } = await session.stopAt('steps.cc', 'call');
    const { items } = await session.get('/disassembly', { address: stop.frame.address, count: 5 });
    expect(items[0]).toMatchObject({ ...at('call'), source: expect.stringContaining('@call') });
    for (const { address } of items.slice(1)) {
      expect((await session.exec('nextInstruction')).stop.frame.address).toBe(address);
    }
  });

  test('what the state or the program forbids is refused, and nothing is lost', async () => {
    const session = await sessionOn(server, engine);
    await expect(session.exec('run')).rejects.toMatchObject({ code: 'wrong_state' });
    await session.stopAt('steps.cc', 'call');
    const refusals: [Promise<unknown>, string][] = [
      [session.exec('run'), 'wrong_state'],
      [session.exec('next', { threadId: 2 ** 31 - 1 }), 'thread_not_found'],
      [session.exec('runTo', { function: 'nowhere' }), 'bad_location'],
      [session.evaluate('point', { frame: 99 }), 'frame_not_found'],
      [session.evaluate('nothing + 1'), 'bad_expression'],
      [session.put('/target', { kind: 'launch', program: '/no/such' }), 'program_not_found'],
      [session.put('/target', { kind: 'launch', program: at('call').file }), 'not_executable'],
      [session.put('/target', { kind: 'attach', pid: 2 ** 31 - 1 }), 'attach_failed'],
    ];
    const codes = await Promise.all(refusals.map(([call]) => call.catch(({ code }) => code)));
    expect(codes).toEqual(refusals.map(([, code]) => code));
    expect((await session.exec('next')).stop.frame).toMatchObject(at('after-call'));
  });

  test.each(['spin', 'threads', 'sigwait'])('pauses a program that does %s, unnoticed', async (mode) => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.launch('behave.c', { args: [mode] });
    expect(await session.post('/exec', { action: 'run' })).toMatchObject({ state: 'running' });
    await expect.poll(() => socket.output).toContain('ready');
    for (let round = 0; round < 3; round++) {
      expect((await session.exec('pause')).stop.reason).toBe('pause');
      expect((await session.get('/threads')).items).toHaveLength(mode === 'threads' ? 3 : 1);
      expect((await session.exec('continue', { waitMs: 30 })).state).toBe('running');
    }
    expect(await session.exec('kill')).toMatchObject({
      state: 'exited',
      exitCode: 137,
      exitSignal: 'SIGKILL',
    });
    await socket.catchUp();
    expect(socket.output).not.toContain('got signal');
  });

  test('a pause that loses the race to a breakpoint causes no stop later', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await session.post('/breakpoints', { function: 'tick' });
    for (let round = 0; round < 20; round++) {
      await Promise.all([session.post('/exec', { action: 'continue' }), session.exec('pause')]);
      await expect.poll(async () => (await session.get()).state, { interval: 1 }).toBe('stopped');
      expect((await session.exec('continue')).stop.reason).toBe('breakpoint');
    }
  });

  test('a crash is a stop, and then an exit that names the signal', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('behave.c', { args: ['crash'] });
    expect((await session.exec('run')).stop).toMatchObject({
      reason: 'signal',
      signal: 'SIGSEGV',
      frame: at('crash', 'behave.c'),
    });
    expect(await session.exec('continue')).toMatchObject({
      state: 'exited',
      exitCode: 139,
      exitSignal: 'SIGSEGV',
    });
  });

  test('the signal table outlasts a run, and a signal can be sent', async () => {
    const session = await sessionOn(server, engine);
    await session.launch('behave.c', { args: ['signal'] });
    expect((await session.exec('run')).stop.signal).toBe('SIGUSR1');
    await session.patch('/signals/SIGUSR1', { stop: false });
    expect((await session.exec('restart')).exitCode).toBe(10);
    await expect(session.patch('/signals/SIGNOPE', {})).rejects.toMatchObject({ code: 'signal_not_found' });

    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await session.post('/signals/SIGTERM/send');
    await expect.poll(() => session.get()).toMatchObject({ state: 'exited', exitSignal: 'SIGTERM' });
  });

  test('the folder, arguments and environment arrive exactly, and the token does not', async () => {
    vi.stubEnv('VARWALK_TOKEN', 'secret');
    onTestFinished(() => void vi.unstubAllEnvs());
    const cwd = await scratchFolder();
    const args = ['report', '', 'a b', '--help', '-h', '--', '_x', `'"$HOME\`id\`*\\`, 'two\nlines', 'grüß'];
    const env = { REPORT: join(cwd, 'report'), ODD: ' a=b\n"$c" ', EMPTY: '' };
    const session = await sessionOn(server, engine);
    await session.launch('behave.c', { cwd, args, env });
    expect((await session.exec('run')).exitCode).toBe(0);
    const [folder, , ...words] = (await readFile(env.REPORT, 'utf8')).split('\0');
    expect([folder, ...words.slice(0, args.length)]).toEqual([cwd, ...args]);
    expect(words).toEqual(expect.arrayContaining(Object.entries(env).map((pair) => pair.join('='))));
    expect(words.filter((word) => word.startsWith('VARWALK_'))).toEqual([]);
  });

  test('the program has a terminal, with input, a size and Ctrl-C', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['echo'] });
    await session.patch('/terminal', { columns: 100, rows: 30 });
    await session.post('/terminal/input', { text: 'grüß\nunread, and so not for the next run\n' });
    await session.exec('run');
    await expect.poll(() => socket.output).toContain('100x30 read 7: grüß\n');

    await session.post('/exec', { action: 'run' });
    await expect.poll(() => socket.output.match(/ready/g)).toHaveLength(2);
    await session.post('/terminal/input', { text: '\x03' });
    expect(await socket.next('stopped')).toMatchObject({ reason: 'signal', signal: 'SIGINT' });
  });

  test('a run takes the program as it has been rebuilt', async () => {
    const folder = await scratchFolder();
    const [source, program] = [join(folder, 'a b.c'), join(folder, "it's $here")];
    const build = async (code: number) => {
      await writeFile(source, `int main(void) {\n  return ${code};\n}\n`);
      await run('gcc', ['-g', source, '-o', program]);
    };
    await build(1);
    const session = await sessionOn(server, engine);
    await session.put('/target', { kind: 'launch', program });
    await session.post('/breakpoints', { file: 'a b.c', line: 2 });
    for (const code of [2, 3]) {
      await build(code);
      expect((await session.exec('restart')).stop.frame).toMatchObject({ file: source, line: 2 });
      expect((await session.exec('continue')).exitCode).toBe(code);
    }
  });

  test('a program with no debug information loads with a warning', async () => {
    const session = await sessionOn(server, engine);
    const program = await compile('steps.cc', ['-g0']);
    const { warnings } = await session.put('/target', { kind: 'launch', program });
    expect(warnings).toEqual([expect.stringContaining('no debug information')]);
  });
});
