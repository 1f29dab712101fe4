import { expect, test } from 'vitest';
import { compile, sourceOf } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { plain, runTo, stoppedIn, walk } from '../../../support/walks.js';

const server = await serverForFile();
const session = await stoppedIn(server, 'walker/walks.cc', 'no-locals');
const roots = async (request: object, from = session) =>
  (await walk(from, request)).roots.map((root) => [root.name, root.flags, plain(root)]);

test('a bad expression in a list is one error node', async () => {
  expect(await roots({ expressions: ['1 +', 'calls', 'bump()'] })).toEqual([
    ['1 +', 0, { error: expect.stringContaining('syntax error') }],
    ['calls', 0, 0],
    ['bump()', 0, { error: expect.stringContaining('allowCalls') }],
  ]);
});

test('path picks a root, offset skips roots, and maxChildren does not cut the list', async () => {
  const list = { expressions: ['1', 'shape', '3'], frame: 1 };
  expect(await roots({ ...list, path: [1, 0] })).toEqual([['corner', 0, { x: 1, y: 2 }]]);
  expect(await roots({ ...list, offset: 2 })).toEqual([['3', 0, 3]]);
  expect(await roots({ ...list, maxChildren: 1 })).toHaveLength(3);
});

test('the roots share maxNodes', async () => {
  expect(await walk(session, { expressions: ['1', '2', '3'], maxNodes: 2 })).toMatchObject({
    status: 'truncated',
    nodes: [{ value: 1 }, { value: 2 }],
  });
});

test('a root is never an alias, nor is anything that lies inside it', async () => {
  const [first, second] = await roots({ expressions: ['names', 'names'], frame: 1, followPointers: true });
  expect(second).toEqual(first);
});

test('a frame with no variables, or no debug information, has no locals', async () => {
  expect(await walk(session, { scope: 'locals' })).toMatchObject({ status: 'complete', nodes: [] });
  const bare = await server.session();
  await runTo(bare, 'values.cc', undefined, { flags: ['-g0'] });
  for (const scope of ['locals', 'globals']) expect(await roots({ scope }, bare)).toEqual([]);
});

test("another thread's frame is walked, and the next step is still the stopped thread's", async () => {
  const own = await server.session();
  await runTo(own, 'walker/walks.cc', 'ready');
  const { items } = await own.get('/frames', { threadId: 2 });
  const frame = items.findIndex((one: { function?: string }) => one.function === 'park');
  expect(await roots({ scope: 'locals', threadId: 2, frame }, own)).toEqual([['in_thread', 16, 99]]);
  expect((await own.exec('next')).stop).toMatchObject({ threadId: 1, frame: { function: 'main' } });
});

test("a thread of another process shows that process's memory", async () => {
  const own = await server.session();
  await own.launch('walker/forks.c');
  await own.post('/console', { command: 'set detach-on-fork off' });
  await own.breakAt('walker/forks.c', 'parent');
  await own.exec('run');
  const owner = async (threadId: number) => (await roots({ expressions: ['owner'], threadId }, own))[0]![2];
  expect([await owner(1), await owner(2)]).toEqual([1, 0]);
});

test("globals are those of all the program's files, without the system's", async () => {
  const cxx = await server.session();
  await runTo(cxx, 'walker/language.cc', 'look');
  expect(await roots({ scope: 'globals' }, cxx)).toEqual([
    ['Counter::limit', 0, 5],
    ['Counter::total', 0, 77],
    ['calls', 0, 0],
    ['file_static', 32, 42],
    ['global', 0, 41],
    ['per_thread', 0, 44],
    ['space::inner', 0, 43],
  ]);
  const c = await server.session();
  await c.put('/target', {
    kind: 'launch',
    program: await compile('walker/plain.c', [sourceOf('walker/elsewhere.c')]),
  });
  await c.breakAt('walker/plain.c', 'end');
  await c.exec('run');
  expect(await roots({ scope: 'globals' }, c)).toEqual([
    ['constant_elsewhere', 0, 3],
    ['elsewhere', 0, 0],
  ]);
});
