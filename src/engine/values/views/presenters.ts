/** Turns what an expression gives, with its format specifier, into a node. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { decayed } from '../expressions/conversions.js';
import { type Evaluation, HELD_ADDRESS, type Run } from '../expressions/evaluation.js';
import { INTRINSICS, type Intrinsic } from '../expressions/intrinsics.js';
import { addressOf, constant, numberOf, type Operand } from '../expressions/operand.js';
import { dereferenced, strideOf } from '../expressions/operators.js';
import { ExpressionError } from '../expressions/syntax.js';
import { type Type, type Types, typesOf } from '../expressions/types.js';
import { damaged, Fault } from '../faults.js';
import { Contiguous } from '../forms/contiguous.js';
import { bitfield } from '../forms/integers.js';
import { readWholeObject } from '../forms/pointers.js';
import { checkStorage, showContainer } from '../forms/storage.js';
import { showCounted, showPrinted, showTerminated } from '../forms/strings.js';
import { type Children, Item } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import { distance } from '../memory/addresses.js';
import { Block, type Held } from '../memory/block.js';
import type { Reader } from '../reader.js';
import { type Format, NO_VIEW } from './formats.js';

/** Like a decoder, it may throw a `Wait` or a `Fault`. */
export type Presenter = (
  state: Evaluation,
  name: string | number,
  flags: number,
  reader: Reader,
) => Soon<Item>;

/** What a computed value has in place of a value in the debugger. */
export const COMPUTED: Held = { handle: -1, holes: [] };

/** A type's layout, which is fetched when the first such value is shown. */
export function layoutOf(type: Type, view?: string, bits?: Operand['bits']): (reader: Reader) => Layout {
  let layout: Layout | undefined;
  return (reader) => {
    if (layout) return layout;
    const whole = reader.layout(typesOf(reader).idOf(type));
    layout = bits ? bitfield(whole, ...bits) : view ? reader.layouts.inView(whole, view) : whole;
    return layout;
  };
}

export function lengthOf(count: Word): number {
  if (typeof count === 'bigint' || count < 0) throw damaged(`its length is ${count}`);
  return count;
}

/** The elements that lie in a row from an address, which may be inside a value that is not in memory. */
export function elementsAt(state: Evaluation, element: Layout, data: Word, count: number): Children {
  const { item } = state;
  if (!state.holds(data, 0)) {
    checkStorage(item, data, count * element.size);
    return new Contiguous(element, data);
  }
  if (!state.holds(data, count * element.size)) throw damaged(`its length is ${count}`);
  const start = distance(HELD_ADDRESS, data);
  return { at: (_item, position) => item.part(element, position, 0, start + position * element.size) };
}

export function bytesOf({ kind, size, little = true }: Type, value: Word): Buffer {
  const bytes = Buffer.alloc(size);
  if (kind === 'float') bytes[size === 4 ? 'writeFloatLE' : 'writeDoubleLE'](value as number);
  else if (size <= 4) bytes.writeIntLE(((value as number) << (32 - 8 * size)) >> (32 - 8 * size), 0, size);
  else for (let at = 0, rest = BigInt(value); at < size; at++, rest >>= 8n) bytes[at] = Number(rest & 0xffn);
  return little ? bytes : bytes.reverse();
}

/** It has no view by default, since a printer would need a value in the debugger. */
function computedValue(operand: Operand, layout = layoutOf(operand.type, NO_VIEW)): Presenter {
  const { type } = operand;
  const value = numberOf(operand);
  return (state, name, flags, reader) => {
    const block = new Block(0, bytesOf(type, value(state)), COMPUTED);
    return reader.fill(new Item(reader, layout(reader), name, flags, 0, block, 0));
  };
}

/** A smart pointer or iterator leads to one character, where a plain `char *` is text up to a NUL. */
export function toOneCharacter(types: Types, pointer: Operand): Presenter {
  const target = types.idOf(types.inner(pointer.type));
  let layout: Layout | undefined;
  return computedValue(
    pointer,
    ({ layouts }) => (layout ??= layouts.invent({ form: 'pointer', at: 0, target }, pointer.type.size)),
  );
}

function object(operand: Operand, { view, noDerived }: Format): Presenter {
  const address = addressOf(operand);
  const layoutIn = layoutOf(operand.type, view, operand.bits);
  const mayBeDerived = operand.mayBeDerived && !noDerived && !view;
  return (state, name, flags, reader) => {
    const layout = layoutIn(reader);
    const at = address(state);
    if (state.holds(at, 0)) return state.item.part(layout, name, flags, distance(HELD_ADDRESS, at));
    // The derived class of the viewed object itself would only lead back to this view.
    if (mayBeDerived && layout.polymorphic && at !== state.self)
      return readWholeObject(reader, layout, name, flags, at);
    const { block } = state;
    const offset = distance(block.start, at);
    if (offset < 0 || block.held !== undefined) return reader.read(layout, name, flags, at);
    return reader.fill(new Item(reader, layout, name, flags, at, block, offset));
  };
}

