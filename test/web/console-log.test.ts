import { signal } from '@preact/signals';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ConsoleLog } from '../../src/web/state/console-log.js';
import { fuzzRuns } from '../support/fuzz.js';

const OUTPUTS = [['$1 = ', '5\n'], [], ['same\n'], ['same\n']];

test("each command's output is shown once, however typing, events and answers overlap", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const turns = fc.array(fc.constantFrom('type', 'event', 'answer'), { minLength: 40, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(turns, async (order) => {
      const log = new ConsoleLog(signal([]));
      const untyped = [...OUTPUTS];
      const events: string[] = [];
      const answers: (() => Promise<void>)[] = [];
      const take = {
        type() {
          const pieces = untyped.shift();
          if (!pieces) return;
          events.push(...pieces);
          let answer = (): void => {};
          const output = new Promise<string>((resolve) => {
            answer = () => resolve(pieces.join(''));
          });
          const shown = log.command('command', output);
          answers.push(() => {
            answer();
            return shown;
          });
        },
        event: () => events.length > 0 && log.print(events.shift()!),
        answer: () => answers.shift()?.(),
      };
      const rest = (['type', 'event', 'answer'] as const).flatMap((turn) => Array<typeof turn>(4).fill(turn));
      for (const turn of [...order, ...rest]) await take[turn]();
      vi.runAllTimers();
      const shown = log.entries.value.filter(({ kind }) => kind === 'output').map(({ text }) => text);
      expect(shown.join('')).toBe(OUTPUTS.flat().join(''));
    }),
    fuzzRuns(300),
  );
});
