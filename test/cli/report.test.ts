import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stackLines } from '../../src/cli/report/frames.js';
import type { Json } from '../support/contract.js';
import { startBystander, stateOf } from '../support/processes.js';
import { compile, lineOf, ROOT, run, scratchFolder } from '../support/programs.js';
import { MAIN } from '../support/server.js';
import { start, varwalk } from './command.js';

const ENDS = 'stacks/ends.cc';
const ends = await compile(ENDS);
const at = (source: string, tag: string) => `test/programs/${source}:${lineOf(source, tag)}`;

function report(args: string[], input?: string) {
  return varwalk(['report', ...args], { cwd: ROOT, input });
}

async function json(args: string[]): Promise<Json> {
  const { code, stdout } = await report(['--format', 'json', ...args]);
  return { code, ...JSON.parse(stdout) };
}

describe('running a program', () => {
  test('a crash is told with its place and locals, and its exit code is kept', async () => {
    const { code, stdout } = await report(['--', ends, 'again']);
    expect(code).toBe(139);
    expect(stdout.split('\n').slice(0, 3)).toEqual([
      'ends was killed by SIGSEGV, after:',
      '  SIGSEGV (Segmentation fault), at address 0x0',
      `  thread 1, in total at ${at(ENDS, 'null')}`,
    ]);
    expect(stdout).toMatch(/order = 0x\w+ -> \{id = 7, customer = "kim\\u001b\[2J", next = 0x0\}/);
    expect(stdout).toContain('prices = [3, 3, 3, 3, 3, 3, 3, 3, …] (100 items)');
    expect(stdout).toContain('stock = ["elm": 5]');
    expect(stdout).not.toContain('other fault');
  });

  test('one that exits gets its input, and has its output and its exit code passed on, with no report', async () => {
    expect(await report([ends, '--', 'count'], 'some\ninput')).toMatchObject({
      code: 42,
      stdout: '',
      stderr: expect.stringContaining('10 bytes\n'),
    });
  });

  test('input from a pipe or a file reaches it byte for byte', async () => {
    const input = join(await scratchFolder(), 'input');
    await writeFile(input, Buffer.from(Array.from({ length: 10_000 }, (_, at) => at)));
    const script = 'cat "$0" | "$@"; "$@" <"$0"; true';
    const { stderr } = await run('sh', [
      '-c',
      script,
      input,
      process.execPath,
      MAIN,
      'report',
      '--',
      ends,
      'count',
    ]);
    expect(stderr).toBe('10000 bytes\n'.repeat(2));
  });

  test('signals that it handles are its own business', async () => {
    expect(await report(['--', ends, 'recover'])).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  test.each([
    [
      ['throw'],
      134,
      { signal: 'SIGABRT', exception: { type: 'std::out_of_range', message: 'no such order' } },
    ],
    [['alarm'], 142, { signal: 'SIGALRM' }],
    [['signal', '5'], 133, { signal: 'SIGTRAP' }],
    [['signal', '2'], 130, { signal: 'SIGINT' }],
  ])('%j ends as it would with no debugger', async (args, code, stop) => {
    expect(await json(['--', ends, ...args])).toMatchObject({ code, exitCode: code, stop });
  });

  test('a stack overflow takes a few lines', async () => {
    const { stdout } = await report(['--', ends, 'overflow']);
    expect(stdout).toMatch(/stack overflow/i);
    expect(stdout).toMatch(
      /-255 +\(the frame above, again and again\)\n +… and frames beyond the first 256\n$/,
    );
    expect(stdout.split('\n').length).toBeLessThan(16);
  });

  test("of a Rust program's panics, the first is reported and the next is listed", async () => {
    const source = join(await scratchFolder(), 'panics.rs');
    await writeFile(source, 'fn main() { std::thread::spawn(|| panic!("first")).join().unwrap() }\n');
    expect(await json(['--', await compile(source)])).toMatchObject({
      code: 101,
      stop: { threadId: 2, exception: { type: 'panic', message: 'first' } },
      otherFaults: [{ threadId: 1 }],
    });
  });

  test("a sanitizer's finding is reported even if the program then exits with 0", async () => {
    const source = join(await scratchFolder(), 'overflows.c');
    await writeFile(source, 'int main(int count) { int most = 2147483647; most += count; }\n');
    expect(await json(['--', await compile(source, ['-fsanitize=undefined'])])).toMatchObject({
      code: 0,
      stop: { exception: { type: 'signed-integer-overflow' } },
      locals: [{ variables: [{ name: 'count' }, { name: 'most', value: '2147483647' }] }],
    });
  });

  test('a deadlock is told in words once the time is up, and the program is ended', async () => {
    const { code, stdout } = await report(['--wait-seconds', '2', '--', await compile('stacks/bank.cc')]);
    const place = `in transfer at ${at('stacks/bank.cc', 'second')}`;
    expect(code).toBe(124);
    expect(stdout).toContain(
      `Deadlock:\n  thread 2, ${place}, waits for mutex bob.guard, held by thread 3\n` +
        `  thread 3, ${place}, waits for mutex alice.guard, held by thread 2\n`,
    );
    expect(stdout).toMatch(
      /3 threads: 4, 5, 6\n +each waits for mutex alice.guard.*\n +#0-\d+ +\(\d+ library frames/,
    );
    expect(stdout).toMatch(/amount = 30\n[\s\S]*amount = 45\n/);
    expect(stateOf(Number(/\(tid (\d+)\)/.exec(stdout)?.[1]))).toBeUndefined();
  });

  test('a signal to the command, as from a CI job that runs out of time, asks for the report', async () => {
    const { child, seen, ended } = start(['report', '--', ends, 'hang']);
    await expect.poll(() => seen.stderr, { timeout: 60_000 }).toContain('waiting');
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({
      code: 143,
      stdout: expect.stringMatching(/had not ended.*main at/s),
    });
  });
});

test('a live process is left running, and the report says how long it stood', async () => {
  const pid = await startBystander(await compile('stacks/crowd.c'), ['300']);
  const began = Date.now();
  const { code, pausedMs, deadlocks, groups, threads } = await json(['--pid', `${pid}`]);
  expect([code, deadlocks, groups[0].threads.length, threads.length]).toEqual([0, [[2, 3]], 297, 300]);
  expect(pausedMs).toBeGreaterThan(0);
  expect(pausedMs).toBeLessThan(Date.now() - began);
  await expect.poll(() => stateOf(pid)).toBe('S');
});

test('a core file is reported on like the crash that left it', async () => {
  const core = join(await scratchFolder(), 'core');
  await run('gdb', ['-nx', '-batch', '-ex', 'run', '-ex', `gcore ${core}`, '--args', ends, 'assert']);
  const { code, stdout } = await report(['--core', core, ends]);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /^ends had 1 thread when .*\n {2}SIGABRT, assertion: .*order\.id == 8.*\n {2}thread 1, in main/,
  );
});

test.each([
  [[], 2, /Say what to report on/],
  [['--pid', '1', '--wait-seconds', '1'], 2, /cannot be used with/],
  [['--pid', '1', 'a.out'], 2, /name no program/],
  [['--', '/nonexistent'], 1, /nonexistent/],
])('%j is refused with the cause', async (args, code, cause) => {
  expect(await report(args)).toEqual({ code, stdout: '', stderr: expect.stringMatching(cause) });
});

test('a cycle of calls is folded, and a stack with no code of its own is not', () => {
  const stack = (names: string, own: boolean) =>
    [...names].map((name, level) => ({ level, function: name, address: `0x${name}`, own }));
  expect(stackLines(stack('abcbcbcbcd', true), () => [])).toEqual([
    '#0      a',
    '#1      b',
    '#2      c',
    '#3-8    (the 2 frames above, again and again)',
    '#9      d',
  ]);
  expect(stackLines(stack('ab', false), () => [])).toEqual(['#0      a', '#1      b']);
});
