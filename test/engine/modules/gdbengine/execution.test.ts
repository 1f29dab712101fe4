/** What only gdbengine does, or does beyond the contract in ../contract/execution.test.ts. */
import { describe, expect, test } from 'vitest';
import { compile, lineOf, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile();
const at = (tag: string, source = 'steps.cc') => ({ file: sourceOf(source), line: lineOf(source, tag) });

describe('stepping', () => {
  test('with no waitMs it answers at once, and the stop comes as an event', async () => {
    const session = await server.session();
    const socket = await session.connect('gvariant');
    await session.launch('behave.c', { args: ['spin'] });
    expect(await session.post('/exec', { action: 'run' })).toMatchObject({ state: 'running' });
    await session.post('/breakpoints', { function: 'tick' });
    expect(await socket.next('stopped')).toMatchObject({
      reason: 'breakpoint',
      threadId: 1,
      frame: at('tick', 'behave.c'),
    });
  });

  test('instruction steps move by one instruction, over or into a call', async () => {
    const session = await server.session();
    const { stop } = await session.stopAt('steps.cc', 'call');
    const { items } = await session.get('/disassembly', { address: stop.frame.address, count: 8 });
    const call = items.findIndex(({ text }: { text: string }) => /^(call|bl)\b/.test(text));
    for (const { address } of items.slice(1, call + 2)) {
      expect((await session.exec('nextInstruction')).stop.frame.address).toBe(address);
    }
    await session.exec('jump', at('call'));
    for (let step = 0; step < call; step++) await session.exec('stepInstruction');
    expect((await session.exec('stepInstruction')).stop.frame.function).toBe('twice');
  });

  test('a runTo that a breakpoint cuts short does not stop the program later', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'first');
    await session.breakAt('steps.cc', 'loop', { temporary: true });
    expect((await session.exec('runTo', at('print'))).stop.frame).toMatchObject(at('loop'));
    expect((await session.exec('continue')).state).toBe('exited');
  });

  test('recorded execution runs backwards, to its beginning', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    await expect(session.exec('next', { reverse: true })).rejects.toThrow(/not recording/);
    expect(await session.put('/recording', { enabled: true })).toMatchObject({ recording: true });
    await session.exec('runTo', at('after-loop'));
    expect(await session.evaluate('total')).toBe('20');
    await session.breakAt('steps.cc', 'loop', { temporary: true });
    await session.exec('continue', { reverse: true });
    expect(await session.evaluate('total')).toBe('12');
    expect((await session.exec('next', { reverse: true })).stop.frame).toMatchObject(at('after-call'));
    expect((await session.exec('continue', { reverse: true })).stop.reason).toBe('history-end');
    expect(await session.evaluate('total')).toBe('0');
    expect((await session.put('/recording', { enabled: false })).recording).toBe(false);
  });

  test('an action that the state forbids names the state, and a refused one loses nothing', async () => {
    const session = await server.session();
    await expect(session.exec('run')).rejects.toMatchObject({
      status: 409,
      detail: expect.stringContaining('idle'),
    });
    await session.stopAt('steps.cc', 'call');
    await expect(session.exec('run')).rejects.toMatchObject({
      status: 409,
      detail: expect.stringContaining('stopped'),
    });
    await expect(session.exec('finish')).rejects.toThrow(/outermost frame/);
    await expect(session.exec('next', { threadId: 99 })).rejects.toMatchObject({ code: 'thread_not_found' });
    await expect(session.exec('runTo')).rejects.toMatchObject({ code: 'invalid_request' });
    await expect(session.exec('runTo', { function: 'nowhere' })).rejects.toMatchObject({
      code: 'bad_location',
    });
    expect((await session.post('/variables', { expression: 'point.x' })).nodes[0].value).toBe(3);
    expect((await session.exec('next')).stop.frame).toMatchObject(at('after-call'));
  });

  test('a resume that GDB gives up ends in a stop that says why', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    const { id } = await session.post('/breakpoints', { address: '0x10' });
    await expect(session.exec('run')).rejects.toThrow(/Cannot access memory at address 0x10/);
    expect((await session.get()).target.pid).toBeUndefined();
    await session.patch(`/breakpoints/${id}`, { enabled: false });
    await session.breakAt('steps.cc', 'call');
    await session.exec('run');
    await session.patch(`/breakpoints/${id}`, { enabled: true });
    expect((await session.exec('continue')).stop.description).toMatch(/Cannot access memory at address 0x10/);
    await session.delete(`/breakpoints/${id}`);
    expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 0 });
  });
});

