/** What the tests of each library's built-in views have in common. */
import { afterAll, expect, test } from 'vitest';
import type { ServerApi, TestSession } from '../../../support/api.js';
import { plain, plainOf, rootOf, stoppedIn } from '../../../support/walks.js';

/** What a variable must show: its kind and plain value. The entries of an `unordered` one may come in any order. */
export type Shown = [expression: string, kind: string, value: unknown, order?: 'unordered'];

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

const sorted = (value: unknown): unknown => (value as unknown[]).map((one) => JSON.stringify(one)).sort();

/** Inside a `describe`: tests the values live and from a core, and that each of `wild` is one error. */
export async function checkLibrary(
  server: ServerApi,
  source: string,
  flags: string[],
  values: Shown[],
  wild: string[],
  { compiler, tag }: { compiler?: string; tag?: string } = {},
): Promise<TestSession> {
  const live = await stoppedIn(server, source, tag, { flags, ...(compiler && { compiler }) });
  const sessions = [live];
  const { target } = await live.get();
  // GDB writes no core of a program in the emulator.
  if (target.kind !== 'remote') {
    const dead = await server.lastingSession();
    afterAll(() => dead.delete());
    const { path: core } = await live.post('/core', {});
    await dead.put('/target', { kind: 'core', program: target.program, core });
    sessions.push(dead);
  }

  test.each(values)('%s', async (...[expression, kind, value, order]) => {
    for (const session of sessions) {
      const root = await rootOf(session, expression, { followPointers: true, maxChildren: 5000 });
      const arrange = order ? sorted : (same: unknown) => same;
      expect([root.kind, arrange(plain(root))]).toEqual([kind, arrange(value)]);
    }
  });

  test.each(wild)('%s was never constructed', async (expression) => {
    expect(await plainOf(live, expression)).toEqual({
      error: expect.stringMatching(/^Not constructed, or damaged/),
    });
  });
  return live;
}
