import { describe, expect, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { serverForFile, serverForTest } from '../../../support/server.js';
import { runTo, stoppedIn, walk } from '../../../support/walks.js';
import { expectLabelsToWalk, labelsOf } from '../varsearch/labels.js';

const SOURCE = 'search/shop.cc';
const server = await serverForFile();
const session = await stoppedIn(server, SOURCE, 'before');

const ROOTS = ['book', 'queue', 'numbers', 'tags', 'shapes', 'chain', 'twins', 'kinds'];
const before: Record<string, Json> = {};
for (const expression of ROOTS) {
  before[expression] = await session.post('/snapshots', { expression, followPointers: true });
}
before.cursor = await session.post('/snapshots', { expressions: ['twins', 'current'], followPointers: true });
before.cut = await session.post('/snapshots', { expression: 'book', maxChildren: 50 });
before.locals = await session.post('/snapshots', { scope: 'locals' });
const unchanged = await session.get(`/snapshots/${before.kinds.id}/changes`);
const walked = await walk(session, { expression: 'book', maxChildren: 1e6 });
await session.breakAt(SOURCE, 'after');
await session.exec('continue');

function changes(name: string, query: Record<string, unknown> = {}): Promise<Json> {
  return session.get(`/snapshots/${before[name].id}/changes`, query);
}

function summary({ items }: Json): string[] {
  return items.map(({ change, label }: Json) => `${change} ${label}`);
}

test('a snapshot holds the whole structure, in at most 40 bytes a node besides text', () => {
  const { nodes, status, bytes, textBytes } = before.book;
  expect([status, nodes]).toEqual(['complete', walked.nodes.length]);
  expect((bytes - textBytes) / nodes).toBeLessThan(40);
});

describe('changes', () => {
  test('there are none at the same stop, NaN and unreadable memory included', () => {
    expect(unchanged).toEqual({ status: 'complete', changes: 0, items: [] });
  });

  test('a map matches by key', async () => {
    expect(await changes('book')).toMatchObject({
      status: 'complete',
      changes: 3,
      items: [
        { change: 'removed', label: 'book[300]', path: [100, 1], parentPath: [], before: { type: 'Order' } },
        {
          change: 'changed',
          label: 'book[21].owner',
          path: [7, 1, 2],
          before: { value: 'kim' },
          after: { value: 'kimberly' },
        },
        { change: 'added', label: 'book[22]', path: [8, 1], after: { type: 'Order' } },
      ],
    });
  });

  test.each([
    ['numbers', ['added numbers[50]']],
    ['queue', ['added queue[20]', 'changed queue[21].price']],
    ['tags', [expect.stringMatching(/^added tags\[\d+\]$/)]],
    ['shapes', ['changed *shapes[20]']],
    ['chain', ['added *chain->next->next']],
    ['twins', ['added *twins->next->next->next']],
    ['cursor', ['added *twins->next->next->next', 'changed current']],
    ['kinds', ['changed kinds.child.#0.x', 'added kinds.none.value', 'added *kinds.null']],
  ])('of %s', async (name, expected) => {
    const result = await changes(name);
    expect(summary(result)).toEqual(expected);
    await expectLabelsToWalk(
      session,
      result.items.map(({ label, after }: Json) => ({ label, node: after })),
    );
  });

  test('locals that have left their scope are removed', async () => {
    expect(summary(await changes('locals'))).toEqual(
      expect.arrayContaining(['removed spot', 'removed masked']),
    );
  });

  test('what a budget cut off is neither added nor removed, and the status says so', async () => {
    const result = await changes('cut');
    expect(result).toMatchObject({
      status: 'truncated',
      detail: expect.stringContaining('maxChildren (50)'),
    });
    expect(summary(result)).toEqual(['changed book[21].owner']);
    expect(await changes('book', { maxChanges: 1 })).toMatchObject({
      status: 'truncated',
      changes: 3,
      items: [{}],
    });
  });

  test('against another snapshot, in either direction', async () => {
    const { id } = await session.post('/snapshots', { expression: 'numbers' });
    expect(await changes('numbers', { to: id })).toEqual(await changes('numbers'));
    const back = await session.get(`/snapshots/${id}/changes`, { to: before.numbers.id });
    expect(summary(back)).toEqual(['removed numbers[50]']);
    await session.delete(`/snapshots/${id}`);
    await expect(changes('numbers', { to: id })).rejects.toMatchObject({ code: 'snapshot_not_found' });
  });
});

describe('plain JSON', () => {
  const exported = (name: string) => session.get(`/snapshots/${before[name].id}/export`, { format: 'json' });

  test('reads as the source does', async () => {
    expect((await exported('book'))[21]).toEqual({
      id: 21,
      price: -1,
      owner: 'kim',
      lots: [7, 424242],
      state: 'Lost',
    });
    expect(await exported('shapes')).toEqual({ 10: { id: 0, r: 1 }, 20: { id: 20, w: 2 } });
    expect(await exported('kinds')).toEqual({
      child: { 'x#2': 1, only: 2, x: 3, whole: 4, half: 4, low: 0, high: 0 },
      byName: { elm: 5, 'a "b" [c]': 6, 'line\n': 7, ёлка: 8 },
      byState: { Paid: 1 },
      byPoint: [{ key: { x: 1, y: 2 }, value: 3 }],
      repeated: [
        { key: 1, value: 10 },
        { key: 1, value: 11 },
        { key: 2, value: 12 },
      ],
      set: [1, 7],
      list: [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
      deque: [8, 9],
      bits: [true, false],
      some: { x: 5, y: 6 },
      none: null,
      either: 'right',
      tuple: [1, 2.5],
      boxed: [4, 5],
      grid: [
        [1, 2],
        [3, 4],
      ],
      cell: 9,
      twice: 10,
      top: '18446744073709551615',
      tenth: Math.fround(0.1),
      nan: 'NaN',
      latin1: { $bytes: [99, 97, 102, 0xe9] },
      wild: { $error: expect.stringContaining('0x10') },
      null: null,
    });
  });

  test('names what is shared, and what is cut', async () => {
    const { twins, current } = await exported('cursor');
    expect([twins.next.previous, current]).toEqual([{ $ref: '*twins' }, { $ref: '*twins->next' }]);
    expect(await exported('cut')).toMatchObject({ $truncated: true });
  });
});

test('snapshots outlive the run, and compare with the next', async () => {
  await session.exec('continue');
  await expect(changes('queue')).rejects.toMatchObject({ code: 'wrong_state' });
  expect((await session.get('/snapshots')).items).toEqual(Object.values(before));
  await runTo(session, SOURCE, 'before', { args: ['5'] });
  expect(labelsOf(await changes('queue'))).toEqual(['queue[3].price']);
  expect((await changes('chain')).items).toEqual([]);
});

test('past the memory limit a snapshot is refused by name, and those that are kept still work', async () => {
  const small = await (await serverForTest({ maxSnapshotMb: 1 })).session();
  await runTo(small, SOURCE, 'before');
  const kept = await small.post('/snapshots', { expression: 'book' });
  await expect(small.post('/snapshots', { expression: 'book' })).rejects.toMatchObject({
    code: 'limit_reached',
    detail: expect.stringContaining('maxSnapshotMb'),
  });
  expect((await small.get('/snapshots')).items).toEqual([kept]);
  expect(await small.get(`/snapshots/${kept.id}/changes`)).toMatchObject({ status: 'complete', changes: 0 });
  await small.delete(`/snapshots/${kept.id}`);
  expect(await small.post('/snapshots', { expression: 'book' })).toMatchObject({ nodes: kept.nodes });
});
