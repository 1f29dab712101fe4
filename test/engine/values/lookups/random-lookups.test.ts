import { expect, test } from 'vitest';
import { fuzzRuns } from '../../../support/fuzz.js';
import { scratchFolder } from '../../../support/programs.js';
import { outcomeOf } from '../../../support/random-expressions.js';
import { FLAGS, randomLookups } from '../../../support/random-lookups.js';
import { serverForFile } from '../../../support/server.js';
import { runTo, walk } from '../../../support/walks.js';

const server = await serverForFile();
const { numRuns: count, seed } = fuzzRuns(200);
const PER_WALK = 100;

test(`lookups among operators and macros agree with the compiler, seed ${seed}`, async () => {
  const { source, outcomes } = await randomLookups(await scratchFolder(), seed, count);
  const session = await server.session();
  await runTo(session, source, undefined, { flags: FLAGS });
  const wrong = [];
  for (let first = 0; first < count; first += PER_WALK) {
    const some = outcomes.slice(first, first + PER_WALK);
    const { roots } = await walk(session, { expressions: some.map(([text]) => text), frame: 1 });
    const found = roots.map(outcomeOf);
    wrong.push(
      ...some.flatMap(([text, value], at) =>
        found[at] === value ? [] : `${text} is ${value}, not ${found[at]}`,
      ),
    );
  }
  expect(wrong).toEqual([]);
});
