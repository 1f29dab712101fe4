import { expect, test } from 'vitest';
import { fuzzRuns } from '../../../support/fuzz.js';
import { scratchFolder } from '../../../support/programs.js';
import { FLAGS, outcomeOf, randomProgram } from '../../../support/random-expressions.js';
import { serverForFile } from '../../../support/server.js';
import { runTo, walk } from '../../../support/walks.js';

const server = await serverForFile();
const { numRuns: count, seed } = fuzzRuns(150);

test.each([
  { language: 'c', level: '-O0', seed },
  { language: 'c++', level: '-O2', seed: seed + 1 },
] as const)(
  'expressions agree with the compiler: $language $level, seed $seed',
  async ({ language, level, seed }) => {
    const { source, outcomes } = await randomProgram(await scratchFolder(), { seed, language, count }, [
      level,
    ]);
    const session = await server.session();
    await runTo(session, source, 'look', { flags: [...FLAGS, level] });
    // GDB has no `__ctz`, and one lookup has all that is around it worked out without GDB.
    const { roots } = await walk(session, { expressions: outcomes.map(({ text }) => `__ctz(1), ${text}`) });
    expect(roots.map((root, index) => [outcomes[index]?.text, outcomeOf(root)])).toEqual(
      outcomes.map(({ text, value }) => [text, value]),
    );
  },
);
