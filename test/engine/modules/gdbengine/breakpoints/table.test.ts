import { describe, expect, test } from 'vitest';
import { compile, lineOf, sourceOf } from '../../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../../support/server.js';

const server = await serverForFile();

describe('breakpoints', () => {
  test('by function, by the end of a file name, and by address', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('steps.cc');
    const line = lineOf('steps.cc', 'twice');
    const first = await session.post('/breakpoints', { function: 'twice', temporary: true });
    expect(first).toMatchObject({ id: 1, kind: 'breakpoint', enabled: true, pending: false, hits: 0 });
    expect(first.locations).toMatchObject([{ function: 'twice(int)', file: sourceOf('steps.cc'), line }]);
    expect(await socket.next('breakpoint.changed')).toEqual({ change: 'created', breakpoint: first });

    const { stop } = await session.exec('run');
    await socket.next('breakpoint.changed', ({ change }) => change === 'deleted');
    for (const where of [{ file: 'steps.cc', line }, { address: stop.frame.address }]) {
      const { id } = await session.post('/breakpoints', where);
      expect((await session.exec('continue')).stop).toMatchObject({ breakpoint: id, frame: { line } });
      await session.delete(`/breakpoints/${id}`);
    }
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });

  test('one in a template has a location for each instance', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    const { id, locations } = await session.breakAt('steps.cc', 'same');
    expect(locations.map((one: { function: string }) => one.function)).toEqual([
      'same<int>(int)',
      'same<double>(double)',
    ]);
    expect((await session.exec('run')).stop.breakpoint).toBe(id);
    expect((await session.exec('continue')).stop.frame.args).toEqual([{ name: 'value', value: '2.5' }]);
  });

  test('a pending one is found when its library is loaded', async () => {
    const session = await server.session();
    const socket = await session.connect();
    const library = await compile('plugin.c', ['-shared', '-fPIC']);
    await session.launch('behave.c', { args: ['plugin', library] });
    await expect(session.breakAt('plugin.c', 'plugin')).rejects.toThrow(/"pending": true/);
    const { id, pending } = await session.breakAt('plugin.c', 'plugin', {
      pending: true,
      condition: 'n == 20',
    });
    expect(pending).toBe(true);
    expect((await session.exec('run')).stop.frame.function).toBe('plugin');
    expect(await session.get(`/breakpoints/${id}`)).toMatchObject({ pending: false, hits: 1 });
    await socket.next('library.changed', (event) => event.library.path === library);
    expect((await session.get('/libraries')).items).toContainEqual(
      expect.objectContaining({ path: library, symbols: true }),
    );
  });

  test('conditions, ignore counts and enabling can all be edited', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    const { id } = await session.breakAt('steps.cc', 'loop', { condition: '-i < 0 && "a b"[1] == \' \'' });
    const path = `/breakpoints/${id}`;
    await session.exec('run');
    expect(await session.evaluate('i')).toBe('1');
    await expect(session.patch(path, { condition: 'nothing > 1', enabled: false })).rejects.toMatchObject({
      code: 'bad_expression',
    });
    expect(await session.get(path)).toMatchObject({
      enabled: true,
      condition: expect.stringContaining('"a b"'),
    });
    expect((await session.patch(path, { condition: '', ignoreCount: 1 })).condition).toBeUndefined();
    await session.exec('continue');
    expect(await session.evaluate('i')).toBe('3');
    expect(await session.patch(path, { enabled: false })).toMatchObject({ enabled: false, hits: 3 });
    expect((await session.exec('continue')).state).toBe('exited');
  });

  test('a bad request makes nothing, and text stays text', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    for (const [request, code] of [
      [{ function: 'nowhere' }, 'bad_location'],
      [{ function: 'twice\n-gdb-exit' }, 'bad_location'],
      [{ function: 'twice if 1' }, 'bad_location'],
      [{ function: '--thread' }, 'bad_location'],
      [{ file: 'none.c', line: 1 }, 'bad_location'],
      [{ file: 'steps.cc', line: 9999 }, 'bad_location'],
      [{ address: '0x10' }, 'bad_location'],
      [{ function: 'twice', condition: 'n +' }, 'bad_expression'],
      [{ watch: 'nothing' }, 'bad_expression'],
      [{ catch: 'syscall', name: 'nothing' }, 'bad_location'],
      [{}, 'invalid_request'],
      [{ line: 3 }, 'invalid_request'],
      [{ function: 'twice', watch: 'total' }, 'invalid_request'],
      [{ function: 'twice', log: 'open {' }, 'invalid_request'],
      [{ function: 'twice', capture: {} }, 'invalid_request'],
    ] as const) {
      await expect(session.post('/breakpoints', request), JSON.stringify(request)).rejects.toMatchObject({
        code,
      });
    }
    await expect(session.delete('/breakpoints/99')).rejects.toMatchObject({ status: 404 });
    expect((await session.post('/console', { command: 'info breakpoints' })).output).toContain(
      'No breakpoints',
    );
  });

  test('a condition that fails says so in its stop', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'loop', { condition: '*(int *)0' });
    expect((await session.exec('run')).stop.description).toMatch(/condition.*Cannot access memory/);
  });

  test('resizing the terminal at a stop is not a hit', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    const { id } = await session.breakAt('steps.cc', 'loop');
    for (const [at, columns] of [90, 90, 100, 110].entries()) {
      await session.exec(at === 0 ? 'run' : 'continue');
      expect((await session.get(`/breakpoints/${id}`)).hits).toBe(at + 1);
      await session.patch('/terminal', { columns });
    }
    await session.exec('restart');
    expect((await session.get(`/breakpoints/${id}`)).hits).toBe(1);
  });

  test('a signal that arrives at a stop is not a hit, of either breakpoint there, in any run', async () => {
    const session = await server.session();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'loop');
    await session.breakAt('steps.cc', 'loop');
    const hits = async () =>
      (await session.get('/breakpoints')).items.map(({ hits }: { hits: number }) => hits);
    let { state, target } = await session.exec('run');
    let stops = 0;
    while (state === 'stopped') {
      stops += 1;
      expect(await hits()).toEqual([stops, stops]);
      process.kill(target.pid, 'SIGCHLD');
      ({ state } = await session.exec('continue'));
    }
    expect([stops, await hits()]).toEqual([5, [5, 5]]);
    await session.post('/console', { command: 'run' });
    await expect.poll(async () => (await session.get()).state).toBe('stopped');
    expect(await hits()).toEqual([1, 1]);
  });

  test('their number is limited', async () => {
    const session = await (await serverForTest({ maxBreakpoints: 1 })).session();
    await session.launch('steps.cc');
    await session.breakAt('steps.cc', 'call');
    await expect(session.breakAt('steps.cc', 'loop')).rejects.toThrow(/--max-breakpoints/);
  });
});

