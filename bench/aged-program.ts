/** test/programs/aged.cc, whose containers lie scattered over the heap, and the loops that others read it with. */
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from './program.js';
import type { Server, Session } from './varwalk.js';

const run = promisify(execFile);
const SOURCE = join(ROOT, 'test/programs/aged.cc');
const FOLDER = join(ROOT, '.cache/bench/aged');
export const AGED = join(FOLDER, 'aged');
export const ELEMENTS = 100_000;
export const WHOLE = {
  maxNodes: 50_000_000,
  maxChildren: 50_000_000,
  timeoutMs: 600_000,
  followPointers: true,
};

/** How many nodes a whole walk of each value has. */
export const NODES = {
  book: (elements: number): number => 10 * elements + 1,
  shapes: (elements: number): number => 7.5 * elements + 1,
  scattered: (elements: number): number => 4 * elements + 1,
};
export type AgedValue = keyof typeof NODES;

/** Not position-independent, or drgn would not find its variables in gcore's file. */
export async function compileAged(): Promise<void> {
  if (existsSync(AGED) && statSync(AGED).mtimeMs > statSync(SOURCE).mtimeMs) return;
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  await run('g++', ['-g', '-O0', '-no-pie', SOURCE, '-o', AGED]);
}

export async function gdb(args: readonly string[], commands: readonly string[]): Promise<string> {
  const options = ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command])];
  return (await run('gdb', [...options, ...args])).stdout;
}

/** Written once for each size, and kept. */
export async function coreOf(elements: number): Promise<string> {
  const core = join(FOLDER, `core-${elements}`);
  if (!existsSync(core)) await gdb([AGED], ['break ready', `run ${elements}`, `gcore ${core}`]);
  return core;
}

export async function openAged(server: Server, kind: 'live' | 'core', elements: number): Promise<Session> {
  if (kind === 'core') return server.open({ kind, program: AGED, core: await coreOf(elements) });
  return server.open({ kind: 'launch', program: AGED, args: [`${elements}`] }, { function: 'ready' });
}

const LOOPS = join(ROOT, 'bench/aged_loops.py');

function milliseconds(output: string, elements: number): number {
  const [, count, ms] = /^read (\d+) in ([\d.]+) ms$/m.exec(output) ?? [];
  if (Number(count) !== elements) throw new Error(`A loop did not read ${elements} elements:\n${output}`);
  return Number(ms);
}

/** The time that a Python loop in GDB takes for the first elements of a value, once `setUp` has stopped the program. */
export async function gdbLoop(
  setUp: readonly string[],
  value: 'plain' | 'scattered' | 'book',
  elements: number,
): Promise<number> {
  return milliseconds(
    await gdb([AGED], [...setUp, `source ${LOOPS}`, `python report(gdb_${value}, ${elements})`]),
    elements,
  );
}

export async function drgnLoop(core: string, elements: number): Promise<number> {
  const script = `exec(open(${JSON.stringify(LOOPS)}).read()); report(drgn_scattered(*sys.argv[1:]), ${elements})`;
  return milliseconds(
    (await run('/usr/bin/python3', ['-c', `import sys; ${script}`, AGED, core])).stdout,
    elements,
  );
}
