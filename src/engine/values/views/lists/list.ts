/** What the five kinds of list have in common. */
import type { Soon } from '../../../../models/interfaces/value-source.js';
import { type Evaluation, type Run, retried } from '../../expressions/evaluation.js';
import { Fault } from '../../faults.js';
import { packScattered } from '../../forms/contiguous.js';
import type { Children, Item } from '../../item.js';
import { childrenOf, type Element } from '../elements.js';
import { type Child, childOf } from '../items.js';
import { lengthOf } from '../presenters.js';
import { firstThatHolds, type Scope } from '../scope.js';

export interface Elements {
  readonly length: number;
  readonly children: Children;
  /** There are more, which there was no time to count. */
  readonly cut?: boolean;
  /** One more child follows, which says why the list cannot go on. */
  readonly broken?: boolean;
}

export interface List {
  readonly kind: Child['kind'];
  /** Like a decoder, it may throw a `Wait` or a `Fault`. */
  readonly open: (state: Evaluation) => Soon<Elements>;
}

/** Of the children with this tag, the first whose condition holds. It is a fault of the view if none does. */
export function chosen<T>(
  scope: Scope,
  list: Element,
  tag: string,
  compile: (element: Element) => T,
): Run<T> {
  const first = firstThatHolds(scope.each(childrenOf(list, tag), compile));
  const none = new Fault(`No <${tag}> has a Condition that holds.`);
  return (state) => {
    const found = first(state);
    if (found === undefined) throw none;
    return found;
  };
}

/** Undefined if the list does not state its size. */
export function statedSize(scope: Scope, list: Element): Run<number | undefined> {
  const size = firstThatHolds(scope.each(childrenOf(list, 'Size'), ({ text }) => scope.integer(text)));
  return (state) => {
    const count = size(state);
    return count && lengthOf(count(state));
  };
}

export function requiredSize(scope: Scope, list: Element): Run<number> {
  const size = chosen(scope, list, 'Size', ({ text }) => scope.integer(text));
  return (state) => lengthOf(size(state)(state));
}

/** The child that the list's `ValueNode`s give. */
export function valueNodes(scope: Scope, list: Element): Child {
  const all: Child[] = [];
  const pick = chosen(scope, list, 'ValueNode', (element) => {
    all.push(childOf(scope, scope.presented(element.text), element, list));
    return all.at(-1) as Child;
  });
  const [first] = all;
  const isAlways =
    all.length === 1 && childrenOf(list, 'ValueNode').every(({ attributes }) => !attributes.Condition);
  if (first && isAlways) return first;
  return { kind: first?.kind ?? 'array', show: (state, position) => pick(state).show(state, position) };
}

export async function packChildren(
  item: Item,
  { layout }: Child,
  first: number,
  count: number,
): Promise<Item | undefined> {
  return layout && packScattered(item, await retried(() => layout(item.reader)), first, count);
}