describe('while the program runs', () => {
  test('a breakpoint is set, changed and deleted without the program being stopped at all', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['epoll'] });
    await session.post('/exec', { action: 'run' });
    await expect.poll(() => socket.output).toContain('ready');
    const spare = await session.post('/breakpoints', { function: 'change' });
    await session.delete(`/breakpoints/${spare.id}`);
    const { id } = await session.post('/breakpoints', { function: 'tick', enabled: false });
    await session.patch(`/breakpoints/${id}`, { enabled: true, condition: 'ticks == 0' });
    await session.post('/terminal/input', { text: '\n' });
    expect(await socket.next('stopped')).toMatchObject({ reason: 'breakpoint', breakpoint: id });
    expect(socket.output).toContain('epoll 1');
    expect(socket.all('running')).toHaveLength(1);
  });

  test('watchpoints and catchpoints are set and deleted with no stop that clients see', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.launch('behave.c', { args: ['spin'] });
    await session.post('/exec', { action: 'run' });
    await expect.poll(() => socket.output).toContain('ready');
    for (const request of [{ catch: 'syscall', name: 'reboot' }, { watch: 'watched' }]) {
      const { id } = await session.post('/breakpoints', request);
      await session.delete(`/breakpoints/${id}`);
    }
    await session.post('/breakpoints', { watch: 'ticks' });
    expect((await socket.next('stopped')).reason).toBe('watchpoint');
    expect(socket.all('running')).toHaveLength(1);
  });
});

describe('catchpoints', () => {
  test.each([
    ['steps.cc', [], { catch: 'throw' }, { frame: { function: '__cxa_throw' } }],
    ['steps.cc', [], { catch: 'catch' }, { frame: { function: '__cxa_begin_catch' } }],
    ['behave.c', ['fork'], { catch: 'fork' }, { description: expect.stringMatching(/^Forked process \d+/) }],
    ['behave.c', ['exec', '/bin/true'], { catch: 'exec' }, { description: expect.stringContaining('true') }],
    ['steps.cc', [], { catch: 'syscall', name: 'write' }, { description: 'Calling write' }],
    ['behave.c', ['signal'], { catch: 'signal', name: 'SIGUSR1' }, { signal: 'SIGUSR1' }],
  ])('%s %j stops for %j', async (source, args, request, expected) => {
    const session = await server.session();
    await session.launch(source, { args });
    const point = await session.post('/breakpoints', request);
    expect(point).toMatchObject({ kind: 'catchpoint', ...request });
    expect((await session.exec('run')).stop).toMatchObject({
      reason: 'catchpoint',
      breakpoint: point.id,
      ...expected,
    });
    expect((await session.get('/breakpoints')).items).toMatchObject([{ hits: 1 }]);
  });
});
