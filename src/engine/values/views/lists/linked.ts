/** Lists of nodes that point to each other: `LinkedListItems` and `TreeItems`. */
import type { Word } from '../../../../models/interfaces/value-source.js';
import { decayed } from '../../expressions/conversions.js';
import type { Evaluation, Run } from '../../expressions/evaluation.js';
import { addressOf, numberOf, type Operand, objectAt } from '../../expressions/operand.js';
import { dereferenced } from '../../expressions/operators.js';
import { ExpressionError } from '../../expressions/syntax.js';
import { damaged } from '../../faults.js';
import { plus } from '../../memory/addresses.js';
import { childrenOf, type Element } from '../elements.js';
import { childOf } from '../items.js';
import type { Scope } from '../scope.js';
import { steppedList } from './cursor.js';
import { type List, statedSize, valueNodes } from './list.js';

/** A tree that was never balanced may be as deep as it is large. */
const MAX_TREE_DEPTH = 2 ** 20;

function link(scope: Scope, list: Element, tag: string): Operand {
  const element = childrenOf(list, tag)[0] as Element;
  return scope.at(element, () => {
    const pointer = decayed(scope.types, scope.formatted(element.text).operand);
    if (pointer.type.kind !== 'pointer') throw new ExpressionError(`${pointer.type.name} is not a pointer.`);
    return pointer;
  });
}

/** The head, and a scope whose `this` is the node that a new slot points to. */
function nodesOf(scope: Scope, list: Element): { head: Operand; slot: number; inner: Scope } {
  const slot = scope.unit.slots++;
  const head = link(scope, list, 'HeadPointer');
  const { type } = dereferenced(scope.types, head);
  return { head, slot, inner: scope.inside(objectAt(type, (state) => state.slots[slot] as number)) };
}

export function linkedListItems(scope: Scope, list: Element): List {
  const { head, slot, inner } = nodesOf(scope, list);
  const [firstSlot, endSlot] = [scope.unit.slots++, scope.unit.slots++];
  const nextLink = link(inner, list, 'NextPointer');
  const [first, next] = [numberOf(head), numberOf(nextLink)];
  const child = valueNodes(inner, list);
  const { 'v:End': stated } = list.attributes;
  let end: Run = stated === undefined ? () => 0 : numberOf(scope.compileText(stated));
  // In a ring with a sentinel, the head pointer is the sentinel's own link.
  if (
    stated === undefined &&
    head.location &&
    nextLink.location &&
    nextLink.location.base === inner.self.location?.base
  ) {
    const [where, { offset }] = [addressOf(head), nextLink.location];
    end = (state) => plus(where(state), -offset);
  }
  return steppedList(
    {
      slots: [slot, scope.unit.slots],
      decisive: [slot],
      child,
      start(state) {
        [state.slots[firstSlot], state.slots[endSlot]] = [first(state), end(state)];
      },
      step(state, { position }) {
        const { slots } = state;
        const node = position < 0 ? (slots[firstSlot] as Word) : next(state);
        if (node === 0 || node === slots[endSlot] || (position >= 0 && node === slots[firstSlot]))
          return false;
        state.seek(node, 1);
        slots[slot] = node;
        return true;
      },
    },
    statedSize(scope, list),
  );
}

export function treeItems(scope: Scope, list: Element): List {
  const { head, slot, inner } = nodesOf(scope, list);
  /** The subtree to go down into next; -1 if it is the right one of the present node. */
  const belowSlot = scope.unit.slots++;
  const root = numberOf(head);
  const [left, right] = ['LeftPointer', 'RightPointer'].map((tag) => numberOf(link(inner, list, tag))) as [
    Run,
    Run,
  ];
  // Unlike any other, this condition tells real nodes from the sentinels that end a branch.
  const value = childrenOf(list, 'ValueNode')[0] as Element;
  const isNode = scope.at(value, () => numberOf(inner.condition(value.attributes.Condition)));
  const child = scope.at(value, () => childOf(inner, inner.presented(value.text), value, list));
  const start = (state: Evaluation): void => {
    state.slots[belowSlot] = root(state);
  };
  return steppedList(
    {
      slots: [slot, scope.unit.slots],
      decisive: [slot],
      child,
      start,
      step(state, cursor) {
        const { slots } = state;
        if (slots[belowSlot] === -1) slots[belowSlot] = right(state);
        for (let node = slots[belowSlot] as Word; node !== 0; node = slots[belowSlot] as Word) {
          slots[slot] = node;
          if (!isNode(state)) break;
          const depth = (cursor.stack?.depth ?? 0) + 1;
          if (depth > MAX_TREE_DEPTH) throw damaged('its links form a loop');
          slots[belowSlot] = left(state);
          cursor.stack = { node, depth, below: cursor.stack };
        }
        if (!cursor.stack) return false;
        slots[slot] = cursor.stack.node;
        slots[belowSlot] = -1;
        cursor.stack = cursor.stack.below;
        return true;
      },
    },
    statedSize(scope, list),
  );
}
