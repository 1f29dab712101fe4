import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLocation } from '../../src/cli/target-options.js';
import { isAlive } from '../support/processes.js';
import { compile, lineOf, run, scratchFolder, sourceOf } from '../support/programs.js';
import { MAIN, serverForTest } from '../support/server.js';
import { start, varwalk } from './command.js';

const SOURCE = 'ship/printed.cc';
const [printed, behave, values] = await Promise.all(
  [SOURCE, 'behave.c', 'values.cc'].map((name) => compile(name)),
);
const READY = ['--at', 'ready', '--frame', '1'];

function dump(program: string | undefined, ...args: string[]) {
  return varwalk(['dump', program!, ...args]);
}

describe('formats', () => {
  test('a tree', async () => {
    const roots = ['top', 'latin1', 'mode', 'derived', 'a', 'wild', 'index'];
    const { code, stdout } = await dump(values, ...READY, '--follow-pointers', '--pack', ...roots);
    expect(code).toBe(0);
    const lines = stdout.replace(/0x[0-9a-f]{6,}/g, 'ADDRESS').split('\n');
    expect(lines.slice(0, 15)).toEqual([
      'top = 18446744073709551615  (uint64_t)',
      'latin1 = "caf\\xe9"  (std::string)',
      'mode = Off  (Mode)',
      'derived  (Derived)',
      '  Base<unsigned char>  (Base<unsigned char>; base)',
      '    inherited = 7  (unsigned char)',
      '  own = 8  (int)',
      'a  (Ring)',
      '  n = 1  (int)',
      '  next = ADDRESS  (Ring *)',
      '    *  (Ring)',
      '      n = 2  (int)',
      '      next = ADDRESS  (Ring *)',
      '        * = <same as a>  (Ring)',
      'wild = 0x10  (Ring *)',
    ]);
    expect(stdout).toMatch(/^ {2}\* = <error: .*0x10>/m);
    expect(stdout).toMatch(/^index = 2 items {2}\(std::map<…>\)$/m);
    expect(stdout).toMatch(/key = "odd".*\n {4}value = \[1, 3\]/);
  });

  test("by default a tree has the locals, with no control character and none of the program's output", async () => {
    const { stdout, stderr } = await dump(printed, ...READY, '--follow-pointers', '--', '--raw', 'two words');
    expect(stdout).toContain('controls = "bell\\u0007 escape\\u001b[2J c1\\u009b"');
    expect(stdout).toMatch(/^args = 2 items.*\n {2}\[0\] = "--raw".*\n {2}\[1\] = "two words"/m);
    expect(stdout).toMatch(/^many = 5000 items.*; truncated\)$/m);
    expect(stdout).toMatch(/^ {80}201> n = 0 /m);
    expect(stdout).not.toContain('from the program');
    expect(stderr).toMatch(/^from the program\nvarwalk: The walk is truncated/);
  });

  test('JSON is what the REST route answers, here from a core file', async () => {
    const session = await (await serverForTest()).session();
    await session.launch(SOURCE);
    await session.post('/breakpoints', { function: 'ready' });
    await session.exec('run');
    const { path } = await session.post('/core', { path: join(await scratchFolder(), 'core') });
    const expected = await session.post('/variables', { expression: 'many', frame: 1, maxChildren: 5000 });
    const { stdout } = await dump(
      printed,
      '--core',
      path,
      'many',
      '--frame=1',
      '--max-children=5000',
      '--format=json',
    );
    expect(expected.nodes).toHaveLength(5001);
    expect(JSON.parse(stdout)).toEqual(expected);
  });

  test('GLib parses the GVariant text', async () => {
    const { stdout } = await dump(
      printed,
      ...READY,
      'many',
      'controls',
      '--max-children=5000',
      '--format=gvariant',
    );
    const script = `import sys
from gi.repository import GLib
nodes = GLib.Variant.parse(None, sys.stdin.read())
print(nodes.get_type_string(), nodes.n_children(), nodes[5000][5], nodes[5000][7], ascii(nodes[5001][7]))`;
    const glib = run('/usr/bin/python3', ['-c', script]);
    glib.child.stdin!.end(stdout);
    expect((await glib).stdout).toBe("a(uutqsssv) 5002 [4999] 7 'bell\\x07 escape\\x1b[2J c1\\x9b'\n");
  });

  test.for([
    ['tree', ''],
    ['json', '{"nodes":[],"status":"complete"}\n'],
    ['gvariant', '@a(uutqsssv) []\n'],
  ])('no locals, as %s', async ([format, stdout]) => {
    expect(await dump(printed, '--at', 'bare', '--format', format!)).toMatchObject({ code: 0, stdout });
  });
});

