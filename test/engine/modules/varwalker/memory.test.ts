import { expect, test } from 'vitest';
import { spawnServer } from '../../../support/server.js';

const LINKS = 1_000_000;

test('a walk that would fill the heap is cut short, and the server and the session go on', async () => {
  const server = await spawnServer([], { NODE_OPTIONS: '--max-old-space-size=200' });
  const session = await server.session();
  await session.launch('large.cc', { args: [`${LINKS}`] });
  await session.post('/breakpoints', { function: 'ready' });
  await session.exec('run');
  const socket = await session.connect('gvariant');
  // In post-order every link waits for all that follow it.
  const request = { expression: 'chain', frame: 1, followPointers: true, order: 'post', visit: 'leaves' };
  await session.post('/walks', { ...request, maxNodes: 5_000_000, timeoutMs: 80_000 });
  const { status, detail } = await socket.next('walk.done');
  expect([status, detail]).toEqual(['truncated', "Cut short by the server's memory."]);
  expect((await session.post('/variables', { ...request, maxNodes: 10 })).status).toBe('truncated');
});
