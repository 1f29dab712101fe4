import { expect, test } from 'vitest';
import type { TestSession } from '../../../../support/api.js';
import { lineOf, sourceOf } from '../../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../../support/server.js';

const server = await serverForFile();
const SOURCE = 'stops/own-code.cc';

async function own(session: TestSession, action: string): Promise<[string, string, number]> {
  const { stop } = await session.exec(action, { ownCode: true });
  expect(stop.frame.own).toBe(true);
  return [stop.reason, stop.frame.shortName, stop.frame.line];
}

const at = (name: string, tag: string, reason = 'step'): unknown[] => [reason, name, lineOf(SOURCE, tag)];
const runTo = (session: TestSession, tag: string): Promise<unknown> =>
  session.exec('runTo', { file: 'own-code.cc', line: lineOf(SOURCE, tag) });

test('one step arrives in the own function behind a library call, and a return carries on out of the library', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.stopAt(SOURCE, 'make');
  expect((await own(session, 'step'))[1]).toBe('Shop::Shop');
  expect(await session.evaluate('stock')).toBe('5');
  expect(await own(session, 'finish')).toEqual(at('main', 'pointer', 'finish'));
  await socket.catchUp();
  const events = (): number[] => [socket.all('running').length, socket.all('stopped').length];
  const before = events();
  expect(await own(session, 'step')).toEqual(at('Shop::sell', 'sell'));
  await socket.catchUp();
  expect(events()).toEqual(before.map((count) => count + 1));

  await runTo(session, 'function');
  expect(await own(session, 'step')).toEqual(at('twice', 'twice'));
  expect(await session.evaluate('n')).toBe('21');
  const { items } = await session.get('/frames');
  expect(items.map((frame: { own: boolean }) => frame.own)).toEqual([true, false, false, false, false, true]);
  expect(await own(session, 'next')).toEqual(at('twice', 'twice-end'));
  expect(await own(session, 'next')).toEqual(at('main', 'function'));
  expect(await own(session, 'step')).toEqual(at('main', 'sort'));
  expect(await own(session, 'step')).toEqual(at('operator()', 'lambda'));
  const { stop } = await session.exec('finish', { ownCode: true });
  expect(stop).toMatchObject({ reason: 'finish', returnValue: 'false', frame: { function: 'main' } });
  if (stop.frame.line !== lineOf(SOURCE, 'qsort')) await runTo(session, 'qsort');
  expect(await own(session, 'step')).toEqual(at('compare', 'compare'));
  expect((await session.get('/breakpoints')).items).toEqual([]);
});

test('long library calls run at full speed, whatever other threads call, and an exception ends in its handler', async () => {
  const session = await server.session();
  await session.stopAt(SOURCE, 'many');
  expect(await own(session, 'step')).toEqual(at('main', 'join'));
  expect(await own(session, 'step')).toEqual(at('main', 'throws'));
  expect(await own(session, 'step')).toEqual(at('main', 'handler'));
  await runTo(session, 'return');
  let status = await session.get();
  for (let steps = 0; status.stop && steps < 10; steps++)
    status = await session.exec('next', { ownCode: true });
  expect(status.exitCode).toBe(42);
});

test('a breakpoint or a pause ends the step where it is, and leaves nothing behind', async () => {
  const session = await server.session();
  await session.stopAt(SOURCE, 'make', { env: { SLEEP: '1' } });
  const { id } = await session.post('/breakpoints', { function: 'malloc', temporary: true });
  expect((await session.exec('step', { ownCode: true })).stop).toMatchObject({
    breakpoint: id,
    frame: { own: false },
  });
  expect((await own(session, 'step'))[1]).toBe('Shop::Shop');
  await runTo(session, 'sleep');
  expect((await session.exec('step', { ownCode: true, waitMs: 0 })).state).toBe('running');
  expect((await session.exec('pause')).stop.reason).toBe('pause');
  expect((await session.post('/console', { command: 'show step-mode' })).output).toContain('off');
  expect((await session.post('/console', { command: 'maint info breakpoints' })).output).not.toContain(
    'twice',
  );
});

test('optimised code is stepped through line by line, though it is mostly inlined from headers', async () => {
  const session = await server.session();
  await session.launch(SOURCE, { stopAtEntry: true }, ['-O2']);
  await session.exec('run');
  const lines: number[] = [];
  while (lines.at(-1) !== lineOf(SOURCE, 'throws')) lines.push((await own(session, 'step'))[2]);
  expect(lines).toEqual(
    expect.arrayContaining(['qsort', 'compare', 'many', 'join'].map((tag) => lineOf(SOURCE, tag))),
  );
});

test('the setting makes more code a library, and a thread with no own frame steps as usual', async () => {
  const session = await (await serverForTest({ libraryCode: ['programs/stops'] })).session();
  await session.stopAt(SOURCE, 'wrap');
  const { stop } = await session.exec('next', { ownCode: true });
  expect(stop.frame).toMatchObject({ own: false, line: lineOf(SOURCE, 'function') });
});

test("in Rust, one step goes through an iterator's adapters into the closure, and finish comes back", async () => {
  const session = await server.session();
  await session.stopAt('stops/closures.rs', 'sum');
  expect((await own(session, 'step'))[1]).toBe('closures::main::{closure#0}');
  expect(await session.evaluate('*n')).toBe('3');
  expect((await own(session, 'finish'))[1]).toBe('closures::main');
});

test('a call back into another source file is found', async () => {
  const session = await server.session();
  await session.stopAt('stops/calls-back.c', 'qsort', {}, [sourceOf('stops/crashing-library.c')]);
  expect((await own(session, 'step'))[1]).toBe('boom');
});
