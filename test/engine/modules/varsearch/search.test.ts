import { describe, expect, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { serverForFile } from '../../../support/server.js';
import { rootOf, runTo, stoppedIn, walk } from '../../../support/walks.js';
import { expectLabelsToWalk, labelsOf } from './labels.js';

const server = await serverForFile();
const session = await stoppedIn(server, 'search/shop.cc', 'before');
const WHOLE = { maxChildren: 1e6, maxNodes: 1e6 };

function search(request: object): Promise<Json> {
  return session.post('/searches', request);
}

async function found(request: object): Promise<string[]> {
  return labelsOf(await search(request));
}

describe('criteria', () => {
  test('one planted value is found past every default budget of a walk, with its label and path', async () => {
    const result = await search({ expression: 'book', value: '424242' });
    expect(result).toMatchObject({
      status: 'complete',
      matches: 1,
      items: [{ label: 'book[21].lots[1]', path: [7, 1, 3, 1], node: { name: '[1]', value: 424242 } }],
    });
    const { nodes } = await walk(session, { expression: 'book', ...WHOLE });
    expect(result.searched).toBe(nodes.length);
    expect(nodes[result.items[0].node.id - 1]).toMatchObject(result.items[0].node);
    expect(await found({ expression: 'book', value: 'lee' })).toEqual(['book[4500].owner']);
  });

  test.each([
    ['Lost', 'book', ['book[21].state']],
    ['State::Paid', 'book', ['book[4500].state']],
    ['-2.0', 'book', ['book[4500].price']],
    ['0x67932', 'book', ['book[21].lots[1]']],
    ['18446744073709551615', 'kinds', ['kinds.top']],
    ['18446744073709551614', 'kinds', []],
    ['0.1', 'kinds', ['kinds.tenth']],
    ['nan', 'kinds', ['kinds.nan']],
    ['caf', 'kinds', ['kinds.latin1']],
    ['0x10', 'kinds', ['kinds.wild']],
    ['true', 'kinds', ['kinds.bits.#0']],
  ])('the value %s', async (value, expression, labels) => {
    expect(await found({ expression, value })).toEqual(labels);
  });

  test('names and types are patterns, and all criteria must hold', async () => {
    expect(await found({ expression: 'kinds', name: 'by*e' })).toEqual(['kinds.byName', 'kinds.byState']);
    expect(await found({ expression: 'kinds', type: 'std::optional<*', name: 's*' })).toEqual(['kinds.some']);
    expect(await found({ expression: 'numbers', name: '[9*]', value: '0' })).toHaveLength(5);
    expect(await found({ expression: 'book', name: 'id', value: '21' })).toEqual(['book[21].id']);
    expect(await found({ expression: 'kinds', name: `${'*a'.repeat(2000)}b` })).toEqual([]);
    await expect(search({ expression: 'book' })).rejects.toMatchObject({ code: 'invalid_request' });
    await expect(search({ expression: 'bok', name: '*' })).rejects.toMatchObject({ code: 'bad_expression' });
  });

  test.each([false, true])(
    'it meets the nodes that a walk does; followPointers %s',
    async (followPointers) => {
      const { nodes } = await walk(session, { scope: 'globals', followPointers, ...WHOLE });
      const { searched, matches } = await search({
        scope: 'globals',
        followPointers,
        name: 'id',
        maxMatches: 0,
      });
      expect([searched, matches]).toEqual([nodes.length, nodes.filter(({ name }) => name === 'id').length]);
    },
  );
});

describe('where', () => {
  test.each([
    [{ expression: 'book', type: 'Order', where: 'price < 0 && owner == "kim"' }, ['book[21]']],
    [{ expression: 'book', where: 'state != State::Open' }, ['book[21]', 'book[4500]']],
    [{ expression: 'book', where: 'lots.size() == 2 && lots[1] > 1000' }, ['book[21]']],
    [{ expression: 'book', type: 'int', where: 'value > 7' }, ['book[21].lots[1]']],
    [{ expression: 'book', name: 'price', where: 'value < -1' }, ['book[4500].price']],
    [{ expression: 'shapes', followPointers: true, where: 'id == 20' }, ['*shapes[20]']],
    [{ expression: 'shapes', followPointers: true, where: 'r == 1' }, ['*shapes[10]']],
  ])('%j', async (request, labels) => {
    expect(await found(request)).toEqual(labels);
  });

  test('one that fails for some nodes counts them', async () => {
    const result = await search({ expression: 'twins', followPointers: true, where: 'next->id == 2' });
    expect(result).toMatchObject({ undecided: 1, items: [{ label: '*twins->next' }] });
  });

  test.each(['prize < 0', 'price <', 'price = 5', 'order(1).id'])('%s is refused', async (where) => {
    await expect(search({ expression: 'book', where })).rejects.toMatchObject({ code: 'bad_expression' });
  });

  test.each([
    [{ expression: 'book', where: 'price < 0' }, 2000, [7, 1500]],
    [{ expression: 'numbers', where: 'value == 1', maxChildren: 4 }, 4, [1, 3]],
    [{ expression: 'kinds', path: [6], where: 'y == 4' }, 2, [1]],
    [{ expression: 'shapes', where: 'id >= 0' }, 2, [0, 1]],
  ])('picks rows: %j', async (request, searched, positions) => {
    expect(await session.post('/searches/rows', request)).toMatchObject({ searched, positions });
  });
});

describe('labels', () => {
  test.each([false, true])('that of every node walks to it, and so does its path; raw %s', async (raw) => {
    const roots = { expressions: ['kinds', 'shapes', '*twins', 'queue[1]'], raw };
    const { items } = await search({ ...roots, name: '*', followPointers: true, maxDepth: 8 });
    await expectLabelsToWalk(session, items, { raw });
    for (const { path, node } of items.filter((_: Json, at: number) => at % 40 === 0)) {
      const { roots: reached } = await walk(session, { ...roots, path, maxDepth: 1 });
      expect(reached).toMatchObject([{ address: node.address, name: node.name }]);
    }
  });

  test('they read as the program would write them', async () => {
    expect(await found({ expressions: ['kinds', 'shapes'], name: '*', followPointers: true })).toEqual(
      expect.arrayContaining([
        'kinds.byName["elm"]',
        'kinds.byName["a \\"b\\" [c]"]',
        'kinds.byState[Paid]',
        'kinds.child.only',
        'kinds.child.half',
        'kinds.list[1].y',
        '(*kinds.boxed)[1]',
        'kinds.grid[1][0]',
        '*kinds.cell',
        'shapes[10]->r',
        'shapes[20]->id',
        'kinds.byPoint.#0.key.x',
        'kinds.repeated[1]',
        'kinds.repeated.#1.value',
      ]),
    );
  });

  test('one far down a linked list starts from an address, and its path is whole', async () => {
    const { items } = await search({ expression: 'chain', followPointers: true, name: 'id', value: '2999' });
    expect(items[0].label).toMatch(/^\(\(Link \*\)0x[0-9a-f]+\)->id$/);
    expect(items[0].path).toHaveLength(6000);
    expect(await rootOf(session, 'chain', { path: items[0].path })).toMatchObject({ value: '2999' });
    const unnamed = await search({ expression: 'hidden', followPointers: true, name: 'id' });
    await expectLabelsToWalk(session, [...items, ...unnamed.items]);
  });

  test('members that follow a link are found on the way back up a long list', async () => {
    const { items } = await search({
      expression: 'chain',
      followPointers: true,
      name: 'last',
      value: '1500',
    });
    expect(await rootOf(session, 'chain', { path: items[0].path })).toMatchObject({
      name: 'last',
      value: '1500',
    });
    await expectLabelsToWalk(session, items);
  });

  test('a variable that another hides gets one that reaches it', async () => {
    for (const scope of ['locals', 'globals']) {
      await expectLabelsToWalk(session, (await search({ scope, name: 'masked' })).items);
    }
  });

  test('a search below a path labels from the root', async () => {
    const { items } = await search({ expression: 'book', path: [7, 1], name: 'owner' });
    expect(items).toMatchObject([{ label: 'book[21].owner', path: [7, 1, 2] }]);
    await expect(search({ expression: 'book', path: [7, 2], name: '*' })).rejects.toMatchObject({
      code: 'bad_path',
    });
  });

  test('one can be assigned to, and one that leads nowhere is refused', async () => {
    await session.put('/variables', { expression: 'kinds.repeated.#1.value', value: '13' });
    expect(await rootOf(session, 'kinds.repeated', { path: [1, 1] })).toMatchObject({ value: 13 });
    for (const expression of [
      'book[22]',
      'kinds.list[2]',
      'kinds.#99',
      'kinds.none.value',
      'book[21].#1.x',
    ]) {
      await expect(rootOf(session, expression)).rejects.toMatchObject({ code: 'bad_expression' });
    }
  });

  test('in Rust too', async () => {
    const rust = await server.session();
    await runTo(rust, 'search/shelves.rs', 'ready');
    const { items } = await rust.post('/searches', { scope: 'locals', followPointers: true, name: '*' });
    await expectLabelsToWalk(rust, items);
    expect(labelsOf({ items })).toContain('stock["elm"].counts[1]');
  });
});

describe('what it did not cover', () => {
  test.each([
    [{ maxNodes: 50 }, 'maxNodes (50)'],
    [{ maxDepth: 3 }, 'maxDepth (3)'],
    [{ maxChildren: 5 }, 'maxChildren (5)'],
    [{ maxString: 2 }, 'maxString (2)'],
  ])('%j', async (budget, cause) => {
    const result = await search({ expression: 'book', value: 'lee', ...budget });
    expect(result).toMatchObject({ status: 'truncated', detail: expect.stringContaining(cause), matches: 0 });
  });

  test('matches past maxMatches are counted, and said to be left out', async () => {
    const result = await search({ expression: 'book', type: 'Order', maxMatches: 2 });
    expect(result).toMatchObject({
      status: 'truncated',
      matches: 2000,
      detail: expect.stringContaining('maxMatches'),
    });
    expect(labelsOf(result)).toEqual(['book[0]', 'book[3]']);
  });

  test('pointers that were not followed, and memory that could not be read', async () => {
    expect(await search({ expression: 'kinds', value: '10' })).toMatchObject({
      unfollowed: 4,
      unreadable: 0,
    });
    const followed = await search({ expression: 'kinds', value: '10', followPointers: true });
    expect(followed).toMatchObject({ unfollowed: 0, unreadable: 1 });
    expect(labelsOf(followed)).toContain('**kinds.twice');
  });
});

describe('a long search', () => {
  const endless = { expressions: Array(1000).fill('book'), value: 'kim', maxMatches: 1 };

  test('reports progress, and when cancelled answers with what it has found', async () => {
    const socket = await session.connect();
    const answer = search({ ...endless, id: 'slow' });
    expect(
      await socket.next('search.progress', ({ matches, searched }) => matches > 0 && searched > 0),
    ).toMatchObject({
      search: 'slow',
      roots: 1000,
    });
    await expect(search({ ...endless, id: 'slow' })).rejects.toMatchObject({ code: 'search_exists' });
    await session.delete('/searches/slow');
    expect(await answer).toMatchObject({ status: 'cancelled', items: [{ label: 'book[21].owner' }] });
    await expect(session.delete('/searches/slow')).rejects.toMatchObject({ code: 'search_not_found' });
  });

  test('ends at its timeoutMs', async () => {
    const result = await search({ ...endless, timeoutMs: 50 });
    expect(result).toMatchObject({ status: 'truncated', detail: expect.stringContaining('timeoutMs') });
  });
});

test('a viewer may search the locals, without where', async () => {
  const viewer = session.as((await session.post('/shares', {})).token);
  expect(labelsOf(await viewer.post('/searches', { scope: 'locals', value: '32' }))).toEqual(['spot.y']);
  for (const request of [
    { scope: 'locals', where: 'x > 0' },
    { scope: 'locals', name: 'x', allowCalls: true },
    { scope: 'globals', name: 'x' },
    { expression: 'book', name: 'x' },
  ]) {
    await expect(viewer.post('/searches', request)).rejects.toMatchObject({ code: 'forbidden' });
  }
  await expect(viewer.post('/snapshots', { scope: 'locals' })).rejects.toMatchObject({ code: 'forbidden' });
});

test('it needs no walker', async () => {
  await session.delete('/dynmods/varlistwalker');
  await session.delete('/dynmods/varwalker');
  expect(await found({ expression: 'book', value: 'kim' })).toEqual(['book[21].owner']);
  await session.put('/dynmods/varlistwalker');
});
