import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzzRuns } from '../../../../support/fuzz.js';
import { scratchFolder } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { plain, runTo, walk } from '../../../../support/walks.js';
import { Program } from './generated-values.js';

const server = await serverForFile();
const HEADERS =
  'array bit cstdint deque forward_list list map memory optional string tuple unordered_map variant vector';
const VARIABLES = 25;
const { numRuns, seed } = fuzzRuns(2);

test.each(Array.from({ length: numRuns }, (_, run) => [seed + run, run % 2 ? '-m32' : '-m64']))(
  'a walk shows the values that the generator chose: seed %i, %s',
  async (programSeed, width) => {
    const program = new Program(programSeed * 100_000);
    const variables = Array.from({ length: VARIABLES }, () => {
      const kind = program.kind(3);
      return { type: kind.name, ...program.pick(kind.values) };
    });
    const source = join(await scratchFolder(), 'generated.cc');
    const lines = [
      ...HEADERS.split(' ').map((header) => `#include <${header}>`),
      ...program.declarations,
      'void ready() {}',
      'int main() {',
      ...variables.map(({ type, code }, index) => `  ${type} v${index} = ${code};`),
      '  ready();',
      '}',
    ];
    await writeFile(source, lines.join('\n'));
    const session = await server.session();
    await runTo(session, source, undefined, { flags: ['-std=c++20', '-w', width] });

    const { roots, status } = await walk(session, { scope: 'locals', frame: 1, followPointers: true });
    expect(roots.map(plain)).toEqual(variables.map(({ shown }) => shown));
    expect(status).toBe('complete');
  },
  240_000,
);