/** Stands for the children of a string, which has none, and tells lookups where its code units lie. */
export class Characters implements Children {
  constructor(
    readonly address: Word,
    readonly unit: number,
    readonly length: number,
  ) {}

  at(): undefined {
    return undefined;
  }
}

function unitOf({ size, kind }: Type, text: string | undefined): number {
  const own = kind === 'integer' && (size === 2 || size === 4) ? size : undefined;
  // `su` is wide text, and wchar_t has 4 bytes here.
  return text === 'u' ? (own ?? 2) : text === '32' ? 4 : text === '8' || text === 'a' ? 1 : (own ?? 1);
}

function text(types: Types, operand: Operand, format: Format, given: Run | undefined): Presenter {
  const pointer = decayed(types, operand);
  const [start, unit] = [numberOf(pointer), unitOf(types.inner(pointer.type), format.text)];
  let count = given;
  if (!count && operand.type.length) {
    const units = { type: types.pointerTo(types.integer(unit, false)), value: start };
    const most = constant(types.size, Math.floor(operand.type.size / unit));
    count = numberOf((INTRINSICS.get('strnlen') as Intrinsic)(types, [units, most]));
  }
  return (state, name, flags, reader) => {
    const item = reader.blank(name, flags, operand.type.name);
    const address = start(state);
    item.address = address;
    if (!count) return address === 0 ? item.show('pointer', 't', 0) : showTerminated(item, address, unit);
    const length = lengthOf(count(state));
    if (length > 0 && state.holds(address, length * unit)) {
      const layout = reader.layouts.invent({ form: 'characters', unit, length }, length * unit);
      return state.item.part(layout, name, flags, distance(HELD_ADDRESS, address));
    }
    if (length > reader.options.maxString) checkStorage(item, address, length * unit);
    return showCounted(item.branch(0, new Characters(address, unit, length)), address, length, unit);
  };
}

function array(types: Types, pointer: Operand, { view }: Format, count: Run): Presenter {
  const { type } = dereferenced(types, pointer);
  strideOf(types, pointer.type);
  const [start, layout] = [numberOf(pointer), layoutOf(type, view)];
  return (state, name, flags, reader) => {
    const [element, data, length] = [layout(reader), start(state), lengthOf(count(state))];
    const item = reader.blank(name, flags, `${element.name} [${length}]`);
    if (!state.holds(data, 0)) item.address = data;
    return showContainer(item, 'array', length, elementsAt(state, element, data, length));
  };
}

/** `count` is the format's, compiled. */
export function presenter(types: Types, operand: Operand, format: Format, count?: Run): Presenter {
  const { type, text: literal } = operand;
  if (literal !== undefined) {
    const whole = Buffer.from(literal, 'latin1').toString();
    return (_state, name, flags, reader) => showPrinted(reader.blank(name, flags), whole, true);
  }
  if (type.kind === 'pointer' || type.kind === 'array') {
    if (format.text !== undefined || (count && types.inner(type).character))
      return text(types, operand, format, count);
    if (count) return array(types, decayed(types, operand), format, count);
  } else if (count) {
    throw new ExpressionError(`A value of type ${type.name} cannot be shown as several elements.`);
  }
  return operand.location ? object(operand, format) : computedValue(operand);
}

/** Shows a child. If its expression has no value, as with a null pointer on the way, it becomes an error node. */
export function showChild(
  present: Presenter,
  state: Evaluation,
  name: string | number,
  flags = 0,
): Soon<Item> {
  const { reader } = state;
  try {
    return present(state, name, flags, reader);
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    return reader.fail(reader.blank(name, flags), thrown);
  }
}

/** The children of a value that shows as another. */
export class StandIn implements Children {
  constructor(readonly other: Item) {}

  at(_item: Item, position: number): Soon<Item | undefined> {
    return this.other.child(position);
  }

  async pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    const packed = await this.other.packed(first, count);
    return packed && showAs(item, packed);
  }
}

/** `item` keeps its name, type and address. */
export function showAs(item: Item, other: Item): Item {
  item.flags |= other.flags & NodeFlag.truncated;
  item.note ??= other.note;
  return item.show(other.kind, other.valueType, other.value).branch(other.childCount, new StandIn(other));
}

/** The value that an item shows as, through any number of views. */
export function innermost(item: Item): Item {
  return item.children instanceof StandIn ? innermost(item.children.other) : item;
}
