import { describe, expect, test } from 'vitest';
import { compile } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { plainOf, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile();
const damaged = { error: expect.stringContaining('Not constructed') };
const ROOMY = 'x'.repeat(300);

// Clang leaves the description of std::string to the library. This Clang and its libc++ have no <expected>.
describe.each([
  ['g++', ['-std=c++23', '-D_GLIBCXX_DEQUE_BUF_SIZE=4096']],
  ['clang++', []],
  ['clang++', ['-stdlib=libc++']],
])('built by %s %s', async (compiler, flags) => {
  const isLibcxx = flags.includes('-stdlib=libc++');
  const library = await compile(
    'walker/stripped.cc',
    [...flags, '-shared', '-fPIC', '-s', '-O1', '-fvisibility-inlines-hidden'],
    compiler,
  );
  const session = await stoppedIn(server, 'walker/utilities.cc', 'end', {
    compiler,
    flags: [...flags, library],
  });
  const expectedValues: [string, unknown][] = [
    ['good', { value: 5 }],
    ['bad', { error: 'no' }],
    ['done', {}],
    ['failed', { error: 3 }],
    ['roomy_value', { value: new Array(1000).fill(7) }],
    ['spoilt', { error: 4 }],
    ['mended', { value: [8] }],
    ['inner_error', { value: { error: 101 } }],
    ['junk_expected', damaged],
  ];
  // With libc++, Clang only declares these classes.
  const lockNotes: [string, string | undefined][] = [
    ['held._M_mutex', 'locked by thread 1'],
    ['timed', 'locked by thread 1'],
    ['unshared', undefined],
    ['read_once', 'locked by 1 reader'],
    ['read_twice', 'locked by 2 readers'],
    ['written', 'locked for writing'],
    ['was_written', undefined],
    ['junk_shared_mutex', undefined],
  ];

  test.each<[string, unknown]>([
    ['text', 'hello'],
    ['none', ''],
    ['roomy', ROOMY],
    [
      'grid',
      [
        ['a', 'b'],
        ['c', 'd'],
      ],
    ],
    ['wide', 'wide 世界'],
    ['person', { name: 'Kim', age: 30 }],
    ['words', ['elm', 'oak']],
    ['names', [['k', 'v']]],
    ['queue', new Array(299).fill('q')],
    ['owned', { '*': 'owned' }],
    ['out', `n=12${ROOMY}`],
    ['silent', ''],
    ['rewound', 'abXdef'],
    ['in', '1 2'],
    ['both', 'ab'],
    ['consumed', 'one two'],
    ['emptied', ''],
    ['bare', 'bare'],
    ['wide_out', 'é'],
    ['numbers', [1, 2, 3]],
    ['no_numbers', []],
    ['many', new Array(1000).fill(7)],
    ['pause', '250'],
    ['overdue', '-90'],
    ['landing', '-14182940'],
    ['pause.count() + landing.time_since_epoch().count()', '-14182690'],
    ['no_target', {}],
    ['object', { target: { factor: 3 } }],
    ['lambda', { target: { [compiler === 'g++' ? '__base' : 'base']: 4 } }],
    ['large', { target: { [compiler === 'g++' ? '__text' : 'text']: 'hello' } }],
    ['foreign_function', { invoker: expect.stringMatching(/^0x[0-9a-f]+$/) }],
    ['foreign_error', { type: '(anonymous namespace)::Secret' }],
    ['no_error', {}],
    ['number', { thrown: 42 }],
    ['fault', { thrown: { code: 9 } }],
    ['derived', { thrown: { 'std::runtime_error': { what: 'not now' }, code: 7 } }],
    ...(compiler === 'g++' ? expectedValues : []),
    ...['text', 'stream', 'numbers', 'function', 'error'].map((name): [string, unknown] => [
      `junk_${name}`,
      damaged,
    ]),
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression)).toEqual(expected);
  });

  test.each<[string, unknown]>([
    ['pause', '250 ms'],
    ['no_time', '0 s'],
    ['overdue', '-90 min'],
    ['longest', '9223372036854775807 ns'],
    ['frames', '1.5 × 1/30 s'],
    ['when', '2024-02-29 12:34:56 UTC'],
    ['epoch', '1970-01-01 00:00:00 UTC'],
    ['just_before', '1969-12-31 23:59:59 UTC'],
    ['landing', '1969-07-20 20:17:40 UTC'],
    ['day', '2100-03-01 00:00:00 UTC'],
    ['last', '9999-12-31 23:59:59 UTC'],
    ['never', "9223372036854775807 s since the clock's epoch"],
    ['junk_time', "4702111234474983745 s since the clock's epoch"],
    ['inexact', "0.5 s since the clock's epoch"],
    ['uptime', "3000000000 ns since the clock's epoch"],
    ['held', 'locked by thread 1'],
    ['nested', 'locked by thread 1'],
    ['robust', 'locked by thread 1'],
    ['abandoned', expect.stringMatching(/^locked by kernel thread \d+, which is not among/)],
    ['idle', undefined],
    ['released', undefined],
    ['with_ceiling', undefined],
    ['junk_mutex', undefined],
    ...(isLibcxx ? [] : lockNotes),
    ['shared', '2 strong, 1 weak'],
    ['weak', '2 strong, 1 weak'],
    ['expired', '0 strong, 1 weak'],
    ['xml', 'title'],
    ['binary', undefined],
    ['buffer', 'hi'],
    ['wide_buffer', 'é'],
    ['bytes', 'raw'],
    ['&table[2]', 'table+8'],
    ['&base', undefined],
  ])('the note on %s', async (expression, note) => {
    expect((await rootOf(session, expression, { notes: true })).note).toEqual(note);
    expect((await rootOf(session, expression)).note).toBeUndefined();
  });

  test('a function names the function that it points at', async () => {
    const { nodes } = await walk(session, { expression: 'pointer', notes: true });
    expect(nodes[1]).toMatchObject({ name: 'target', kind: 'pointer', note: 'twice(int)' });
  });

  test('a standard exception tells its message, whether or not its type is described', async () => {
    expect((await walk(session, { expression: 'standard' })).nodes.at(-1)).toMatchObject({
      name: 'what',
      value: 'too far',
    });
  });

  test('a time point is assigned to by its count', async () => {
    await session.put('/variables', { expression: 'last', value: '86400' });
    expect((await rootOf(session, 'last', { notes: true })).note).toBe('1970-01-02 00:00:00 UTC');
  });

  test('a string is assigned to in place', async () => {
    await session.put('/variables', { expression: 'person', path: [0], value: '"Alexandra"' });
    expect(await plainOf(session, 'person')).toEqual({ name: 'Alexandra', age: 30 });
  });
});
