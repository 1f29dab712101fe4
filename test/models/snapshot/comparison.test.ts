import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareNodes } from '../../../src/models/index.js';
import { matchInOrder } from '../../../src/models/snapshot/alignment.js';
import type { WalkedNode } from '../../../src/models/snapshot/changes.js';

const SEEDED = { seed: 7, numRuns: 300 };

class Pointer {
  constructor(public target?: object) {}
}

type Named = [name: string, value: unknown];
type Shown = [kind: WalkedNode['kind'], type: string, valueType: string, value: unknown, children?: Named[]];

/** Plain objects are structs, and one that is met again is an alias. */
function show(data: unknown, id: number, seen: Map<unknown, number>): Shown {
  const numbered = (items: Iterable<unknown>) => [...items].map((item, at): Named => [`[${at}]`, item]);
  if (typeof data === 'number') return ['scalar', 'double', 'd', data];
  if (typeof data === 'bigint') return ['scalar', 'unsigned long', 't', data];
  if (typeof data === 'string') return ['string', 'std::string', 's', data];
  if (data instanceof Float64Array) return ['array', 'double []', 'ad', data];
  if (Array.isArray(data)) return ['array', 'std::vector<T>', 't', data.length, numbered(data)];
  if (data instanceof Set) return ['array', 'std::unordered_set<T>', 't', data.size, numbered(data)];
  if (data instanceof Pointer) {
    return data.target
      ? ['pointer', 'S *', 't', 4096 + id, [['*', data.target]]]
      : ['pointer', 'S *', 't', 0];
  }
  if (data instanceof Map) {
    return [
      'map',
      'std::map<K, V>',
      't',
      data.size,
      numbered([...data].map(([key, value]) => ({ key, value }))),
    ];
  }
  if (seen.has(data)) return ['alias', 'S', 'u', seen.get(data)];
  seen.set(data, id);
  return ['key' in (data as object) ? 'entry' : 'struct', 'S', '()', null, Object.entries(data as object)];
}

function nodesOf(root: unknown): WalkedNode[] {
  const nodes: WalkedNode[] = [];
  const seen = new Map<unknown, number>();
  const visit = ([name, data]: Named, parent: number): void => {
    const id = nodes.length + 1;
    const [kind, type, valueType, value, children = []] = show(data, id, seen);
    nodes.push({ id, parent, address: 0, flags: 0, kind, name, type, valueType, value });
    for (const child of children) visit(child, id);
  };
  visit(['v', root], 0);
  return nodes;
}

function changes(before: unknown, after: unknown): string[] {
  return compareNodes(nodesOf(before), nodesOf(after)).items.map(({ change, label }) => `${change} ${label}`);
}

function linked(ids: readonly number[]): Pointer {
  return ids.reduceRight((next, id) => new Pointer({ id, next }), new Pointer());
}

function editDistance(one: readonly number[], other: readonly number[]): number {
  let row = Array.from({ length: other.length + 1 }, (_, at) => at);
  for (const [index, item] of one.entries()) {
    const next = [index + 1];
    for (const [at, rival] of other.entries()) {
      next.push(Math.min(row[at]! + Number(item !== rival), row[at + 1]! + 1, next[at]! + 1));
    }
    row = next;
  }
  return row.at(-1)!;
}

const digits = fc.array(fc.nat(3), { maxLength: 20, size: 'max' });

describe('sequences', () => {
  test('the changes turn one into the other, and are as few as can be', () => {
    fc.assert(
      fc.property(digits, digits, (before, after) => {
        const { items } = compareNodes(nodesOf(before), nodesOf(after));
        const removed = items.filter(({ change }) => change === 'removed').map(({ path }) => path[1]);
        const edited = before.filter((_, at) => !removed.includes(at));
        for (const { change, path, after: node } of items) {
          if (node) edited.splice(path[1]!, Number(change === 'changed'), node.value as number);
        }
        expect(edited).toEqual(after);
        expect(items).toHaveLength(editDistance(before, after));
      }),
      SEEDED,
    );
  });

  test('thousands of insertions in a long one are each found', () => {
    const before = Float64Array.from({ length: 50_000 }, (_, at) => at);
    const after = Float64Array.from([...before].flatMap((key) => (key % 10 === 0 ? [-1, key] : key)));
    expect([...matchInOrder(before, after)].map((partner) => after[partner])).toEqual([...before]);
  });

  test('an insertion is told from changes to every element, by the member that identifies them', () => {
    const at = (x: number) => (id: number) => ({ x: x + id / 8, id });
    expect(changes([1, 2].map(at(0)), [1, 9, 2].map(at(5)))).toEqual([
      'changed v[0].x',
      'added v[1]',
      'changed v[2].x',
    ]);
  });

  test('a packed array is compared number by number', () => {
    expect(changes(Float64Array.of(1, 2, Number.NaN), Float64Array.of(1, 5, Number.NaN))).toEqual([
      'changed v[1]',
    ]);
  });

  test('one insertion or removal in a linked list is one change', () => {
    fc.assert(
      fc.property(digits, fc.nat(), (ids, place) => {
        const longer = ids.toSpliced(place % (ids.length + 1), 0, 9);
        expect(changes(linked(ids), linked(longer))).toEqual([expect.stringMatching(/^added/)]);
        expect(changes(linked(longer), linked(ids))).toEqual([expect.stringMatching(/^removed/)]);
      }),
      SEEDED,
    );
  });
});

