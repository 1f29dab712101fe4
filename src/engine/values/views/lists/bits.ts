/** `ArrayItems` with `v:Bits`: its elements are the bits of a row of words, from the least significant of the first. */
import { decayed } from '../../expressions/conversions.js';
import { HELD_ADDRESS } from '../../expressions/evaluation.js';
import { numberOf } from '../../expressions/operand.js';
import { ExpressionError } from '../../expressions/syntax.js';
import { damaged } from '../../faults.js';
import { Bits, bitLayouts } from '../../forms/bit-sets.js';
import { checkStorage } from '../../forms/storage.js';
import { NO_CHILDREN } from '../../item.js';
import type { Layout } from '../../layouts/layout.js';
import { distance } from '../../memory/addresses.js';
import type { Element } from '../elements.js';
import { layoutOf } from '../presenters.js';
import type { Scope } from '../scope.js';
import { chosen, type List, requiredSize } from './list.js';

export function bitItems(scope: Scope, list: Element): List {
  const { types } = scope;
  const size = requiredSize(scope, list);
  const wordsIn = chosen(scope, list, 'ValuePointer', ({ text }) => {
    const pointer = decayed(types, scope.compileText(text));
    const word = pointer.type.kind === 'pointer' ? types.inner(pointer.type) : undefined;
    if (word?.kind !== 'integer')
      throw new ExpressionError(`${pointer.type.name} does not point at integers.`);
    return { start: numberOf(pointer), wordSize: word.size };
  });
  const boolean = layoutOf(types.bool);
  let layouts: Layout[] | undefined;
  return {
    kind: 'array',
    open(state) {
      const length = size(state);
      if (length === 0) return { length, children: NO_CHILDREN };
      const { start, wordSize } = wordsIn(state);
      const [data, bytes] = [start(state), wordSize * Math.ceil(length / (8 * wordSize))];
      layouts ??= bitLayouts(boolean(state.reader));
      if (!state.holds(data, 0)) {
        checkStorage(state.item, data, bytes);
        return { length, children: new Bits(layouts, wordSize, data) };
      }
      if (!state.holds(data, bytes)) throw damaged(`its length is ${length}`);
      const held = new Bits(layouts, wordSize, undefined, distance(HELD_ADDRESS, data));
      return { length, children: { at: (_item, position) => held.at(state.item, position) } };
    },
  };
}
