/** Lists whose elements are found by their position: `ArrayItems` and `IndexListItems`. */
import type { Soon, Word } from '../../../../models/interfaces/value-source.js';
import { decayed } from '../../expressions/conversions.js';
import type { Evaluation, Run } from '../../expressions/evaluation.js';
import { numberOf, type Operand, objectAt } from '../../expressions/operand.js';
import { dereferenced, strideOf } from '../../expressions/operators.js';
import { ExpressionError } from '../../expressions/syntax.js';
import { damaged } from '../../faults.js';
import { checkStorage, showContainer } from '../../forms/storage.js';
import type { Children, Item } from '../../item.js';
import { plus } from '../../memory/addresses.js';
import { childrenOf, type Element, ElementError } from '../elements.js';
import { type Child, childOf } from '../items.js';
import { elementsAt, layoutOf, lengthOf } from '../presenters.js';
import type { Scope } from '../scope.js';
import { chosen, type Elements, type List, packChildren, requiredSize, valueNodes } from './list.js';

const MAX_RANK = 32;
/** No container holds more, though one whose elements are computed could claim to. */
const MAX_ELEMENTS = 2 ** 40;

/** For each position, a slot is set to `first + position * stride` and the child is shown. */
class Indexed implements Children {
  constructor(
    private readonly state: Evaluation,
    private readonly child: Child,
    private readonly slot: number,
    private readonly first: Word,
    private readonly stride: number,
    private readonly lowerBound = 0,
  ) {}

  at(_item: Item, position: number): Soon<Item> {
    this.state.slots[this.slot] = plus(this.first, position * this.stride);
    return this.child.show(this.state, position + this.lowerBound);
  }

  pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    return packChildren(item, this.child, first, count);
  }
}

/** A scope in which `$i` is a new variable. */
function withIndex(scope: Scope): [scope: Scope, slot: number] {
  const slot = scope.unit.slots++;
  return [
    scope.with('$i', { type: scope.types.difference, value: (state) => state.slots[slot] as number }),
    slot,
  ];
}

export function indexListItems(scope: Scope, list: Element): List {
  const size = requiredSize(scope, list);
  const [inner, slot] = withIndex(scope);
  const child = valueNodes(inner, list);
  const { 'v:LowerBound': lowest } = list.attributes;
  const lowerBound = lowest === undefined ? () => 0 : scope.integer(lowest);
  return {
    kind: child.kind,
    open(state) {
      const length = size(state);
      if (length > MAX_ELEMENTS) throw damaged(`its length is ${length}`);
      return { length, children: new Indexed(state, child, slot, 0, 1, Number(lowerBound(state))) };
    },
  };
}

interface Dimension {
  readonly length: number;
  readonly lowerBound: number;
}

/** Each dimension, and in it `$i`, counts from the outermost. */
function dimensionsOf(scope: Scope, list: Element): Run<Dimension[]> {
  const [inner, slot] = withIndex(scope);
  const optional = (tag: string, byDefault: number): Run => {
    const [element] = childrenOf(list, tag);
    return element ? scope.at(element, () => inner.integer(element.text)) : () => byDefault;
  };
  const [rank, lowerBound, size] = [
    optional('Rank', 1),
    optional('LowerBound', 0),
    requiredSize(inner, list),
  ];
  return (state) => {
    const count = lengthOf(rank(state));
    if (count < 1 || count > MAX_RANK) throw damaged(`its rank is ${count}`);
    return Array.from({ length: count }, (_, index) => {
      state.slots[slot] = index;
      return { length: size(state), lowerBound: Number(lowerBound(state)) };
    });
  };
}

/** A `ValuePointer`. */
interface Row {
  readonly data: Run;
  readonly size: number;
  readonly child: Child;
  readonly slot: number;
  /** Undefined unless the elements show as they would by themselves. */
  readonly plain: ReturnType<typeof layoutOf> | undefined;
}

function rowOf(scope: Scope, element: Element, list: Element): Row {
  const { types } = scope;
  const { operand, format } = scope.formatted(element.text);
  const pointer: Operand = decayed(types, operand);
  const { type } = dereferenced(types, pointer);
  if (format.count !== undefined) throw new ExpressionError('Its length is given by <Size>.');
  const slot = scope.unit.slots++;
  const value = scope.present(
    objectAt(type, (state) => state.slots[slot] as number),
    format,
  );
  const child = childOf(scope, value, element, list);
  const isPlain = child.kind === 'array' && Object.keys(format).length === 0;
  const plain = isPlain ? layoutOf(type) : undefined;
  return { data: numberOf(pointer), size: strideOf(types, pointer.type), child, slot, plain };
}

/** An array of several dimensions is an array of arrays, whose rows need not lie together. */
function slice(
  state: Evaluation,
  row: Row,
  data: Word,
  dimensions: readonly Dimension[],
  strides: number[],
): Elements {
  const [{ length, lowerBound }, ...inner] = dimensions as [Dimension, ...Dimension[]];
  const [stride = 0, ...innerStrides] = strides;
  if (inner.length === 0)
    return { length, children: new Indexed(state, row.child, row.slot, data, stride, lowerBound) };
  const at = ({ reader }: Item, position: number): Item => {
    const part = slice(state, row, plus(data, position * stride), inner, innerStrides);
    return showContainer(reader.blank(position + lowerBound), 'array', part.length, part.children);
  };
  return { length, children: { at } };
}

export function arrayItems(scope: Scope, list: Element): List {
  let kind: Child['kind'] = list.attributes['v:Key'] === undefined ? 'array' : 'map';
  const pick = chosen(scope, list, 'ValuePointer', (element) => {
    const row = rowOf(scope, element, list);
    kind = row.child.kind;
    return row;
  });
  const [direction] = childrenOf(list, 'Direction');
  if (direction && !/^(For|Back)ward$/.test(direction.text)) {
    throw new ElementError(direction, 'The direction is Forward or Backward.');
  }
  const isFlat = !list.children.some(({ tag }) => tag === 'Rank' || tag === 'LowerBound');
  const size = isFlat ? requiredSize(scope, list) : undefined;
  const dimensionsIn = size
    ? (state: Evaluation) => [{ length: size(state), lowerBound: 0 }]
    : dimensionsOf(scope, list);

  function open(state: Evaluation): Elements {
    const dimensions = dimensionsIn(state);
    const count = dimensions.reduce((product, { length }) => product * length, 1);
    if (dimensions.some(({ length }) => length > MAX_ELEMENTS)) throw damaged('its length is impossible');
    const row = pick(state);
    // An empty container may not even have what leads to its elements.
    const data = count === 0 ? 0 : row.data(state);
    if (isFlat && row.plain)
      return { length: count, children: elementsAt(state, row.plain(state.reader), data, count) };
    if (!state.holds(data, count * row.size)) checkStorage(state.item, data, count * row.size);
    // Forward, the last index varies fastest; backward, the first.
    const strides = dimensions.map((_, index) => {
      const faster =
        direction?.text === 'Backward' ? dimensions.slice(0, index) : dimensions.slice(index + 1);
      return faster.reduce((product, { length }) => product * length, row.size);
    });
    return slice(state, row, data, dimensions, strides);
  }
  return { kind, open };
}
