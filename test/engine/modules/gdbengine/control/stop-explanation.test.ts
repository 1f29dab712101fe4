import { describe, expect, test } from 'vitest';
import type { TestSession } from '../../../../support/api.js';
import type { Json } from '../../../../support/contract.js';
import { compile } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();

/** Continues to the end, and gives each stop's exception and the exit code. */
async function exceptionsOf(session: TestSession): Promise<Json[]> {
  const seen = [];
  let status = await session.exec('run');
  for (; status.stop; status = await session.exec('continue')) seen.push(status.stop.exception);
  return [...seen, status.exitCode];
}

/** The stop of a program that dies, which a core written there must explain in the same way. */
async function death(session: TestSession, program: string, way: string, more = {}): Promise<Json> {
  await session.put('/target', { kind: 'launch', program, args: [way], ...more });
  const { stop } = await session.exec('run');
  const { path: core } = await session.post('/core', {});
  const { stop: inCore } = await session.put('/target', { kind: 'core', program, core });
  expect([inCore.exception, inCore.faultAddress, inCore.description], way).toEqual([
    stop.exception,
    stop.faultAddress,
    stop.description,
  ]);
  return stop;
}

describe('C++ exceptions', () => {
  const soldOut = { type: 'shop::SoldOut', message: 'no pears are left in the whole shop' };
  const closed = { type: 'shop::Closed', message: 'closed' };

  test.each([
    ['throw', []],
    ['catch', ['-O2', '-static']],
    ['throw', ['-stdlib=libc++'], 'clang++'],
    ['catch', ['-stdlib=libc++'], 'clang++'],
  ])('at a %s, built with %j, have their type and message', async (event, flags, compiler = undefined) => {
    const session = await server.session();
    await session.put('/target', {
      kind: 'launch',
      program: await compile('stops/throws.cc', flags, compiler),
    });
    await session.post('/breakpoints', { catch: event });
    expect(await exceptionsOf(session)).toEqual([
      { type: 'int' },
      { type: 'std::runtime_error', message: 'full' },
      soldOut,
      closed,
      // Its what() writes, so it is not followed, and the exit code shows that it was never called.
      { type: 'shop::Counting' },
      { type: 'char const*', message: 'plain text' },
      closed,
      0,
    ]);
  });

  test('a catchpoint for one type passes over the others, and those derived from it', async () => {
    const session = await server.session();
    await session.launch('stops/throws.cc');
    const { id, warnings } = await session.post('/breakpoints', {
      catch: 'throw',
      name: 'std::runtime_error',
    });
    await session.post('/breakpoints', { catch: 'catch', name: 'const char *' });
    const misspelt = await session.post('/breakpoints', { catch: 'throw', name: 'Closed' });
    expect([warnings, misspelt.warnings]).toEqual([undefined, [expect.stringContaining('namespace')]]);
    expect(await exceptionsOf(session)).toMatchObject([{ message: 'full' }, { message: 'plain text' }, 0]);
    const point = await session.get(`/breakpoints/${id}`);
    expect([point.name, point.hits, point.condition]).toEqual(['std::runtime_error', 1, undefined]);
  });

  test('a core that is written at a throw has it too', async () => {
    const session = await server.session();
    await session.launch('stops/throws.cc');
    await session.post('/breakpoints', { catch: 'throw', name: 'shop::SoldOut' });
    const { target } = await session.exec('run');
    const { path: core } = await session.post('/core', {});
    expect(
      (await session.put('/target', { kind: 'core', program: target.program, core })).stop.exception,
    ).toEqual(soldOut);
  });

  test('one that is not caught is named at the abort, and no other', async () => {
    const session = await server.session();
    const program = await compile('stops/throws.cc');
    for (const [way, exception] of Object.entries({
      thread: { type: 'std::out_of_range', message: expect.stringContaining('which is 3') },
      noexcept: soldOut,
      stored: { type: 'std::logic_error', message: 'kept' },
      library: {
        type: expect.stringContaining('filesystem_error'),
        message: expect.stringContaining('/no/such'),
      },
      terminate: undefined,
      abort: undefined,
    })) {
      const stop = await death(session, program, way);
      expect([stop.signal, stop.exception], way).toEqual(['SIGABRT', exception]);
    }
  });

  test.each([[['-O2', '-static']], [['-stdlib=libc++'], 'clang++']])(
    'so it is with %j',
    async (flags, compiler = undefined) => {
      const program = await compile('stops/throws.cc', flags, compiler);
      expect((await death(await server.session(), program, 'noexcept')).exception).toEqual(soldOut);
    },
  );
});

