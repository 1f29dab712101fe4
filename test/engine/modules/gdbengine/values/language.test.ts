import { describe, expect, test } from 'vitest';
import { sourceOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { plain, plainOf, rootOf, runTo, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile();
const pointer = expect.stringMatching(/^0x[0-9a-f]{4,}$/);
const unreadable = { error: expect.stringContaining('Cannot access memory') };
const BOTH = { Left: { left: 1 }, Right: { right: 2 }, both: 3 };

describe.each([[[]], [['-m32']], [['-static']]])('values.cc built with %j', async (flags) => {
  // Its made-up vector holds 64-bit addresses.
  const session = await stoppedIn(server, 'values.cc', undefined, { flags: [...flags, '-Wno-narrowing'] });

  test('has the locals that its comments give', async () => {
    const { roots, status } = await walk(session, { scope: 'locals', frame: 1, followPointers: true });
    const named = Object.fromEntries(roots.map((root) => [root.name, root]));
    expect(status).toBe('complete');
    expect(Object.fromEntries(roots.map((root) => [root.name, plain(root)]))).toMatchObject({
      top: '18446744073709551615',
      bottom: '-9223372036854775808',
      byte: 254,
      greeting: 'grüß 世界',
      latin1: [0x63, 0x61, 0x66, 0xe9],
      derived: { 'Base<unsigned char>': { inherited: 7 }, own: 8 },
      bits: { on: true, delta: -3, wide: 70000 },
      tagged: { tag: 1, '': { whole: 42 } },
      solo: { n: 1, instance: { n: 9, instance: { alias: named.solo!.id + 1 } } },
      mode: ['Off', '-1'],
      a: { n: 1, next: { '*': { n: 2, next: { '*': { alias: named.a!.id } } } } },
      wild: { '*': unreadable },
      shape: { '*': { Shape: {}, radius: 2.5 } },
      index: [
        ['even', [2]],
        ['odd', [1, 3]],
      ],
      unbuilt: { error: expect.stringContaining('Not constructed') },
    });
    expect(named.shape!.children[0]!.type).toBe('Circle');
    expect([named.derived!.children[0]!.flags, named.solo!.children[0]!.flags]).toEqual([8, 32]);
    const shadowing = roots.filter(({ name }) => name === 'x');
    expect(shadowing.map(({ value, flags }) => [value, flags])).toEqual([
      [1, 2],
      [2, 0],
    ]);
  });
});

describe('C++', async () => {
  const session = await stoppedIn(server, 'walker/language.cc', 'look');

  test.each<[string, unknown]>([
    ['by_reference', { first: 1, second: 2 }],
    ['temporary', 9],
    ['both', BOTH],
    ['as_right', { '*': BOTH }],
    ['*as_right', BOTH],
    ['right_reference', BOTH],
    ['diamond', { East: { Top: { top: 10 }, east: 11 }, West: { Top: { top: 10 }, west: 12 }, diamond: 13 }],
    ['east', { Top: { top: 10 }, east: 11 }],
    ['counter', { total: 77, limit: 5, own: 1 }],
    ['access', ['Read | Run', '5']],
    ['stray', ['Write | 0x10', '18']],
    ['unnamed', ['', '9']],
    ['huge', ['Top', '-1']],
    ['bits', { low: 5, negative: -64, wide: `${0xfedcba987654321n}`, colour: ['Blue', '2'], flag: true }],
    ['bits.negative', -64],
    ['either', { whole: 0x04030201, bytes: [1, 2, 3, 4] }],
    ['nested', { '': { '': { deep: 8 } } }],
    ['hidden', { '*': { unavailable: expect.stringContaining('incomplete') } }],
    ['anything', pointer],
    ['nothing', { null: '0x0' }],
    ['function', pointer],
    ['data_member', '&Pair::second'],
    ['method', expect.stringContaining('Pair::sum')],
    [
      'grid',
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    ['grid[0][2]@2', [3, 4]],
    ['variable', [0, 1, 4, 9]],
    ['lowest', `${-(2n ** 127n)}`],
    ['highest', `${2n ** 128n - 1n}`],
    ['odd', ['NaN', 'Infinity', '-Infinity', -0, 5e-324]],
    ['tenth', Math.fround(0.1)],
    ['precise', ['0.1', '1.5', '-1e+4000', '1.0000000000000000001', 'Infinity', '0']],
    ['precise[1] * 2', '3'],
    ['quad', `0.${'3'.repeat(34)}`],
    ['half', -1.5],
    ['complex', { real: 1.5, imag: 2 }],
    ['literal', 'literal'],
    ['"quoted"', 'quoted'],
    ['null_text', '0x0'],
    ['wild_text', unreadable],
    ['buffer', 'short'],
    ['full', 'abc'],
    ['holed', [97, 0, 98]],
    ['wide', 'wide 世界'],
    ['utf16', '😀 16'],
    ['high', { '*': { error: expect.stringContaining('0xdeadbeefdeadbeef') } }],
    ['high->next->value', unreadable],
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression)).toEqual(expected);
  });

  test.each([
    ['tiny', 'signed char', 'n', -128],
    ['port', 'Port', 'q', 65535],
    ['tenth', 'float', 'd', Math.fround(0.1)],
    ['either.bytes[0]', 'unsigned char', 'y', 1],
  ])('%s has the type %s and travels as %s', async (expression, type, valueType, value) => {
    expect(await rootOf(session, expression)).toMatchObject({ kind: 'scalar', type, valueType, value });
  });

  test('locals start with the arguments, and a static one is flagged', async () => {
    const { roots } = await walk(session, { scope: 'locals', maxDepth: 2 });
    const first = roots.slice(0, 5).map(({ name, flags }) => `${name} ${flags}`);
    expect(first).toEqual(['argument 16', 'by_reference 16', 'length 16', 'kept 32', 'both 0']);
  });

  test('a cycle of references ends in an alias, with pointers not followed', async () => {
    const outer = await rootOf(session, 'outer');
    expect(plain(outer).partner.holder.partner).toEqual({ alias: outer.children[1]!.id });
  });

  test('a pointer to an element is an alias of it, not of the array or member at the same address', async () => {
    const links = await rootOf(session, 'links', { followPointers: true });
    expect(plain(links)[0].next['*'].next['*'].next['*']).toEqual({ alias: links.children[0]!.id });
  });

  test('code is read without the breakpoints in it', async () => {
    await session.post('/console', { command: 'set breakpoint always-inserted on' });
    const code = () => plainOf(session, '*(unsigned char (*)[16])twice');
    const before = await code();
    await session.post('/breakpoints', { function: 'twice' });
    await session.post('/console', { command: 'echo' });
    expect(await code()).toEqual(before);
  });
});

describe('C', async () => {
  const session = await stoppedIn(server, 'walker/plain.c', 'end', {
    flags: [sourceOf('walker/elsewhere.c')],
  });

  test.each<[string, unknown]>([
    ['*message', { length: 5, text: 'hello' }],
    ['*samples', { count: 2, values: [] }],
    ['samples->values[0]@samples->count', [0, -7]],
    ['header', { magic: 0xcafebabe, delta: -2, ratio: 0.25 }],
    ['opaque', { '*': { unavailable: expect.stringContaining('incomplete') } }],
    [
      'matrix',
      [
        [0, 1, 2],
        [3, 4, 5],
      ],
    ],
    ['row', { '*': [3, 4, 5] }],
    ['yes', true],
    ['wide', 'äö'],
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression)).toEqual(expected);
  });
});

