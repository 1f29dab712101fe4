import { copyFile, open, rename, rm, truncate, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { CoreFile } from '../../../../src/engine/values/memory/core-file.js';
import { readSegments } from '../../../../src/engine/values/memory/elf-segments.js';
import { fuzzRuns } from '../../../support/fuzz.js';
import { run, scratchFolder } from '../../../support/programs.js';
import { memoryOf, sourceOf } from '../bytes.js';

interface Load {
  start: number;
  offset: number;
  fileSize: number;
  memorySize?: number;
}

/** The headers of a core, written field by field as the ELF specification lists them. */
function headersOf(bits: 32 | 64, little: boolean, loads: Load[]): Buffer {
  const word = bits / 8;
  const [header, program, section] = bits === 32 ? [52, 32, 40] : [64, 56, 64];
  const bytes = Buffer.alloc(header + section + loads.length * program);
  let at = 16;
  const write = (size: number, ...values: number[]) => {
    for (const value of values) {
      if (size === 8) bytes[little ? 'writeBigUInt64LE' : 'writeBigUInt64BE'](BigInt(value), at);
      else bytes[little ? 'writeUIntLE' : 'writeUIntBE'](value, at, size);
      at += size;
    }
  };
  bytes.set([0x7f, 0x45, 0x4c, 0x46, bits / 32, little ? 1 : 2, 1]);
  write(2, 4, 0);
  write(4, 1);
  write(word, 0, header + section, header);
  write(4, 0);
  write(2, header, program, Math.min(loads.length, 0xffff), section, 1, 0);
  write(4, 0, 0);
  write(word, 0, 0, 0, 0);
  write(4, 0, loads.length >= 0xffff ? loads.length : 0);
  write(word, 0, 0);
  for (const { start, offset, fileSize, memorySize = fileSize } of loads) {
    write(4, ...(bits === 64 ? [1, 6] : [1]));
    write(word, offset, start, 0, fileSize, memorySize);
    if (bits === 32) write(4, 6);
    write(word, 1);
  }
  return bytes;
}

/** A core with this text at these offsets, and holes elsewhere. Below it lies a debugger that has only dashes. */
async function coreOf(headers: Buffer, texts: Record<number, string>) {
  const path = join(await scratchFolder(), 'core');
  const file = await open(path, 'w');
  await file.write(headers);
  for (const [offset, text] of Object.entries(texts)) await file.write(text, Number(offset));
  await file.close();
  await utimes(path, 1, 1);
  const core = await CoreFile.open(path);
  onTestFinished(() => core.close());
  const memory = await memoryOf([core, sourceOf(0, Buffer.alloc(0x10000, '-'), true)]);
  const textAt = (address: number, size: number) =>
    memory.copy(address, size).then(String, (fault) => fault.reason);
  return { path, core, textAt };
}

test.each([
  [32, true],
  [32, false],
  [64, true],
  [64, false],
] as const)(
  'a %i-bit core (little-endian: %s) gives what it holds, and the debugger the rest',
  async (bits, little) => {
    const loads = [
      { start: 0xfff0_0000, offset: 0x2000, fileSize: 4 },
      { start: 0x1002, offset: 0x1000, fileSize: 3, memorySize: 0x100 },
      { start: 0x3000, offset: 0x2004, fileSize: 0, memorySize: 0x1000 },
    ];
    const { path, textAt } = await coreOf(headersOf(bits, little, loads), { 4096: 'elm!', 8192: 'high' });
    expect((await run('readelf', ['-lW', path])).stdout).toMatch(
      /CORE.*LOAD +0x001000 0x0*1002 0x0+ 0x0+3 0x0+100/s,
    );
    expect([await textAt(0x1000, 7), await textAt(0x3000, 2), await textAt(0xfff0_0000, 4)]).toEqual([
      '--elm--',
      '--',
      'high',
    ]);
  },
);

test('a sparse core of 70,000 segments and 290 GB reads at both ends, and as zeros in its holes', async () => {
  const size = 2 ** 22;
  const loads = Array.from({ length: 70_000 }, (_, index) => ({
    start: 2 ** 40 + 2 * size * index,
    offset: size * (index + 1),
    fileSize: size,
  }));
  const { textAt } = await coreOf(headersOf(64, true, loads), {
    [size]: 'first',
    [size * 70_001 - 4]: 'last',
  });
  expect(await textAt(loads[0]!.start, 5)).toBe('first');
  expect(await textAt(loads[66_000]!.start, 2)).toBe('\0\0');
  expect(await textAt(loads.at(-1)!.start + size - 4, 4)).toBe('last');
});

const ONE_SEGMENT = headersOf(64, true, [{ start: 0x1000, offset: 0x1000, fileSize: 8 }]);

test("what a core that is cut short lacks is an error, not the debugger's guess", async () => {
  const { textAt } = await coreOf(ONE_SEGMENT, { 4096: 'half' });
  expect(await textAt(0x1000, 4)).toBe('half');
  expect(await textAt(0x1002, 4)).toBe('Cannot access memory at address 0x1004: the core file is cut short');
});

test.each<[string, (path: string) => Promise<unknown>]>([
  ['cut', (path) => truncate(path, 100)],
  ['written over', (path) => writeFile(path, Buffer.alloc(0x1008))],
  ['replaced', (path) => copyFile(path, `${path}2`).then(() => rename(`${path}2`, path))],
])('a core that is %s after it was opened gives no more bytes', async (_how, change) => {
  const { path, core, textAt } = await coreOf(ONE_SEGMENT, { 4096: 'complete' });
  expect(core.hasChanged()).toBe(false);
  await change(path);
  expect(core.hasChanged()).toBe(true);
  for (const address of [0x1000, 0x5000]) expect(await textAt(address, 4)).toMatch(/core file has changed/);
});

test('a change in the midst of a walk is noticed at the next read, and deleting the file is none', async () => {
  const written = await coreOf(ONE_SEGMENT, { 4096: 'complete' });
  await writeFile(written.path, Buffer.alloc(0x1008));
  expect(await written.textAt(0x1000, 8)).toMatch(/core file has changed/);

  const deleted = await coreOf(ONE_SEGMENT, { 4096: 'complete' });
  await rm(deleted.path);
  expect([deleted.core.hasChanged(), await deleted.textAt(0x1000, 8)]).toEqual([false, 'complete']);
});

test('segments that overlap are left to the debugger', async () => {
  const loads = [0x1000, 0x1002, 0x2000].map((start) => ({ start, offset: 0x1000, fileSize: 4 }));
  const { textAt } = await coreOf(headersOf(32, true, loads), { 4096: 'tree' });
  expect([await textAt(0x1000, 6), await textAt(0x2000, 4)]).toEqual(['------', 'tree']);
});

test('damaged headers give no segments or sound ones, and never an exception', async () => {
  const loads = [1, 2, 5].map((page) => ({ start: page * 4096, offset: page * 8192, fileSize: 4096 }));
  const damage = fc.array(
    fc.tuple(fc.nat(300), fc.oneof(fc.constantFrom(0, 0xff), fc.nat(255)), fc.integer({ min: 1, max: 8 })),
    { maxLength: 6 },
  );
  let parsed = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(32 as const, 64 as const),
      fc.boolean(),
      damage,
      fc.nat(2000),
      async (bits, little, changes, length) => {
        const bytes = headersOf(bits, little, loads);
        for (const [at, byte, count] of changes) bytes.subarray(at, at + count).fill(byte);
        const segments = await readSegments(async (position, size) => {
          expect(Number.isSafeInteger(position) && size < 2 ** 20).toBe(true);
          return bytes.subarray(0, length).subarray(position, position + size);
        });
        if (segments) parsed++;
        for (const [index, { start, end, offset }] of (segments ?? []).entries()) {
          expect(start).toBeGreaterThanOrEqual(segments![index - 1]?.end ?? 0);
          expect(end > start && Number.isSafeInteger(end + offset)).toBe(true);
        }
      },
    ),
    fuzzRuns(4000),
  );
  expect(parsed).toBeGreaterThan(1000);
});
