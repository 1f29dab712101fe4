import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { architectureOf, decoyFor, kernelTakes } from '../../src/engine/debuggers/architecture.js';
import { runs32BitPrograms } from '../support/emulator.js';
import { compile, run, scratchFolder } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import { ENGINES, sessionOn } from './contract/engines.js';

const server = await serverForFile();

test.each(ENGINES)(
  '$label refuses to launch a program for another processor, by its name',
  async (engine) => {
    const session = await sessionOn(server, engine);
    const program = join(await scratchFolder(), 'foreign');
    const bytes = await readFile(await compile('steps.cc'));
    for (const [machine, name] of [
      [183, '64-bit ARM'],
      [243, '64-bit RISC-V'],
      [9999, '64-bit ELF machine 9999'],
    ] as const) {
      bytes.writeUInt16LE(machine, 18);
      await writeFile(program, bytes, { mode: 0o755 });
      await expect(session.put('/target', { kind: 'launch', program })).rejects.toMatchObject({
        code: 'not_executable',
        detail: expect.stringMatching(`built for ${name}, .* remote target`),
      });
    }
  },
);

test('a 32-bit program is launched if this kernel runs it, and refused if not', async () => {
  const session = await server.session();
  const outcome = await session.stopAt('steps.cc', 'call', {}, ['-m32']).catch((error) => error);
  expect(outcome).toMatchObject(
    (await runs32BitPrograms())
      ? { state: 'stopped' }
      : { code: 'not_executable', detail: expect.stringContaining('built for 32-bit x86') },
  );
});

test('the kernel takes a decoy of its own architecture', async () => {
  expect(await kernelTakes(architectureOf(await readFile(process.execPath)))).toBe(true);
});

test.each([
  [{ bits: 32, endian: 'LE', machine: 3 }, /ELF32.*EXEC.*80386/s],
  [{ bits: 64, endian: 'LE', machine: 62 }, /ELF64.*EXEC.*X86-64/s],
] as const)('readelf finds the interpreter of a decoy for %j', async (architecture, header) => {
  const decoy = join(await scratchFolder(), 'decoy');
  await writeFile(decoy, decoyFor(architecture, 'missing'));
  const { stdout } = await run('readelf', ['--file-header', '--segments', decoy]);
  expect(stdout).toMatch(header);
  expect(stdout).toContain('interpreter: missing]');
});
