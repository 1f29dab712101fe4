/** The program that every contender debugs. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '..');
export const SOURCE = join(ROOT, 'test/programs/large.cc');
export const PROGRAM = join(ROOT, '.cache/bench/large');

/** The first line of the loop that fills the containers. */
export const LOOP_LINE =
  readFileSync(SOURCE, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes('particles.push_back')) + 1;

/** The stepping comparison: that many `next`s in a program with that many elements. */
export const STEPS = 30;
export const STEP_ELEMENTS = 20;

export function compile(): void {
  mkdirSync(join(PROGRAM, '..'), { recursive: true });
  execFileSync('g++', ['-g', '-O0', SOURCE, '-o', PROGRAM], { stdio: 'inherit' });
}
