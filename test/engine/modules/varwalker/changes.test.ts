import { expect, test } from 'vitest';
import type { TestSession } from '../../../support/api.js';
import { serverForFile } from '../../../support/server.js';
import { runTo, walk } from '../../../support/walks.js';

const server = await serverForFile();

async function changed(session: TestSession, request: object): Promise<string[]> {
  const { nodes } = await walk(session, request);
  return nodes.filter(({ flags }) => flags & 4).map(({ name, value }) => `${name}=${value}`);
}

test('nodes are compared with the previous stop by their place in the tree', async () => {
  const session = await server.session();
  await runTo(session, 'walker/walks.cc', 'ready');
  const locals = { scope: 'locals' };
  expect(await changed(session, locals)).toEqual([]);
  await session.exec('next');
  expect(await changed(session, locals)).toEqual(['sides=4']);
  // However the node is reached, and however often.
  expect(await changed(session, { expression: 'shape', order: 'level' })).toEqual(['sides=4']);
  expect(await changed(session, { expression: 'shape', path: [1] })).toEqual(['sides=4']);
  expect(await changed(session, { expression: 'text', maxString: 3 })).toEqual([]);
  await changed(session, { expression: 'numbers', pack: true, maxChildren: 2 });

  // The vector moves in memory, and most of its elements stay the same.
  await session.exec('next');
  expect(await changed(session, locals)).toEqual(['numbers=5000', '[1]=-1', 'value=deux']);
  expect(await changed(session, { expression: 'numbers', pack: true, maxChildren: 2 })).toEqual([
    'numbers=0,-1',
  ]);
  expect((await session.put('/variables', { expression: 'mode', value: '1' })).flags).toBe(4);
  await session.exec('next');
  expect(await changed(session, locals)).toEqual([]);
});

test('another call of the function, or another run, is not a change', async () => {
  const session = await server.session();
  await runTo(session, 'walker/walks.cc', 'recurse');
  await changed(session, { scope: 'locals' });
  await changed(session, { expression: 'own + 1' });
  await session.exec('continue');
  expect(await changed(session, { scope: 'locals' })).toEqual([]);
  expect(await changed(session, { expression: 'own + 1' })).toEqual(['own + 1=11']);
  await session.exec('restart');
  expect(await changed(session, { expression: 'own + 1' })).toEqual([]);
});