test('a crash says what is known of its cause, and no more', async () => {
  const session = await server.session();
  const program = await compile('stops/crashes.c');
  const anywhere = expect.stringMatching(/^0x/);
  const failed = expect.stringContaining("Assertion `argc == 99' failed.");
  for (const [way, expected] of Object.entries({
    write: ['0x1234', 'Segmentation fault', undefined],
    garbage: [undefined, expect.stringContaining('no address'), undefined],
    sent: [undefined, expect.stringContaining('sent by a process'), undefined],
    overflow: [anywhere, 'Segmentation fault: stack overflow', undefined],
    thread: [anywhere, 'Segmentation fault: stack overflow', undefined],
    assert: [undefined, failed, { type: 'assertion', message: failed }],
    twice: [undefined, expect.stringContaining('double free'), undefined],
  })) {
    const stop = await death(session, program, way);
    expect([stop.faultAddress, stop.description, stop.exception], way).toEqual(expected);
  }
});

describe('with stopOnFaults', () => {
  test.each([
    ['address', 'freed', 'heap-use-after-free', /READ of size 4.*4 bytes inside of 8-byte region/s],
    ['address', 'twice', 'double-free', /attempting double-free/],
    ['undefined', 'add', 'signed-integer-overflow', /^signed integer overflow: .*2147483647/],
    ['thread', 'race', 'data-race', /Previous write of size 4.*global 'shared'/s],
  ])('the %s sanitizer stops at "%s"', async (sanitizer, way, type, message) => {
    const session = await server.session();
    await session.launch('stops/crashes.c', { args: [way], stopOnFaults: true }, [`-fsanitize=${sanitizer}`]);
    const { stop } = await session.exec('run');
    expect(stop).toMatchObject({
      reason: 'exception',
      exception: { type, message: expect.stringMatching(message) },
    });
    const { items } = await session.get('/frames');
    expect(items.find((frame: Json) => frame.own).function).toBe(way === 'race' ? 'race' : 'main');
  });

  test('a sound program ends well under a sanitizer, and without the flag a report is an exit', async () => {
    const session = await server.session();
    await session.launch('stops/crashes.c', { args: ['well'], stopOnFaults: true }, ['-fsanitize=address']);
    expect(await exceptionsOf(session)).toEqual([0]);
    await session.launch('stops/crashes.c', { args: ['freed'] }, ['-fsanitize=address']);
    expect(await exceptionsOf(session)).toEqual([1]);
  });

  test('each Rust panic stops once, with its message', async () => {
    const session = await server.session();
    await session.launch('stops/panics.rs', { stopOnFaults: true });
    expect(await exceptionsOf(session)).toEqual([
      { type: 'panic', message: 'plain text' },
      { type: 'panic', message: 'grüß' },
      { type: 'panic' },
      { type: 'panic', message: 'index out of bounds: the len is 1 but the index is 3' },
      101,
    ]);
    expect((await session.get('/breakpoints')).items).toEqual([]);
  });
});

test('a Rust panic that aborts is explained without being asked for', async () => {
  const program = await compile('stops/panics.rs', ['-Cpanic=abort']);
  expect((await death(await server.session(), program, 'once')).exception).toMatchObject({
    type: 'panic',
    message: expect.stringContaining('index out of bounds'),
  });
});
