import { describe, expect, test } from 'vitest';
import { serverForFile } from '../../../support/server.js';
import { plain, plainOf, rootOf, stoppedIn, type TreeNode, walk } from '../../../support/walks.js';

const server = await serverForFile();
const session = await stoppedIn(server, 'walker/walks.cc', 'ready', { args: ['200000'] });
const label = (node: TreeNode) => (node.kind === 'scalar' ? node.value : node.name);
const story = async (request: object) =>
  (await walk(session, { expression: 'shape', ...request })).nodes.map(label).join(' ');
const TRUNCATED = 1;

describe('orders', () => {
  test.each([
    ['pre', 'shape corner 1 2 3 points [0] 4 5 [1] 6 7'],
    ['post', '1 2 corner 3 4 5 [0] 6 7 [1] points shape'],
    ['in', '1 corner 2 shape 3 4 [0] 5 points 6 [1] 7'],
    ['level', 'shape corner 3 points 1 2 [0] [1] 4 5 6 7'],
  ])('%s', async (order, expected) => {
    expect(await story({ order })).toBe(expected);
    const only = (leaves: boolean) => expected.split(' ').filter((word) => /^\d/.test(word) === leaves);
    expect(await story({ order, visit: 'leaves' })).toBe(only(true).join(' '));
    expect(await story({ order, visit: 'nonLeaves' })).toBe(only(false).join(' '));
    expect(await plainOf(session, 'shape', { order })).toEqual(await plainOf(session, 'shape'));
  });

  test.each(['pre', 'post', 'in', 'level'])(
    '%s follows a chain of 200,000 links to its end',
    async (order) => {
      const request = { expression: 'chain', followPointers: true, maxNodes: 1e6, visit: 'leaves', order };
      const { nodes, status } = await session.post('/variables', { ...request, timeoutMs: 120_000 });
      expect(status).toBe('complete');
      const values = nodes.filter((node: TreeNode) => node.name === 'value');
      expect(values.reduce((sum: number, node: TreeNode) => sum + node.value, 0)).toBe(
        (200_000 * 200_001) / 2,
      );
    },
  );
});

describe('budgets', () => {
  test('maxDepth counts the starting node as 1, and a node that it cuts is flagged but no leaf', async () => {
    const { nodes, status, detail } = await walk(session, { expression: 'shape', maxDepth: 2 });
    expect(nodes.map((node) => [node.name, node.flags])).toEqual([
      ['shape', 0],
      ['corner', TRUNCATED],
      ['sides', 0],
      ['points', TRUNCATED],
    ]);
    expect([status, detail]).toEqual(['truncated', expect.stringContaining('maxDepth (2)')]);
    expect(await story({ maxDepth: 2, visit: 'leaves' })).toBe('3');
  });

  test('maxChildren is 1000 by default, and the true length still shows', async () => {
    const root = await rootOf(session, 'numbers');
    expect([root.value, root.flags, root.children.length]).toEqual(['2000', TRUNCATED, 1000]);
    expect(await rootOf(session, 'numbers', { maxChildren: 0 })).toMatchObject({
      flags: TRUNCATED,
      children: [],
    });
  });

  test.each(['pre', 'post', 'in', 'level'])(
    'maxNodes in %s order leaves a whole tree, flagged where cut',
    async (order) => {
      const whole = new Map(
        (await walk(session, { expression: 'shape', order })).nodes.map((node) => [node.id, node]),
      );
      for (let maxNodes = 1; maxNodes <= whole.size; maxNodes++) {
        const { nodes, status } = await walk(session, { expression: 'shape', order, maxNodes });
        expect(nodes.map((node) => node.id).sort((a, b) => a - b)).toEqual(
          Array.from({ length: maxNodes }, (_, at) => at + 1),
        );
        expect(status).toBe(maxNodes < whole.size ? 'truncated' : 'complete');
        for (const node of nodes) {
          expect(node.flags).toBe(node.children.length < whole.get(node.id)!.children.length ? TRUNCATED : 0);
        }
      }
    },
  );

  test('maxString never splits a character', async () => {
    expect(await rootOf(session, 'text', { maxString: 4 })).toMatchObject({ value: 'ün', flags: TRUNCATED });
    expect(await rootOf(session, 'text', { maxString: 9 })).toMatchObject({ value: 'ünïcode', flags: 0 });
    expect(await rootOf(session, 'buffer', { maxString: 2 })).toMatchObject({
      value: 'he',
      flags: TRUNCATED,
    });
    expect(await rootOf(session, 'pointer_text', { maxString: 2 })).toMatchObject({
      value: 'ol',
      flags: TRUNCATED,
    });
    expect(await rootOf(session, 'pointer_text', { maxString: 3 })).toMatchObject({ value: 'old', flags: 0 });
  });

  test('a walk that runs out of time before its first node still ends as truncated', async () => {
    const request = { expression: 'many', maxNodes: 4e6, maxChildren: 4e6, timeoutMs: 1 };
    expect(await walk(session, request)).toMatchObject({
      status: 'truncated',
      detail: expect.stringContaining('timeoutMs'),
    });
  });

  test('timeoutMs ends a walk as truncated, with the ancestors that post-order still owes', async () => {
    const expression = '*(char (*)[1000000000][1][1][0])many';
    const request = { expression, maxNodes: 5e7, maxChildren: 5e7, order: 'post', visit: 'nonLeaves' };
    // GDB may be too busy to start the walk in so short a time.
    await expect
      .poll(
        async () => {
          const { body } = await session.request('POST', '/variables', { ...request, timeoutMs: 100 });
          return [body.status, body.detail, body.nodes?.at(-1)?.flags, body.nodes?.at(-1)?.parent];
        },
        { timeout: 30_000 },
      )
      .toEqual(['truncated', expect.stringContaining('timeoutMs'), TRUNCATED, 0]);
  });
});