describe('pause', () => {
  test('a pause inside a call that a condition makes tells where the program really is', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await session.post('/breakpoints', { function: 'tick', condition: '(forever(), 0)' });
    await session.exec('continue', { waitMs: 500 });
    const { stop } = await session.exec('pause');
    expect(stop.frame.address).toBe((await session.get('/frames')).items[0].address);
  });

  test('a pause whose signal GDB takes for one of its own is asked for again', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'tick', { args: ['threads'] });
    await session.post('/console', { command: 'handle SIGSTOP nostop noprint' });
    await session.post('/exec', { action: 'continue' });
    expect((await session.exec('pause', { waitMs: 300 })).state).toBe('running');
    await session.post('/console', { command: 'handle SIGSTOP stop print' });
    await expect.poll(() => session.get()).toMatchObject({ state: 'stopped', stop: { reason: 'pause' } });
    await session.post('/breakpoints', { function: 'tick' });
    expect((await session.exec('continue')).stop.reason).toBe('breakpoint');
  });

  test('a pause that a resume from the console overtakes is asked for again', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    const resume = 'gdb.post_event(lambda: gdb.execute("continue &"))';
    const atNextStop = `once = [1]; gdb.events.stop.connect(lambda _: once and once.pop() and ${resume})`;
    await session.post('/console', { command: `python ${atNextStop}` });
    await session.post('/exec', { action: 'continue' });
    expect(await session.exec('pause')).toMatchObject({ state: 'stopped', stop: { reason: 'pause' } });
  });

  // The pause races a replay that is about ten times quicker than its recording.
  test('a replay is paused', { retry: 2 }, async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'recurse', { args: ['overflow'] });
    await session.put('/recording', { enabled: true });
    await session.exec('continue', { waitMs: 5000 });
    await session.exec('pause');
    await session.post('/exec', { action: 'continue', reverse: true });
    expect((await session.exec('pause')).stop.reason).toBe('pause');
    expect((await session.exec('continue')).stop.reason).toBe('history-end');
  });

  test('a pause that loses the race to a breakpoint causes no stop later', async () => {
    const session = await server.session();
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await session.post('/breakpoints', { function: 'tick' });
    for (let round = 0; round < 40; round++) {
      await Promise.all([session.post('/exec', { action: 'continue' }), session.exec('pause')]);
      await expect.poll(async () => (await session.get()).state, { interval: 1 }).toBe('stopped');
      if (round % 2) expect(await session.evaluate('change()')).toBe('void');
      expect((await session.exec('continue')).stop.reason).toBe('breakpoint');
    }
    expect(await session.evaluate('watched')).toBe('20');
  });
});

describe('signals', () => {
  test('the table decides whether a signal stops, passes or is ignored', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['signal'] });
    expect((await session.get('/signals')).items).toContainEqual(
      expect.objectContaining({ name: 'SIGUSR1', stop: true, pass: true }),
    );
    expect((await session.exec('run')).stop.signal).toBe('SIGUSR1');
    await session.patch('/signals/SIGUSR1', { stop: false });
    expect((await session.exec('restart')).exitCode).toBe(10);
    expect(await session.patch('/signals/SIGUSR1', { pass: false })).toMatchObject({
      stop: false,
      pass: false,
    });
    expect((await session.exec('run')).exitCode).toBe(0);
    await expect(session.patch('/signals/SIGNOPE', {})).rejects.toMatchObject({ status: 404 });
  });

  test('a signal can be sent to a stopped program and to a running one', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.stopAt('behave.c', 'tick', { args: ['spin'] });
    await socket.next('stopped');
    await session.post('/breakpoints', { function: 'on_signal', temporary: true });
    await session.post('/signals/SIGUSR1/send');
    expect((await socket.next('stopped')).frame.args).toEqual([{ name: 'number', value: '10' }]);
    await session.post('/exec', { action: 'continue' });
    await session.post('/signals/SIGTERM/send');
    expect(await socket.next('stopped')).toMatchObject({ reason: 'signal', signal: 'SIGTERM' });
  });
});

