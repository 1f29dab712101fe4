import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findDeadlocks } from '../../../../../src/engine/modules/gdbengine/stacks/deadlocks.js';
import type { Wait } from '../../../../../src/models/stacks.js';
import { fuzzRuns } from '../../../../support/fuzz.js';

const anyWaits = fc.uniqueArray(
  fc.record({
    threadId: fc.nat(9),
    owner: fc.option(fc.nat(9), { nil: undefined }),
    timed: fc.constantFrom(false, false, false, true),
    kind: fc.constant('mutex' as const),
    lock: fc.constant('0x1'),
  }),
  { selector: ({ threadId }) => threadId },
);

test('a thread is in a deadlock exactly when its waits, none of them timed, lead back to it', () => {
  fc.assert(
    fc.property(anyWaits, (waits: Wait[]) => {
      const next = (thread?: number) => waits.find((wait) => wait.threadId === thread && !wait.timed)?.owner;
      const returns = (thread: number) => {
        let at: number | undefined = thread;
        return waits.some(() => {
          at = next(at);
          return at === thread;
        });
      };
      const cycles = findDeadlocks(waits);
      expect(cycles.flat().sort()).toEqual(
        waits
          .map(({ threadId }) => threadId)
          .filter(returns)
          .sort(),
      );
      for (const cycle of cycles) expect(cycle.map(next)).toEqual([...cycle.slice(1), cycle[0]]);
    }),
    fuzzRuns(500),
  );
});
