import { afterAll, describe, expect, test } from 'vitest';
import { NodeFlag } from '../../../src/models/index.js';
import { serverForFile } from '../../support/server.js';
import { plain, plainOf, rootOf, runTo, walk, walkOver } from '../../support/walks.js';
import { ENGINES, sessionOn } from './engines.js';

const server = await serverForFile();
const frame = 1;

describe.each(ENGINES)('$label', async (engine) => {
  const looking = await sessionOn(server, engine, true);
  afterAll(() => looking.delete());
  await runTo(looking, 'values.cc');

  test.each([
    ['top', 't', '18446744073709551615'],
    ['bottom', 'x', '-9223372036854775808'],
    ['byte', 'y', 254],
    ['greeting', 's', 'grüß 世界'],
    ['latin1', 'ay', [99, 97, 102, 233]],
    ['mode', '(sx)', ['Off', '-1']],
    ['bits.delta', 'i', -3],
    ['tagged.real', 'd', 42 * 2 ** -149],
    ['byte + 2', 'i', 256],
  ])('%s is exact', async (expression, valueType, value) => {
    expect(await rootOf(looking, expression, { frame })).toMatchObject({
      name: expression,
      valueType,
      value,
    });
  });

  test.each([
    ['derived', { 'Base<unsigned char>': { inherited: 7 }, own: 8 }],
    ['bits', { on: true, delta: -3, wide: 70000 }],
    ['tagged', { tag: 1, '': { whole: 42 } }],
    ['a', { n: 1, next: { '*': { n: 2, next: { '*': { alias: 1 } } } } }],
    ['wild', { '*': { error: expect.stringContaining('0x10') } }],
    ['shape', { '*': { radius: 2.5 } }],
    [
      'index',
      [
        ['even', [2]],
        ['odd', [1, 3]],
      ],
    ],
    ['unbuilt', { error: expect.any(String) }],
  ])('%s has its shape', async (expression, expected) => {
    expect(await plainOf(looking, expression, { frame })).toMatchObject(expected);
  });

  test('standard containers hold their elements', async () => {
    const session = await sessionOn(server, engine);
    await runTo(session, 'dap/containers.cc', 'ready');
    const { roots } = await walk(session, { scope: 'locals' });
    const found = Object.fromEntries(roots.map((root) => [root.name, plain(root)]));
    const many = Array.from({ length: 300 }, (_, n) => n);
    expect({ ...found, hashed: found.hashed.sort((a: number, b: number) => a - b) }).toEqual({
      array: [4, 5],
      deque: many,
      list: many,
      forward: many,
      set: many,
      hashed: many,
      table: [['key', 0.5]],
      wide: 'weit 世界',
      padded: { low: 1, high: 2 },
    });
    const page = await walk(session, { expression: 'set', offset: 298 });
    expect(plain(page.roots[0]!)).toEqual([298, 299]);
  });

  test('locals hold both of a shadowed pair, and pointers are followed only on request', async () => {
    const { roots, status } = await walk(looking, { scope: 'locals', frame });
    const named = (name: string) => roots.filter((root) => root.name === name);
    expect(status).toBe('complete');
    expect(
      named('x')
        .map(({ value, flags }) => [value, flags])
        .sort(),
    ).toEqual([
      [1, NodeFlag.shadowed],
      [2, 0],
    ]);
    expect(named('a')[0]?.children[1]).toMatchObject({
      kind: 'pointer',
      value: named('b')[0]?.address,
      children: [],
    });
    expect(named('derived')[0]?.children[0]?.flags).toBe(NodeFlag.base);
  });

  test('orders, paths, budgets, raw and pack mean the same', async () => {
    const names = async (more: object) =>
      (await walk(looking, { expression: 'derived', frame, ...more })).nodes
        .map(({ name }) => name[0])
        .join('');
    expect(await Promise.all(['pre', 'post', 'level'].map((order) => names({ order })))).toEqual([
      'dBio',
      'iBod',
      'dBoi',
    ]);
    const odd = { expression: 'index', frame, path: [1, 1] };
    expect(plain((await walk(looking, { ...odd, offset: 1 })).roots[0]!)).toEqual([3]);
    expect((await walk(looking, { ...odd, pack: true })).nodes).toMatchObject([
      { valueType: 'ai', value: [1, 3] },
    ]);
    expect((await walk(looking, { ...odd, maxChildren: 1 })).status).toBe('truncated');
    expect(await rootOf(looking, 'greeting', { frame, maxString: 2 })).toMatchObject({
      value: 'gr',
      flags: NodeFlag.truncated,
    });
    expect((await rootOf(looking, 'greeting', { frame, raw: true })).kind).toBe('struct');
    expect((await rootOf(looking, 'index', { frame, raw: true })).kind).toBe('struct');
  });

  test('a bad root is an error alone, and a node in a list', async () => {
    await expect(walk(looking, { expression: 'nothing' })).rejects.toMatchObject({ code: 'bad_expression' });
    await expect(walk(looking, { scope: 'locals', frame: 99 })).rejects.toMatchObject({
      code: 'frame_not_found',
    });
    const { roots } = await walk(looking, { expressions: ['nothing', 'byte'], frame });
    expect(roots).toMatchObject([{ kind: 'error' }, { value: 254 }]);
  });

  test.each(['json', 'gvariant'] as const)('a walk comes as %s events', async (encoding) => {
    const socket = await looking.connect(encoding);
    const { done, rows } = await walkOver(looking, socket, { expressions: ['index', 'byte'], frame });
    expect(done).toMatchObject({ status: 'complete', nodes: 11 });
    expect(rows).toHaveLength(11);
    expect(socket.all('walk.variable')).toHaveLength(2);
  });

  test('a walk calls and assigns only with allowCalls, and a viewer chooses no expression', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('steps.cc', 'call');
    for (const expression of ['twice(4)', 'total = 1', 'total++', 'point.x <<= 1']) {
      await expect(walk(session, { expression })).rejects.toMatchObject({ code: 'bad_expression' });
    }
    expect((await walk(session, { expressions: ['total', 'point.x == 3'] })).roots.map(plain)).toEqual([
      0,
      true,
    ]);
    expect(await plainOf(session, 'twice(4)', { allowCalls: true })).toBe(8);
    expect((await walk(session, { scope: 'globals' })).roots).toContainEqual(
      expect.objectContaining({ name: 'total' }),
    );

    const viewer = session.as((await session.post('/shares', {})).token);
    expect((await walk(viewer, { scope: 'locals' })).roots.map(({ name }) => name)).toContain('point');
    await expect(walk(viewer, { expressions: ['point'] })).rejects.toMatchObject({ code: 'forbidden' });
  });

  test('an assignment reaches the program, and the next stop flags what has changed', async () => {
    const session = await sessionOn(server, engine);
    await session.stopAt('steps.cc', 'call');
    const assign = (value: string) => session.put('/variables', { expression: 'point', path: [0], value });
    expect(await assign('point.y - 9')).toMatchObject({ name: 'x', value: -5 });
    await expect(assign('nothing')).rejects.toMatchObject({ code: 'bad_value' });
    await session.put('/variables', { expression: 'doubled', value: '0' });
    await walk(session, { expressions: ['doubled', 'point.y'] });
    await session.exec('next');
    expect((await walk(session, { expressions: ['doubled', 'point.y'] })).roots).toMatchObject([
      { value: -10, flags: NodeFlag.changed },
      { value: 4, flags: 0 },
    ]);
  });

  test.each([
    ['bits', [1], '-7', { on: true, delta: -7, wide: 70000 }],
    ['top', [], 'top - 1', '18446744073709551614'],
    ['mode', [], 'Mode::On', ['On', '3']],
    ['shape', [0, -1], '0.25', { '*': { radius: 0.25 } }],
  ])('assigning in %s changes just that', async (expression, steps, value, expected) => {
    const session = await sessionOn(server, engine);
    await runTo(session, 'values.cc');
    // Engines differ in whether they list a base with no fields, so -1 stands for the last member.
    const members = (await rootOf(session, expression, { frame, followPointers: true })).children[0]
      ?.children;
    const path = steps.map((step) => (step < 0 ? members!.length - 1 : step));
    await session.put('/variables', { expression, frame, path, value });
    expect({ is: await plainOf(session, expression, { frame }) }).toMatchObject({ is: expected });
  });

  test('a walk ends cancelled when the program resumes', async () => {
    const session = await sessionOn(server, engine);
    const socket = await session.connect('gvariant');
    await runTo(session, 'dap/endless.c', 'ready');
    await session.post('/walks', {
      expression: '*block',
      maxChildren: 5e7,
      maxNodes: 5e7,
      timeoutMs: 600_000,
    });
    await socket.next('walk.nodes');
    await session.exec('continue');
    expect(await socket.next('walk.done')).toMatchObject({ status: 'cancelled' });
  });
});
