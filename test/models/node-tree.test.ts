import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type TraverseFlags, type TraverseOrder, TreeNode } from '../../src/models/node-tree.js';
import { fuzzRuns } from '../support/fuzz.js';

const ORDERS: TraverseOrder[] = ['pre', 'post', 'in', 'level'];
const FLAGS: TraverseFlags[] = ['all', 'leaves', 'nonLeaves'];

/** A forest as plain lists of children, walked by recursion. */
class Model {
  constructor(readonly children: number[][]) {}

  parent(id: number): number | undefined {
    const parent = this.children.findIndex((list) => list.includes(id));
    return parent < 0 ? undefined : parent;
  }

  ancestors(id: number): number[] {
    const parent = this.parent(id);
    return parent === undefined ? [] : [parent, ...this.ancestors(parent)];
  }

  walk(id: number, order: TraverseOrder, depth = 1): [id: number, depth: number][] {
    if (order === 'level') return this.walk(id, 'pre').sort((a, b) => a[1] - b[1]);
    const parts = this.children[id]!.map((child) => this.walk(child, order, depth + 1));
    parts.splice({ pre: 0, in: 1, post: parts.length }[order], 0, [[id, depth]]);
    return parts.flat();
  }

  matches(id: number, visit: TraverseFlags): boolean {
    return visit === 'all' || (this.children[id]!.length === 0) === (visit === 'leaves');
  }
}

const SIZE = 12;
const ids = fc.nat(SIZE - 1);
const operations = fc.record({
  name: fc.constantFrom('append', 'prepend', 'insert', 'insertBefore', 'insertAfter', 'unlink', 'reverse'),
  target: ids,
  other: ids,
  position: fc.integer({ min: -1, max: 3 }),
});
type Operation = typeof operations extends fc.Arbitrary<infer Value> ? Value : never;

function apply(nodes: TreeNode<number>[], model: Model, { name, target, other, position }: Operation) {
  const [parent, node, list] = [nodes[target]!, nodes[other]!, model.children[target]!];
  if (name === 'reverse') {
    parent.reverseChildren();
    list.reverse();
    return;
  }
  if (name === 'unlink') {
    node.unlink();
    for (const each of model.children) if (each.includes(other)) each.splice(each.indexOf(other), 1);
    return;
  }
  const sibling = nodes[list[position] ?? -1];
  const [insert, index] = (
    {
      append: [() => parent.append(node), list.length],
      prepend: [() => parent.prepend(node), 0],
      insert: [() => parent.insert(position, node), sibling ? position : list.length],
      insertBefore: [() => parent.insertBefore(sibling, node), sibling ? position : list.length],
      insertAfter: [() => parent.insertAfter(sibling, node), sibling ? position + 1 : 0],
    } as const
  )[name];
  if (model.parent(other) !== undefined) expect(insert).toThrow('already has a parent');
  else if ([target, ...model.ancestors(target)].includes(other)) expect(insert).toThrow('below itself');
  else {
    expect(insert()).toBe(node);
    list.splice(index, 0, other);
  }
}

function expectSameShape(nodes: TreeNode<number>[], model: Model, id: number) {
  const node = nodes[id]!;
  const [children, ancestors, subtree] = [model.children[id]!, model.ancestors(id), model.walk(id, 'pre')];
  const siblings = model.children[ancestors[0] ?? -1] ?? [id];
  const position = siblings.indexOf(id);
  const dataOf = (...some: (TreeNode<number> | undefined)[]) => some.map((each) => each?.data);
  expect({
    links: dataOf(
      node.parent,
      node.root(),
      node.previousSibling,
      node.nextSibling,
      node.firstSibling,
      node.lastSibling,
    ),
    children: dataOf(node.firstChild, node.lastChild, node.nthChild(1), ...node.children()),
    sizes: [node.childCount, node.depth(), node.height(), node.isRoot, node.isLeaf],
    counts: FLAGS.map((visit) => node.count(visit)),
    firstMatches: FLAGS.map((visit) => node.findChild((data) => data % 2 === 0, visit)?.data),
    positions: nodes.map((each) => node.childPosition(each)),
    ancestors: nodes.map((each) => each.isAncestorOf(node)),
  }).toEqual({
    links: [
      ancestors[0],
      ancestors.at(-1) ?? id,
      siblings[position - 1],
      siblings[position + 1],
      siblings[0],
      siblings.at(-1),
    ],
    children: [children[0], children.at(-1), children[1], ...children],
    sizes: [
      children.length,
      ancestors.length + 1,
      Math.max(...subtree.map(([, depth]) => depth)),
      !ancestors.length,
      !children.length,
    ],
    counts: FLAGS.map((visit) => subtree.filter(([each]) => model.matches(each, visit)).length),
    firstMatches: FLAGS.map((visit) => children.find((each) => each % 2 === 0 && model.matches(each, visit))),
    positions: nodes.map((each) => children.indexOf(each.data)),
    ancestors: nodes.map((each) => ancestors.includes(each.data)),
  });
}

