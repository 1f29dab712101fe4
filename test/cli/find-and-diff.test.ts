import { spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lineMatching } from '../support/processes.js';
import { compile, lineOf } from '../support/programs.js';
import { fileWith, SAVED_AS, varwalk } from './command.js';

const [SHOP, COUNTER] = ['search/shop.cc', 'search/counter.c'];
const [shop, counter] = (await Promise.all([compile(SHOP), compile(COUNTER)])) as [string, string];
const shopAt = (tag: string) => [shop, '--at', `shop.cc:${lineOf(SHOP, tag)}`];

describe('find', () => {
  test('prints a label for each match, and says what it left out', async () => {
    expect(await varwalk(['find', ...shopAt('before'), '--scope', 'globals', '--value', 'kim'])).toEqual({
      code: 0,
      stdout: 'book[21].owner = "kim"  (std::string)\n',
      stderr: expect.stringMatching(/did not follow \d+ pointers/),
    });
  });

  test('needs something to look for', async () => {
    expect(await varwalk(['find', ...shopAt('before')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--name'),
    });
  });
});

test('--pid reads a running process, in its own frame, and leaves it running', async () => {
  const child = spawn(counter, ['wait']);
  onTestFinished(() => void child.kill());
  await lineMatching(child.stdout, /waiting/);
  const pid = ['--pid', `${child.pid}`];

  const found = await varwalk([
    'find',
    counter,
    ...pid,
    '--frame',
    'own',
    '--value',
    '216',
    '--format',
    'json',
  ]);
  expect(JSON.parse(found.stdout)).toMatchObject({ status: 'complete', items: [{ label: 'items[1].x' }] });
  const hit = await varwalk([
    'dump',
    ...pid,
    '--at',
    'visit',
    '--if',
    'item->x == 216',
    '--format',
    'plain',
    '*item',
  ]);
  expect(hit).toEqual({ code: 0, stdout: '{"x":216,"next":null}\n', stderr: '' });
  const lost = await varwalk(['dump', ...pid, 'items']);
  expect(lost).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/--frame own.*in main at .*counter\.c/),
  });
  expect(await readFile(`/proc/${child.pid}/status`, 'utf8')).toMatch(/State:\s+[SR].*TracerPid:\s+0/s);
});

test('dump takes streams from files, shows notes in its tree, and writes a heap snapshot', async () => {
  const [input, output] = [await fileWith('ab\x7f\x03'), await fileWith('')];
  const atEnd = [counter, '--at', `counter.c:${lineOf(COUNTER, 'end')}`];
  const tree = await varwalk(['dump', ...atEnd, '--stdin', input, '--stdout', output, 'action']);
  expect(tree).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^action = 0x.* {2}\/\/ visit\n$/),
    stderr: '',
  });
  expect(await readFile(output, 'utf8')).toBe('ab\x7f\x03');
  const heap = await varwalk(['dump', ...atEnd, '--format', 'heapsnapshot', 'items', 'nothing']);
  expect(JSON.parse(heap.stdout).strings).toContain('struct item [3]');
  expect(heap).toMatchObject({ code: 1, stderr: expect.stringContaining('"nothing"') });
});

describe('diff', () => {
  const node = {
    id: 1,
    parent: 0,
    address: '0x10',
    flags: 0,
    kind: 'pointer',
    name: 'p',
    type: 'int *',
    valueType: 't',
  };
  const dumpOf = (value: string, more = {}) =>
    JSON.stringify({ nodes: [{ ...node, value }], status: 'complete', ...more });

  test('lists what differs between two dumps, and exits with 1', async () => {
    const [before, after] = await Promise.all(
      ['before', 'after'].map(async (tag) => {
        const roots = ['queue', 'shapes', 'kinds.child'];
        return (await varwalk(['dump', ...shopAt(tag), '--format', 'json', '--follow-pointers', ...roots]))
          .stdout;
      }),
    );
    expect(
      await varwalk(['diff', await fileWith(SAVED_AS['UTF-16LE']!(before!)), '-'], { input: after }),
    ).toEqual({
      code: 1,
      stdout:
        '+ queue[20]  (Order)\n~ queue[21].price: 10 -> 99\n~ *shapes[20]: (Box) -> (Disc)\n~ kinds.child.#0.x: 1 -> 100\n',
      stderr: '',
    });
  });

  test('exits with 0 if nothing does, and says if a dump is not whole', async () => {
    const files = [await fileWith(dumpOf('0x20')), await fileWith(dumpOf('0x30', { status: 'truncated' }))];
    expect(await varwalk(['diff', '--ignore-addresses', ...files])).toEqual({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('is truncated'),
    });
  });

  test.each([
    ['plain JSON', '{"p": 1}'],
    ['a value that is not of its type', dumpOf('twenty')],
  ])('exits with 2 on %s', async (_, content) => {
    const { code, stderr } = await varwalk([
      'diff',
      await fileWith(dumpOf('0x20')),
      await fileWith(content, 'bad'),
    ]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/bad" is not what/)]);
  });
});