describe('the starting node', () => {
  test('path leads through members, entries and pointers', async () => {
    expect(await rootOf(session, 'shape', { path: [2, 1] })).toMatchObject({ id: 1, parent: 0, name: '[1]' });
    expect(await plainOf(session, 'names', { path: [1, 1] })).toBe('two');
    expect((await rootOf(session, 'chain', { path: [0, 0, 0, 1] })).value).toBe(2);
  });

  test('offset pages through its children only', async () => {
    const page = await rootOf(session, 'numbers', { offset: 1998 });
    expect([page.flags, page.children.map(({ name }) => name)]).toEqual([0, ['[1998]', '[1999]']]);
    expect(await plainOf(session, 'shape', { offset: 2 })).toEqual({
      points: [
        { x: 4, y: 5 },
        { x: 6, y: 7 },
      ],
    });
    expect(await plainOf(session, 'longs', { offset: 2 })).toEqual(['6']);
    expect(await plainOf(session, 'numbers', { offset: 5000 })).toEqual([]);
  });

  test('a pointer is a leaf unless it is followed', async () => {
    expect(await walk(session, { expression: 'chain' })).toMatchObject({
      status: 'complete',
      nodes: [{ flags: 0 }],
    });
  });

  test('raw shows the true fields', async () => {
    const { nodes } = await walk(session, { expression: 'numbers', raw: true });
    expect(nodes.map(({ name }) => name)).toEqual(expect.arrayContaining(['_M_start', '_M_finish']));
  });
});

describe('pack', () => {
  test.each([
    ['floats', 'ad', [0.5, -2]],
    ['longs', 'ax', ['-1', '5', '6']],
    ['small', 'an', [-1, 1]],
    ['{1, 2}', 'ai', [1, 2]],
  ])('%s is one node of type %s', async (expression, valueType, value) => {
    const { nodes, status } = await walk(session, { expression, pack: true });
    expect(nodes).toMatchObject([{ kind: 'array', valueType, value, flags: 0 }]);
    expect(status).toBe('complete');
  });

  test('obeys offset and maxChildren, and leaves other arrays alone', async () => {
    const packed = await rootOf(session, 'numbers', { pack: true, offset: 10, maxChildren: 2 });
    expect(packed).toMatchObject({ value: [10, 11], flags: TRUNCATED });
    expect((await rootOf(session, 'many', { pack: true, maxChildren: 3e6 })).value).toHaveLength(3e6);
    expect(plain(await rootOf(session, 'bits', { pack: true }))).toEqual([true, false]);
    expect(await story({ pack: true })).toBe(await story({}));
  });
});

test.each([
  [{}, 400, 'invalid_request', /expression/],
  [{ expression: 'shape', scope: 'locals' }, 400, 'invalid_request', /not expression and scope/],
  [{ expression: 'shape', maxDepth: 0 }, 400, 'invalid_request', /maxDepth/],
  [{ expression: 'shape', maxNodes: 2e9 }, 422, 'over_limit', /maxWalkNodes/],
  [{ expression: 'shape', maxChildren: 2e9 }, 422, 'over_limit', /maxWalkNodes/],
  [{ expression: 'shape', maxString: 2e9 }, 422, 'over_limit', /maxWalkString/],
  [{ expression: 'shape', timeoutMs: 2e9 }, 422, 'over_limit', /maxWalkTimeoutMs/],
  [{ expression: 'nothing' }, 422, 'bad_expression', /No symbol "nothing"/],
  [{ expression: 'shape\n-gdb-exit' }, 422, 'bad_expression', /gdb/],
  [{ expression: 'shape', threadId: 77 }, 404, 'thread_not_found', /77/],
  [{ scope: 'locals', frame: 77 }, 404, 'frame_not_found', /77/],
  [{ expression: 'shape', path: [0, 2] }, 422, 'bad_path', /"corner" has 2 children/],
  [{ scope: 'locals', path: [77] }, 422, 'bad_path', /77/],
  [{ expression: 'shape', to: 'nobody' }, 404, 'subscriber_not_found', /nobody/],
])('%j is refused with %i %s', async (request, status, code, detail) => {
  for (const path of ['/walks', '/variables']) {
    const { body } = await session.request('POST', path, request);
    expect(body).toMatchObject({ status, code, detail: expect.stringMatching(detail) });
  }
  expect(await plainOf(session, 'shape.sides')).toBe(3);
});
