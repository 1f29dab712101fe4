// Containers whose neighbours lie far apart, from every source of memory.
import { copyFile, mkdtemp, readdir, rm, stat, truncate } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import type { TestSession } from '../../../../support/api.js';
import { compile, run } from '../../../../support/programs.js';
import { serverForFile, serverForTest } from '../../../../support/server.js';
import { plain, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const COUNT = 5000;
const WHOLE = { followPointers: true, maxChildren: COUNT };
const server = await serverForFile();
const program = await compile('aged.cc');
const live = await stoppedIn(server, 'aged.cc', undefined, { args: [`${COUNT}`] });
const folder = await mkdtemp(join(tmpdir(), 'varwalk-test-'));
afterAll(() => rm(folder, { recursive: true }));

/** Has the kernel write a core, which it must be set to do in the working folder. */
async function kernelCore(): Promise<string> {
  const commands = ['break ready', `run ${COUNT}`, 'signal SIGABRT'].flatMap((command) => ['-ex', command]);
  await run(
    'sh',
    ['-c', 'ulimit -c unlimited && exec "$@"', 'sh', 'gdb', '-nx', '-batch', ...commands, program],
    { cwd: folder },
  );
  const [name] = await readdir(folder);
  if (!name) throw new Error('The kernel wrote no core here. Run: sysctl kernel.core_pattern=core');
  return join(folder, name);
}
const cores = { kernel: await kernelCore(), gcore: (await live.post('/core', {})).path as string };

async function onCore(core: string, on = server): Promise<TestSession> {
  const session = await on.session();
  await session.put('/target', { kind: 'core', program, core });
  return session;
}

const order = (key: number) => [
  `${key}`,
  { id: `${key}`, price: key / 2, owner: `customer-with-a-long-name-${key}`, lots: [1, 2, 3] },
];
const range = (first: number, count: number) => Array.from({ length: count }, (_, index) => first + index);

async function expectAllValues(session: TestSession): Promise<void> {
  expect(plain(await rootOf(session, 'book', WHOLE))).toEqual(range(0, COUNT).map(order));

  const shapes = (await rootOf(session, 'shapes', WHOLE)).children.map(
    ({ children: [key, value] }) => [key!.value / 7919, value!.children[0]!.type] as const,
  );
  expect(shapes.sort(([a], [b]) => a - b)).toEqual(
    range(0, COUNT).map((key) => [key, key % 2 ? 'Disc' : 'Box']),
  );

  // The pads come last, innermost first, each below the link that it lies in.
  const { nodes, status } = await walk(session, { expression: 'scattered', ...WHOLE });
  const links = nodes.filter(({ name }) => name === '*');
  const members = links.map(({ address, children }) =>
    children.map((child) => [child.name, child.address - Number(address)]).join(),
  );
  expect(status).toBe('complete');
  expect(links.map(({ children }) => Number(children[0]!.value))).toEqual(range(0, COUNT));
  expect(new Set(members)).toEqual(new Set(['id,0,next,8,pad,16']));
  expect(nodes.slice(-COUNT).map(({ parent }) => parent)).toEqual(links.map(({ id }) => id).reverse());
}

test('a live process gives every value', () => expectAllValues(live));

test.each(['kernel', 'gcore'] as const)("%s's core gives every value", async (writer) => {
  await expectAllValues(await onCore(cores[writer]));
});

test('with no room for a cache the values are the same', async () => {
  await expectAllValues(await onCore(cores.gcore, await serverForTest({ memoryCacheMb: 0 })));
});

test('pages of a tree and of a hash table are right in any order', async () => {
  const page = async (expression: string, offset: number) =>
    (await rootOf(live, expression, { offset, maxChildren: 4 })).children;
  const session = await onCore(cores.gcore);
  const keys = (await rootOf(session, 'shapes', { maxChildren: COUNT, maxDepth: 3 })).children.map(
    ({ children }) => children[0]!.value,
  );
  for (const offset of [4996, 1023, 2048, 0, 3071, 1024, 4096]) {
    expect((await page('book', offset)).map(plain)).toEqual(range(offset, 4).map(order));
    expect((await page('shapes', offset)).map(({ name, children }) => [name, children[0]!.value])).toEqual(
      range(offset, 4).map((at) => [`[${at}]`, keys[at]]),
    );
  }
});

test('a core that is cut short gives errors for what it lacks, and says so once it shrinks under the session', async () => {
  const core = join(folder, 'short');
  await copyFile(cores.kernel, core);
  await truncate(core, Math.floor((await stat(core)).size / 2));
  const session = await onCore(core);
  const { nodes } = await walk(session, { expression: 'scattered', threadId: 1, ...WHOLE });
  expect(nodes.filter(({ kind }) => kind === 'error')).not.toEqual([]);
  for (const { kind, value } of nodes)
    if (kind === 'error') expect(value).toMatch(/the core file is cut short/);

  await truncate(core, 4096);
  expect(await rootOf(session, 'book')).toMatchObject({
    kind: 'error',
    value: expect.stringMatching(/core file has changed/),
  });
});