test('maps and sets match by key, whatever their order', () => {
  const entries = fc.uniqueArray(fc.tuple(fc.nat(12), fc.nat(2)), { selector: ([key]) => key });
  fc.assert(
    fc.property(entries, entries, (old, now) => {
      const [before, after] = [new Map(old), new Map(now)];
      const expected = [...new Set([...before.keys(), ...after.keys()])]
        .filter((key) => before.get(key) !== after.get(key))
        .map((key) => `${!before.has(key) ? 'added' : after.has(key) ? 'changed' : 'removed'} v[${key}]`);
      expect(changes(before, after).sort()).toEqual(expected.sort());
      const inOnlyOne = expected.filter((change) => !change.startsWith('changed'));
      expect(changes(new Set(before.keys()), new Set(after.keys()))).toHaveLength(inOnlyOne.length);
    }),
    SEEDED,
  );
});

test.each([
  [0, -0],
  [2n ** 64n - 1n, 2n ** 64n - 2n],
  ['\ufeffa', 'a'],
  [`${'é'.repeat(70_000)}a`, `${'é'.repeat(70_000)}b`],
])('values that are nearly equal differ: %#', (before, after) => {
  expect([changes(before, before), changes(before, after)]).toEqual([[], ['changed v']]);
});

describe('graphs with cycles', () => {
  const graphs = fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { minLength: 8, maxLength: 8 });
  function build(edges: [number, number][], changed = -1): Pointer[] {
    const objects = edges.map((_, id) => ({
      id: id === changed ? -1 : id,
      left: new Pointer(),
      right: new Pointer(),
    }));
    for (const [id, [left, right]] of edges.entries()) {
      objects[id]!.left.target = objects[left];
      objects[id]!.right.target = objects[right];
    }
    return objects.map((object) => new Pointer(object));
  }

  test('a change to any object is found once, and none is made up', () => {
    fc.assert(
      fc.property(graphs, fc.nat(7), (edges, victim) => {
        expect(changes(build(edges), build(edges))).toEqual([]);
        expect(changes(build(edges), build(edges, victim))).toEqual([
          expect.stringMatching(/^changed .*id$/),
        ]);
      }),
      SEEDED,
    );
  });

  test('a pointer that leads to another object is never missed', () => {
    fc.assert(
      fc.property(graphs, fc.nat(7), fc.nat(6), (edges, victim, shift) => {
        const [left, right] = edges[victim]!;
        expect(changes(build(edges), build(edges.with(victim, [(left + shift + 1) % 8, right])))).not.toEqual(
          [],
        );
      }),
      SEEDED,
    );
  });
});

test('an object that is now met elsewhere first has not changed', () => {
  const shared = { id: 1 };
  const before = { first: new Pointer(shared), second: new Pointer(shared) };
  expect(changes(before, { ...before, first: new Pointer() })).toEqual(['removed *v.first']);
  expect(changes(before, { first: new Pointer(), second: new Pointer({ id: 2 }) })).toEqual([
    'removed *v.first',
    'changed v.second->id',
  ]);
});

test('nodes may come in any order, but must form a tree', () => {
  const nodes = nodesOf({ list: linked([1, 2]) });
  expect(compareNodes(nodes, nodes.toReversed())).toEqual({ changes: 0, items: [] });
  expect(() => compareNodes(nodes, nodes.slice(1))).toThrow(/tree/);
});