describe('optimised code', () => {
  const locals = async (session: Parameters<typeof walk>[0]) =>
    Object.fromEntries(
      (await walk(session, { scope: 'locals' })).roots.map((root) => [root.name, plain(root)]),
    );

  test('values in registers are exact and can be assigned', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await runTo(session, 'walker/optimised.cc', 'registers', { flags: ['-O2'] });
    expect(await locals(session)).toEqual({
      number: 7,
      ratio: 2.5,
      pair: { first: '3', second: '4' },
      text: 'view',
      small: { whole: 1, low: 9, high: -5 },
    });
    expect((await rootOf(session, 'pair')).children[1]!.address).toBe('0x0');
    await session.put('/variables', { expression: 'number', value: '8' });
    await session.put('/variables', { expression: 'small', path: [1], value: '3' });
    await session.exec('finish');
    await expect.poll(() => socket.output).toContain('number=8 low=3');
  });

  test('what is optimised out is unavailable, member by member', async () => {
    const session = await server.session();
    await runTo(session, 'walker/optimised.cc', 'lost', { flags: ['-O2'] });
    const gone = { unavailable: 'optimised out' };
    expect(await locals(session)).toMatchObject({ half: { first: '21', second: gone }, folded: 12 });
    await expect(
      session.put('/variables', { expression: 'half', path: [1], value: '1' }),
    ).rejects.toMatchObject({
      code: 'bad_value',
    });
  });
});