describe('forks', () => {
  async function forking(follow: string) {
    const session = await server.session();
    await session.launch('behave.c', { args: ['fork'] });
    await session.put('/fork', { follow });
    expect(await session.get('/fork')).toEqual({ follow });
    await session.breakAt('behave.c', 'child');
    await session.breakAt('behave.c', 'parent');
    return session;
  }

  test("following the parent, the child's exit changes nothing", async () => {
    const session = await forking('parent');
    expect((await session.exec('run')).stop.frame).toMatchObject(at('parent', 'behave.c'));
    expect((await session.exec('continue')).exitCode).toBe(8);
  });

  test('following the child, the program can be run again after it', async () => {
    const session = await forking('child');
    for (let round = 0; round < 2; round++) {
      expect((await session.exec('run')).stop.frame.function).toBe('in_child');
      expect((await session.exec('continue')).exitCode).toBe(7);
    }
    await session.put('/fork', { follow: 'parent' });
    await session.exec('run');
    expect((await session.get('/breakpoints/1')).locations).toHaveLength(1);
  });

  test("following both, the child's exit is not the program's", async () => {
    const session = await forking('both');
    const socket = await session.connect();
    expect((await session.exec('run')).stop.frame.function).toBe('in_child');
    expect(new Set((await session.get('/threads')).items.map(({ pid }: { pid: number }) => pid)).size).toBe(
      2,
    );
    expect((await session.exec('continue')).stop.frame).toMatchObject(at('parent', 'behave.c'));
    expect((await session.exec('continue')).exitCode).toBe(8);
    await socket.next('exited');
    expect(socket.all('exited')).toEqual([{ exitCode: 8 }]);
  });

  test("following both, a step that the child's exit cuts short stops there, and says why", async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['fork-and-wait'] });
    await session.put('/fork', { follow: 'both' });
    await session.breakAt('behave.c', 'let-go');
    await session.exec('run');
    expect((await session.exec('next')).stop).toMatchObject({
      reason: 'other',
      threadId: 1,
      description: expect.stringContaining('Another process has exited'),
    });
    expect((await session.post('/console', { command: 'backtrace' })).output).toContain('main');
  });

  test('following both, a child that ends just as the parent stops is gone, and the stop is not repeated', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['fork'] });
    await session.put('/fork', { follow: 'both' });
    await session.breakAt('behave.c', 'parent');
    for (let round = 0; round < 20; round++) {
      expect((await session.exec('run')).stop.frame).toMatchObject(at('parent', 'behave.c'));
      expect((await session.get('/threads')).items).toMatchObject([{ id: 1 }]);
      expect(await session.exec('continue')).toMatchObject({ state: 'exited', exitCode: 8 });
    }
  });

  test('following both, the run ends however the two exits race', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['fork'] });
    await session.put('/fork', { follow: 'both' });
    for (let round = 0; round < 20; round++)
      expect(await session.exec('run')).toMatchObject({ state: 'exited', exitCode: 8 });
  });

  test('following both, a program whose children come and go can always be paused and restarted', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['fork-often'], stopAtEntry: true });
    await session.put('/fork', { follow: 'both' });
    for (let round = 0; round < 100; round++) {
      if (round % 20 === 0) expect((await session.exec('restart')).stop.reason).toBe('entry');
      await session.exec('continue', { waitMs: round % 50 });
      expect((await session.exec('pause')).stop.reason).toBe('pause');
      expect((await session.get('/threads')).items[0].id).toBe(1);
    }
  });

  test('after an exec the new program is debugged, and a restart returns to the first', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['exec', await compile('steps.cc')], stopAtEntry: true });
    await session.post('/breakpoints', { function: 'twice', pending: true });
    for (const action of ['run', 'restart']) {
      expect((await session.exec(action)).stop).toMatchObject({
        reason: 'entry',
        frame: { file: sourceOf('behave.c') },
      });
      expect((await session.exec('continue')).stop.frame).toMatchObject(at('twice'));
    }
  });
});
