import { expect, test } from 'vitest';
import { lineOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();

test('a logpoint logs each hit that counts, and never stops', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch('steps.cc');
  const log = '{{i}}={i} {point} %s "{total + 1}" {nothing}';
  const { id } = await session.breakAt('steps.cc', 'loop', {
    log,
    condition: 'i == 0 || i > 2',
    ignoreCount: 1,
  });
  expect((await session.exec('run')).state).toBe('exited');
  await socket.next('exited');
  const failure = '<Cannot evaluate "nothing": No symbol "nothing" in current context.>';
  expect(socket.all('breakpoint.log')).toMatchObject([
    { breakpoint: id, hit: 2, threadId: 1, text: `{i}=3 {x = 3, y = 4} %s "7" ${failure}` },
    { breakpoint: id, hit: 3, threadId: 1, text: `{i}=4 {x = 3, y = 4} %s "13" ${failure}` },
  ]);
  expect([socket.all('running').length, socket.all('stopped').length]).toEqual([1, 0]);
  expect(socket.all('breakpoint.changed').at(-1).breakpoint).toMatchObject({
    hits: 3,
    condition: 'i == 0 || i > 2',
  });
});

test('a count-only point counts, and can become an ordinary one', async () => {
  const session = await server.session();
  await session.launch('steps.cc');
  const { id } = await session.post('/breakpoints', { function: 'twice', countOnly: true });
  await session.exec('run');
  expect((await session.get(`/breakpoints/${id}`)).hits).toBe(6);
  await session.patch(`/breakpoints/${id}`, { countOnly: false });
  expect((await session.exec('run')).stop.breakpoint).toBe(id);
  expect((await session.get(`/breakpoints/${id}`)).hits).toBe(1);
});

test('a temporary logpoint logs once', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch('steps.cc');
  await session.breakAt('steps.cc', 'loop', { log: '{i}', temporary: true });
  await session.exec('run');
  await socket.next('breakpoint.changed', ({ change }) => change === 'deleted');
  expect(socket.all('breakpoint.log').map(({ text }) => text)).toEqual(['0']);
});

test('a capture point sends its walk at each hit, with the values of that moment', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch('steps.cc');
  await session.breakAt('steps.cc', 'loop', { capture: { expressions: ['i', 'total'] } });
  await session.exec('run');
  await socket.next('exited');
  const traces = socket.all('breakpoint.capture').map(({ walk, hit }) => {
    const nodes = socket.all('walk.nodes').flatMap((batch) => (batch.walk === walk ? batch.nodes : []));
    return [hit, ...nodes.map(({ value }) => value)];
  });
  expect(traces).toEqual([
    [1, 0, 0],
    [2, 1, 0],
    [3, 2, 2],
    [4, 3, 6],
    [5, 4, 12],
  ]);
  expect(socket.all('walk.done').map(({ status }) => status)).toEqual(Array(5).fill('complete'));
  expect(socket.all('stopped')).toEqual([]);
});

test('a capture inside a function that is being stepped over does not disturb the step', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.stopAt('steps.cc', 'call');
  await session.post('/breakpoints', { function: 'twice', capture: { scope: 'locals' } });
  expect((await session.exec('next')).stop).toMatchObject({
    reason: 'step',
    frame: { line: lineOf('steps.cc', 'after-call') },
  });
  expect((await socket.next('walk.nodes')).nodes).toContainEqual(
    expect.objectContaining({ name: 'n', value: 3 }),
  );
});

test('a busy capture point in several threads can be paused, edited and deleted', async () => {
  const session = await server.session();
  const socket = await session.connect();
  await session.launch('behave.c', { args: ['threads'] });
  const { id } = await session.post('/breakpoints', { function: 'tick', capture: { expression: 'ticks' } });
  await session.post('/exec', { action: 'run' });
  for (const thread of [2, 3]) await socket.next('breakpoint.capture', ({ threadId }) => threadId === thread);
  await expect(session.post('/variables', { expression: 'ticks' })).rejects.toMatchObject({
    code: 'wrong_state',
  });
  expect((await session.exec('pause')).stop.reason).toBe('pause');
  await session.post('/exec', { action: 'continue' });
  await session.patch(`/breakpoints/${id}`, { removeCapture: true, log: 'tick' });
  await socket.next('breakpoint.log');
  await session.delete(`/breakpoints/${id}`);
  expect((await session.get()).state).toBe('running');
  expect(socket.all('walk.done')).toHaveLength(socket.all('breakpoint.capture').length);
});

test('a capture point needs a walker', async () => {
  const session = await server.session({ dynmods: ['gdbengine'] });
  await session.launch('steps.cc');
  await expect(session.breakAt('steps.cc', 'loop', { capture: { expression: 'i' } })).rejects.toThrow(
    /Load varwalker/,
  );
});
