import { expect, test } from 'vitest';
import { fuzzRuns } from '../../../../support/fuzz.js';
import { scratchFolder } from '../../../../support/programs.js';
import { FLAGS, outcomeOf, randomProgram } from '../../../../support/random-expressions.js';
import { serverForFile } from '../../../../support/server.js';
import { plain, rootOf, runTo, walk } from '../../../../support/walks.js';

const server = await serverForFile();
const { numRuns: count, seed } = fuzzRuns(120);
const BUILDS = (['c', 'c++'] as const).flatMap((language) =>
  ['-O0', '-O2'].map((level) => ({ language, level })),
);

test.each(BUILDS.map((build, index) => ({ ...build, seed: seed + index })))(
  'walks and assignments agree with the compiler: $language $level, seed $seed',
  async ({ language, level, seed }) => {
    const options = { seed, language, count, forGdb: true };
    const { source, outcomes } = await randomProgram(await scratchFolder(), options, [level]);
    const session = await server.session();
    await runTo(session, source, 'look', { flags: [...FLAGS, level] });
    expect((await rootOf(session, 'p')).address === '0x0').toBe(level === '-O2');

    const { roots } = await walk(session, { expressions: outcomes.map(({ text }) => text) });
    expect(roots.map((root) => [root.name, outcomeOf(root)])).toEqual(
      outcomes.map(({ text, value }) => [text, value]),
    );

    const { address } = await rootOf(session, 'w', { maxDepth: 1 });
    const length = Number(await session.evaluate('sizeof w'));
    const world = async () => Buffer.from((await session.get('/memory', { address, length })).data, 'base64');
    const locals = async () => (await walk(session, { scope: 'locals' })).roots.map(plain);
    const [before, localsBefore] = [await world(), await locals()];
    for (const { text: expression, assignable, after, isSum } of outcomes) {
      if (isSum) {
        const { status } = await session.request('PUT', '/variables', { expression, value: '0' });
        expect(status, expression).toBe(422);
      } else if (assignable) {
        await session.put('/variables', { expression, value: assignable });
        expect((await world()).toString('hex'), expression).toBe(after);
        await session.put('/memory', { address, data: before.toString('base64') });
      }
    }
    expect([await world(), await locals()]).toEqual([before, localsBefore]);
  },
);
