import { describe, expect, test } from 'vitest';
import { lineOf, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';

const server = await serverForFile();

describe('threads and frames', () => {
  test('each thread has its name and its own frames', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['threads'] });
    await session.post('/breakpoints', { function: 'tick', ignoreCount: 200 });
    const { stop } = await session.exec('run');
    const { items } = await session.get('/threads');
    expect(items.map(({ name }: { name: string }) => name)).toEqual(['behave', 'alpha', 'beta']);
    expect(items[stop.threadId - 1].frame.function).toBe('tick');
    expect((await session.get('/frames', { threadId: 1 })).items.at(-1).function).toBe('main');
    expect(await session.evaluate('(char *) name', { frame: 1 })).toContain(items[stop.threadId - 1].name);
    await expect(session.get('/frames', { threadId: 9 })).rejects.toMatchObject({ code: 'thread_not_found' });
    await expect(session.evaluate('1', { threadId: 9 })).rejects.toMatchObject({ code: 'thread_not_found' });
    await expect(session.evaluate('1', { frame: 99 })).rejects.toMatchObject({ code: 'frame_not_found' });
  });

  test('a stack overflow is listed a page at a time, with arguments', async () => {
    const session = await server.session();
    await session.launch('behave.c', { args: ['overflow'] });
    expect((await session.exec('run')).stop.signal).toBe('SIGSEGV');
    const page = await session.get('/frames', { offset: 10, limit: 3 });
    const depth = Number(page.items[0].args[0].value);
    expect(depth).toBeGreaterThan(100_000);
    expect(page).toMatchObject({
      more: true,
      items: [0, 1, 2].map((at) => ({
        level: 10 + at,
        function: 'recurse',
        args: [{ name: 'depth', value: `${depth - at}` }],
      })),
    });
  });

  test('the last page says so, and one beyond it is empty', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'twice');
    expect(await session.get('/frames', { limit: 2 })).toMatchObject({
      more: false,
      items: [{ function: 'twice' }, { function: 'main', line: lineOf('steps.cc', 'call') }],
    });
    expect(await session.get('/frames', { offset: 2 })).toEqual({ items: [], more: false });
  });
});

describe('evaluate', () => {
  test('reads, calls and assigns, telling clients only when something may have changed', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.stopAt('steps.cc', 'call');
    expect(await session.post('/evaluate', { expression: 'point' })).toEqual({
      value: '{x = 3, y = 4}',
      type: 'Point',
    });
    await expect(session.evaluate('1\n-gdb-exit')).rejects.toMatchObject({
      status: 422,
      code: 'bad_expression',
    });
    await expect(session.evaluate('*(int *)0 + 1')).rejects.toThrow(/Cannot access memory/);
    await socket.catchUp();
    const told = socket.all('values.changed').length;
    expect(await session.evaluate('point.x == 3')).toBe('true');
    expect(await session.evaluate('twice(21)')).toBe('42');
    expect(await session.evaluate('point.x = 9')).toBe('9');
    expect((await session.post('/variables', { expression: 'point.x' })).nodes[0].value).toBe(9);
    await socket.catchUp();
    expect(socket.all('values.changed')).toHaveLength(told + 2);
    expect([socket.all('running').length, socket.all('stopped').length]).toEqual([1, 1]);
  });

  test('a call that crashes or never returns is undone', async () => {
    const session = await server.session();
    const socket = await session.connect();
    const { stop } = await session.stopAt('behave.c', 'start');
    await expect(session.evaluate('crash()')).rejects.toThrow(/was signaled|received signal SIGSEGV/);
    await expect(session.evaluate('forever()', { timeoutMs: 300 })).rejects.toMatchObject({
      code: 'timed_out',
    });
    expect((await session.get('/frames')).items).toMatchObject([{ address: stop.frame.address }]);
    await socket.catchUp();
    expect(socket.all('stopped')).toHaveLength(1);
    expect((await session.exec('continue')).exitCode).toBe(0);
  });

  test('a call that hits a breakpoint, or exits, changes the status', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    await session.post('/breakpoints', { function: 'twice', temporary: true });
    await expect(session.evaluate('twice(8)')).rejects.toThrow(/call hit a breakpoint/);
    expect((await session.get()).stop).toMatchObject({ reason: 'breakpoint', frame: { function: 'twice' } });
    expect((await session.exec('continue')).stop.frame.function).toBe('main');
    await expect(session.evaluate('(void) exit(3)')).rejects.toThrow(/exited/);
    expect((await session.get()).state).toBe('exited');
  });

  test('completes expressions and commands', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    expect((await session.post('/completions', { text: '1 + point.' })).items).toEqual([
      '1 + point.x',
      '1 + point.y',
    ]);
    const complete = async (text: string, console = false) =>
      (await session.post('/completions', { text, console })).items;
    expect(await complete('d')).toContain('doubled');
    expect(await complete('')).toEqual(expect.arrayContaining(['point', 'total']));
    expect(await complete('break twi', true)).toEqual(['break twice']);
    expect(await complete('set ', true)).toContain('set variable');
    expect(await complete('nothing->')).toEqual([]);
    expect((await session.post('/completions', { text: 'info brea', console: true })).items).toEqual([
      'info breakpoints',
    ]);
  });
});

