import { expect, test } from 'vitest';
import { compile, lineOf } from '../support/programs.js';
import { varwalk } from './command.js';

const SOURCE = 'search/counter.c';
const counter = await compile(SOURCE);

function dumpIf(condition: string, ...more: string[]) {
  return varwalk(['dump', counter, '--at', 'visit', '--if', condition, ...more, 'item->x']);
}

test.each([
  ['a misspelt member', ['item->xx == 217'], /xx/],
  ['an assignment', ['item->x=217'], /assign|write/i],
  ['a null pointer at a hit that --hit would pass over', ['item->next->x > 0', '--hit', '3'], /0x0/],
] as const)('--if with %s fails, and prints no hit', async (_, [condition, ...more], cause) => {
  expect(await dumpIf(condition, ...more)).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(cause),
  });
});

test('--if with a misspelt name in a library that is loaded later fails too', async () => {
  const { code, stderr } = await varwalk([
    'dump',
    counter,
    '--at',
    '_IO_file_underflow',
    '--if',
    'nothing == 1',
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('Cannot stop at')]);
});

test('--if may call a function', async () => {
  expect(await dumpIf('doubled(item->x) == 434')).toMatchObject({
    code: 0,
    stdout: 'item->x = 217  (int)\n',
  });
});

test('a breakpoint that moves to a later line, and input that the terminal would alter, are told of', async () => {
  const line = lineOf(SOURCE, 'visit');
  const moved = await varwalk(['dump', counter, '--at', `counter.c:${line - 1}`]);
  expect(moved).toMatchObject({ code: 0, stderr: expect.stringContaining(`is at line ${line}`) });
  const erased = await varwalk(['dump', counter, '--at', `counter.c:${lineOf(SOURCE, 'end')}`], {
    input: 'ab\x7f\n',
  });
  expect(erased).toMatchObject({ code: 0, stderr: expect.stringContaining('control characters') });
});
