import { pino } from 'pino';
import { expect, test } from 'vitest';
import { IValueSource } from '../../../../src/models/interfaces/value-source.js';
import { serverForTest } from '../../../support/server.js';

// The test runner fails the file on an unhandled rejection.
test('the rehearsal shows nothing to clients or in the log, even if its session ends at once', async () => {
  const lines: string[] = [];
  const server = await serverForTest(
    {},
    { log: pino({ level: 'warn' }, { write: (line) => void lines.push(line) }) },
  );
  await (await server.session()).delete();
  const session = await server.session();
  const socket = await session.connect();
  await session.stopAt('walker/walks.cc', 'ready');
  await socket.catchUp();
  expect(socket.events.filter(({ event }) => event.startsWith('walk.'))).toEqual([]);
  expect(lines).toEqual([]);
});

test("gdbengine's made-up values decode as real ones do", async () => {
  const server = await serverForTest();
  const source = server.sessions.get((await server.session()).id).dynmods.lookup(IValueSource).rehearsal!();
  const options = { threadId: 1, frame: 0, raw: false, allowCalls: false, writable: false };
  const roots = await source
    .openView({ ...options, maxString: 99, childLimit: 99, deadline: 0 })
    .scope('locals');
  const values = await Promise.all(roots.map(({ value }) => (typeof value === 'function' ? value() : value)));
  expect(values.map(({ kind }) => kind)).toEqual(['array', 'array', 'pointer']);
  expect((await (await values[0]!.child(1))!.child(3))!.value).toBe('made up');
});