function letters(): TreeNode<string> {
  const a = new TreeNode('A');
  const b = a.append(new TreeNode('B'));
  for (const name of 'CDE') b.append(new TreeNode(name));
  a.append(new TreeNode('F')).append(new TreeNode('G'));
  return a;
}

describe('TreeNode', () => {
  it('matches a simple model under random operations', () => {
    const queries = fc.record({
      visit: fc.constantFrom(...FLAGS),
      maxDepth: fc.constantFrom(-1, 1, 2, 3),
      halt: ids,
    });
    const property = fc.property(
      fc.array(operations, { maxLength: 60, size: 'max' }),
      queries,
      (steps, query) => {
        const nodes = Array.from({ length: SIZE }, (_, id) => new TreeNode(id));
        const model = new Model(nodes.map(() => []));
        for (const step of steps) apply(nodes, model, step);
        const { visit, maxDepth, halt } = query;
        for (const node of nodes) {
          expectSameShape(nodes, model, node.data);
          for (const order of ORDERS) {
            const all = model
              .walk(node.data, order)
              .filter(([id, depth]) => model.matches(id, visit) && (maxDepth < 0 || depth <= maxDepth));
            const stop = all.findIndex(([id]) => id === halt);
            for (const tree of [node, node.copy()]) {
              const seen: number[][] = [];
              const visitor = (each: TreeNode<number>, depth: number) =>
                seen.push([each.data, depth]) && each.data === halt;
              tree.traverse(visitor, { order, visit, maxDepth });
              expect(seen).toEqual(stop < 0 ? all : all.slice(0, stop + 1));
            }
            expect(node.find((data) => data === halt, { order, visit, maxDepth })).toBe(
              stop < 0 ? undefined : nodes[halt],
            );
          }
        }
      },
    );
    fc.assert(property, fuzzRuns(200));
  });

  it.each([
    ['pre', 'ABCDEFG'],
    ['post', 'CDEBGFA'],
    ['in', 'CBDEAGF'],
    ['level', 'ABFCDEG'],
  ] as const)('visits in %s order, even when each visited node is unlinked', (order, expected) => {
    const seen: string[] = [];
    letters().traverse((node) => seen.push(node.unlink().data), { order });
    expect(seen.join('')).toBe(expected);
  });

  it('refuses bad arguments and stays as it was', () => {
    const tree = letters();
    expect(() => tree.insertAfter(new TreeNode('?'), new TreeNode('X'))).toThrow('not a child of this node');
    expect(() => tree.insert(0.5, new TreeNode('X'))).toThrow('must be an integer');
    expect(() => tree.find(() => false, { maxDepth: 0 })).toThrow(
      'maxDepth must be -1 or a positive integer',
    );
    expect(() => tree.find(() => false, { order: 'up' as never })).toThrow('unknown order "up"');
    expect(() => tree.count('some' as never)).toThrow('unknown visit flags "some"');
    expect(tree.count()).toBe(7);
  });

  const MILLION = 1_000_000;

  it('handles a chain a million deep', () => {
    const root = new TreeNode(1);
    let tip = root;
    for (let id = 2; id <= MILLION; id++) tip = tip.append(new TreeNode(id));
    expect([tip.depth(), root.height(), root.copy().count(), tip.root().data]).toEqual([
      MILLION,
      MILLION,
      MILLION,
      1,
    ]);
    expect(ORDERS.map((order) => root.find(() => true, { order, visit: 'leaves' })?.data)).toEqual(
      ORDERS.map(() => MILLION),
    );
    expect(() => tip.append(root)).toThrow('below itself');
  });

  it('appends in constant time: side by side, bottom up, and branches onto a deep tip', () => {
    const wide = new TreeNode(0);
    let top = new TreeNode(0);
    let tip = new TreeNode(0);
    for (let id = 1; id <= MILLION / 2; id++) {
      wide.append(new TreeNode(id));
      top = new TreeNode(id).append(top).parent!;
      const leaf = new TreeNode(id).append(new TreeNode(id));
      tip.append(leaf.parent!);
      tip = leaf;
    }
    expect([wide.childCount, top.height(), tip.depth()]).toEqual([MILLION / 2, MILLION / 2 + 1, MILLION + 1]);
  });
});
