import { describe, expect, test } from 'vitest';
import { sourceOf } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, walk } from '../../../../support/walks.js';

const server = await serverForFile({ printers: [sourceOf('walker/computed.py')] });
const needsCalls = { code: 'bad_expression', detail: expect.stringContaining('allowCalls') };

describe.each(['-O0', '-O2'])('built with %s', async (level) => {
  const session = await stoppedIn(server, 'walker/computed.c', 'look', { flags: ['-g3', level] });
  const state = async () => [
    await session.get('/registers'),
    (
      await walk(session, { expressions: ['valve', 'tickets', 'a', 'p', 'count', 'range'], raw: true })
    ).roots.map(plain),
  ];

  test.each<[string, unknown]>([
    ['s + 6', 'world'],
    ['p + 2', { '*': 30 }],
    ['THIRD', { '*': 30 }],
    ['count ? p + 1 : p', { '*': 20 }],
    ['(short *)(p + 3)', { '*': 40 }],
    ['range.end - 1', { '*': 30 }],
    ['(struct task *)((char *)head.next - 8)', { '*': { id: 7, link: { next: '0x0' } } }],
    ['z', { real: 1.5, imag: 2 }],
    ['z * 2', { real: 3, imag: 4 }],
    ['(__int128)-count', '-5'],
    ['mode', ['Fast', '1']],
    ['IS_SHUT', 1],
    ['$_streq(s, "a = b++")', 0],
    ['$run("count")', 5],
  ])('%s', async (expression, expected) => {
    expect(await plainOf(session, expression, { raw: true })).toEqual(expected);
  });

  test("a printer's pointer arithmetic is followed, and not assigned to", async () => {
    expect(await plainOf(session, 'range')).toEqual({ second: { '*': 20 } });
    const request = { expression: 'range', path: [0], value: '0' };
    await expect(session.put('/variables', request)).rejects.toMatchObject({ code: 'bad_value' });
  });

  test.each(['p + 2', 'p + 0', 'range.end - 3', '(char *)(p + 0)', 'count ? p + 0 : p', 'THIRD'])(
    '%s has no address and cannot be assigned to',
    async (expression) => {
      const before = await state();
      expect((await rootOf(session, expression)).address).toBe('0x0');
      await expect(session.put('/variables', { expression, value: '0' })).rejects.toMatchObject({
        code: 'bad_value',
      });
      expect(await state()).toEqual(before);
    },
  );

  test('what a computed pointer points at can be assigned to', async () => {
    await session.put('/variables', { expression: 'p + 2', path: [0], value: '99' });
    expect(await plainOf(session, 'a')).toEqual([10, 20, 99, 40]);
  });

  test.each([
    'VALVE_OPEN',
    'NEXT_TICKET',
    'STEP',
    'CLEAR',
    'SKIP',
    '1 +\n(CLEAR)',
    '$new = CLEAR',
    '$run("CLEAR")',
    '$_shell()',
    '$_varwalk_hit(1)',
  ])('%j is refused without allowCalls, and changes nothing', async (expression) => {
    const before = await state();
    await expect(rootOf(session, expression)).rejects.toMatchObject(needsCalls);
    const assignment = session.put('/variables', { expression: 'tickets', value: expression });
    await expect(assignment).rejects.toMatchObject({ detail: needsCalls.detail });
    expect(await state()).toEqual(before);
    expect(await session.evaluate('$ran')).toBe('void');
  });

  test('a printer cannot change a register', async () => {
    const before = await state();
    expect(await rootOf(session, 'task', { notes: true })).toMatchObject({ note: needsCalls.detail });
    expect(await state()).toEqual(before);
  });

  test("arithmetic on 128 bits gives the value or GDB's reason", async () => {
    const [doubled] = (await walk(session, { expressions: ['wide * 2'] })).roots;
    expect(doubled!.value).toMatch(new RegExp(`^${2n ** 71n}$|more than 8 bytes`));
  });

  test('a large character array is flagged if anything lies beyond the budget', async () => {
    const { roots } = await walk(session, { expressions: ['sparse', 'roomy'], maxString: 2 });
    expect(roots.map(({ value, flags }) => [value, flags])).toEqual([
      [[97, 0], 1],
      ['a', 0],
    ]);
  });

  test('locals hold a folded enum, and no label', async () => {
    const { roots } = await walk(session, { scope: 'locals', maxDepth: 1 });
    expect(roots.map(({ name }) => name)).toEqual(['p', 's', 'count', 'mode']);
  });

  test('the variable of an inlined function is listed once', async () => {
    await session.breakAt('walker/computed.c', 'inlined');
    await session.exec('continue');
    const { roots } = await walk(session, { scope: 'locals' });
    expect(roots.map((root) => [root.name, root.flags])).toEqual([
      ['n', 16],
      ['twice', 0],
    ]);
    expect(roots[1]!.value).toBe(4);
  });
});
