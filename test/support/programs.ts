import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, realpath, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join, parse, resolve } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const run = promisify(execFile);

const COMPILERS: Record<string, string[]> = {
  '.c': ['gcc', '-g', '-O0', '-pthread'],
  '.cc': ['g++', '-g', '-O0', '-std=c++17', '-pthread'],
  '.rs': ['/usr/bin/rustc', '-g', '--edition=2021', '-Awarnings'],
};

/** `name` is below test/programs, or a full path. */
export function sourceOf(name: string): string {
  return resolve(ROOT, 'test/programs', name);
}

/** The number of the line that holds the comment `@tag`. */
export function lineOf(name: string, tag: string): number {
  const lines = readFileSync(sourceOf(name), 'utf8').split('\n');
  const index = lines.findIndex((line) => new RegExp(`@${tag}(?![\\w-])`).test(line));
  if (index < 0) throw new Error(`${name} has no line tagged @${tag}`);
  return index + 1;
}

/** Compiles with debug information, once for each text and set of flags. Gives the program's path. */
export async function compile(name: string, flags: string[] = [], compiler?: string): Promise<string> {
  const source = sourceOf(name);
  const [usual = '', ...defaults] = COMPILERS[extname(source)] ?? [];
  const args = [...defaults, source, ...flags];
  const key = createHash('sha256')
    .update(readFileSync(source))
    .update([compiler, ...args].join('\0'))
    .digest('hex');
  const folder = join(ROOT, '.cache/programs', key.slice(0, 16));
  const program = join(folder, parse(source).name);
  if (existsSync(program)) return program;
  await mkdir(folder, { recursive: true });
  // Another test file may be compiling the same program.
  const draft = join(folder, `draft${randomUUID().slice(0, 8)}`);
  await run(compiler ?? usual, [...args, '-o', draft]);
  await rename(draft, program);
  return program;
}

/** An empty folder, removed when the test ends. */
export async function scratchFolder(): Promise<string> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'varwalk-test-')));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}