describe('the machine', () => {
  const named = (items: { name: string }[], name: string) => items.find((one) => one.name === name);

  test('registers are exact in 64 bits and beyond, and say when they have changed', async () => {
    const session = await server.session();
    const { stop } = await session.stopAt('steps.cc', 'call');
    expect(named((await session.get('/registers')).items, 'rip')).toMatchObject({
      value: stop.frame.address,
      changed: false,
    });
    expect(await session.put('/registers/r11', { value: '18446744073709551614' })).toMatchObject({
      value: '0xfffffffffffffffe',
      natural: '-2',
    });
    await session.evaluate('$xmm7.v2_int64[0] = 1, $xmm7.v2_int64[1] = 0x7abcdef012345678');
    const all: { name: string; value: string }[] = (await session.get('/registers', { all: true })).items;
    expect(all.find(({ name }) => /^[xyz]mm7$/.test(name))?.value).toMatch(
      /7abcdef0123456780000000000000001$/,
    );
    expect(all.filter(({ value }) => !/^0x[0-9a-f]+$/.test(value))).toEqual([]);

    await session.exec('stepInstruction');
    const after = (await session.get('/registers')).items;
    expect([named(after, 'rip'), named(after, 'r11')]).toMatchObject([{ changed: true }, { changed: false }]);
    await session.put('/registers/rip', { value: stop.frame.address });
    expect((await session.get()).stop.frame.address).toBe(stop.frame.address);
    await expect(session.put('/registers/nothing', { value: '1' })).rejects.toMatchObject({ status: 404 });
  });

  test('memory is read up to where it ends, and a write shows in the next walk', async () => {
    const session = await server.session();
    await session.stopAt('steps.cc', 'call');
    const read = async () => (await session.post('/variables', { expression: 'point' })).nodes;
    const [{ address }] = await read();
    expect(await session.get('/memory', { address, length: 8 })).toEqual({
      address,
      data: Buffer.from([3, 0, 0, 0, 4, 0, 0, 0]).toString('base64'),
      unreadable: 0,
    });
    await session.put('/memory', { address, data: Buffer.from([1, 1]).toString('base64') });
    expect((await read())[1].value).toBe(257);

    const toTheTop = await session.get('/memory', { address, length: 2 ** 24 });
    const size = Buffer.from(toTheTop.data, 'base64').length;
    expect([size + toTheTop.unreadable, (Number(address) + size) % 4096, size < 2 ** 24]).toEqual([
      2 ** 24,
      0,
      true,
    ]);
    await expect(session.get('/memory', { address: '0xffffffffffffffff', length: 9 })).rejects.toMatchObject({
      code: 'bad_memory',
    });
    await expect(session.put('/memory', { address: '0x10', data: 'AA==' })).rejects.toMatchObject({
      code: 'bad_memory',
    });
  });

  test('disassembly comes with source, and works without any', async () => {
    const session = await server.session();
    const { stop } = await session.stopAt('steps.cc', 'twice');
    const { items } = await session.get('/disassembly');
    expect(items[0]).toMatchObject({
      function: expect.stringContaining('twice'),
      offset: 0,
      bytes: expect.any(String),
    });
    expect(items.find(({ address }: { address: string }) => address === stop.frame.address)).toMatchObject({
      file: sourceOf('steps.cc'),
      line: stop.frame.line,
      source: '  int result = n * 2;  // @twice',
    });
    await expect(session.get('/disassembly', { address: '0x10' })).rejects.toMatchObject({
      code: 'bad_memory',
    });

    await session.launch('steps.cc', { stopAtEntry: true }, ['-g0']);
    const bare = await session.exec('run');
    expect((await session.get('/disassembly', { count: 3 })).items).toMatchObject([
      { address: bare.stop.frame.address },
      {},
      {},
    ]);
  });
});

test('a reference to something too large to print is listed as its address', async () => {
  const session = await server.session();
  await session.launch('stops/big-argument.cc');
  await session.post('/breakpoints', { function: 'ready' });
  await session.exec('run');
  const address = /0x\w+/.exec(await session.evaluate('&big'))?.[0];
  expect((await session.get('/frames', { offset: 1 })).items[0].args).toEqual([
    { name: 'b', value: `@${address}` },
  ]);
});

test('completions and disassembly say when they are cut', async () => {
  const session = await server.session();
  await session.stopAt('stops/long-function.c', 'start');
  const cut = async (text: string): Promise<unknown> =>
    (await session.post('/completions', { text, console: true })).more;
  expect([await cut('p v'), await cut('p mai'), await cut('set pri')]).toEqual([true, undefined, undefined]);
  expect((await session.get('/disassembly')).truncated).toBe(true);
  expect((await session.get('/disassembly', { count: 3 })).truncated).toBeUndefined();
});