describe('getting there', () => {
  test.for([
    ['main', { function: 'main' }],
    ['shop::total', { function: 'shop::total' }],
    ['label[abi:cxx11]', { function: 'label[abi:cxx11]' }],
    ['src/a b.cc:12', { file: 'src/a b.cc', line: 12 }],
    ['a.cc:shop::total', { file: 'a.cc', function: 'shop::total' }],
    ['*0x401000', { address: '0x401000' }],
  ] as const)('the location %s', ([text, location]) => {
    expect(parseLocation(text)).toEqual(location);
  });

  test('--hit counts the hits that --if lets through', async () => {
    const at = `printed.cc:${lineOf(SOURCE, 'total')}`;
    const { stdout } = await dump(printed, '--at', at, '--if', 'price % 2 == 1', '--hit', '2', 'price');
    expect(stdout).toBe('price = 13  (int)\n');
  });

  test.for([
    ['lldb', SOURCE],
    ['debugpy', 'ship/prices.py'],
  ] as const)('through the adapter %s', async ([adapter, source]) => {
    const program = source === SOURCE ? printed : sourceOf(source);
    const at = `${sourceOf(source)}:${lineOf(source, 'total')}`;
    const { stdout } = await dump(program, '--adapter', adapter, '--at', at, '--hit', '2', 'price');
    expect(stdout).toBe('price = 11  (int)\n');
  });

  test('a place in a library that is loaded later', async () => {
    const library = await compile('plugin.c', ['-shared', '-fPIC']);
    expect((await dump(behave, '--at', 'plugin', '--', 'plugin', library)).stdout).toMatch(/^\w+ = 20 /);
  });

  test('the program gets the signals on the way', async () => {
    expect((await dump(behave, '--at', 'on_signal', 'number', '--', 'signal')).stdout).toMatch(
      /^number = 10 /,
    );
  });

  test('the program reads what is piped in, and then the end of its input', async () => {
    const args = ['dump', behave!, '--at', 'tick', '--', 'echo'];
    expect((await varwalk(args, { input: 'no newline' })).stderr).toContain('read 10: no newline');
    expect((await varwalk(args)).stderr).toContain('it exited with code 1.');
  });

  test.for([
    [[], /it exited with code 0\./],
    [['--', 'crash'], /it was killed by SIGSEGV in crash at \S+behave\.c:\d+\./],
    [['--wait-seconds', '1', '--', 'spin'], /it was still running after 1 s\./],
  ] as const)('a place that is never reached: %j', async ([args, fate]) => {
    const { code, stdout, stderr } = await dump(behave, '--at', 'change', 'ticks', ...args);
    expect({ code, stdout }).toEqual({ code: 3, stdout: '' });
    expect(stderr).toContain('varwalk: The program never reached "change": ');
    expect(stderr).toMatch(fate);
  });

  test('a signal ends the command and the program', async () => {
    const { child, seen, ended } = start(['dump', behave!, '--at', 'change', '--', 'spin']);
    await expect.poll(() => seen.stderr).toMatch(/ready \d+\n/);
    child.kill('SIGINT');
    expect((await ended).code).toBe(130);
    expect(isAlive(Number(/ready (\d+)/.exec(seen.stderr)![1]))).toBe(false);
  });
});

describe('failures', () => {
  test.for([
    [['many'], 2, /--at LOCATION.*--core FILE/],
    [['--at', 'main', '--core', 'core'], 2, /cannot be used with/],
    [['--at', 'main', '--max-depth', 'deep'], 2, /--max-depth.*whole number/],
    [['--at', 'printed.cc:0'], 2, /"line" in the command line must be >= 1/],
    [['--at', 'nowhere'], 3, /"nowhere" is not in the program itself.*never reached/s],
    [['--core', '/nonexistent'], 1, /no file "\/nonexistent"/],
    [[...READY, 'nothing'], 1, /Cannot evaluate "nothing"/],
    [[...READY, 'argc', 'nothing'], 1, /Cannot read "nothing"/],
  ] as const)('%j', async ([args, code, message]) => {
    expect(await dump(printed, ...args)).toMatchObject({ code, stderr: expect.stringMatching(message) });
  });

  test('a full disk is a failure, and a reader that has had enough is none', async () => {
    const shell = (rest: string) =>
      run('bash', [
        '-c',
        `set -o pipefail; "$@" </dev/null ${rest}`,
        'bash',
        MAIN,
        'dump',
        printed!,
        ...READY,
      ]);
    await expect(shell('>/dev/full')).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no space left'),
    });
    expect((await shell('many --max-children 5000 | head -n 1')).stdout).toMatch(/^many = 5000 items/);
  });
});
