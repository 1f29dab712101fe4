/** Pointers, raw and smart, and references. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import type { WholeObject } from '../debug-info.js';
import { Fault } from '../faults.js';
import { type Children, type Item, indirectly } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import type { Forms } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import type { Reader } from '../reader.js';

/** By static type, then by vtable. */
const wholes = new WeakMap<Layout, Map<Word, WholeObject>>();

/** The object at an address, as its dynamic type. May throw a `Wait`. */
export function readWholeObject(
  reader: Reader,
  layout: Layout,
  name: string | number,
  flags: number,
  address: Word,
): Soon<Item> {
  if (!layout.polymorphic) return reader.read(layout, name, flags, address);
  const known = wholes.get(layout) ?? new Map<Word, WholeObject>();
  wholes.set(layout, known);
  let whole: WholeObject = null;
  try {
    whole = reader.remembered(known, reader.word(address), () =>
      reader.debugInfo.dynamicType({ layout: layout.id, address: `${address}` }),
    );
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
  }
  if (!whole) return reader.read(layout, name, flags, address);
  return reader.read(reader.layout(whole.layout), name, flags, plus(address, whole.shift));
}

class Pointee implements Children {
  #layout: Layout | undefined;

  constructor(
    private readonly target: number,
    private readonly owners: Forms['pointer']['owners'],
  ) {}

  at(item: Item): Soon<Item> {
    const { reader } = item;
    const { owners } = this;
    this.#layout ??= reader.layout(this.target);
    if (owners && reader.word(plus(item.word(owners.block), owners.count), owners.size) === 0) {
      throw new Fault('expired: the object has been destroyed', 'unavailable');
    }
    return readWholeObject(reader, this.#layout, '*', 0, item.value as Word);
  }
}

export const pointer: Compiler<'pointer'> = ({ at, target, skip = 0, owners }, layout) => {
  layout.kind = 'pointer';
  layout.valueType = 't';
  const children = target === undefined ? undefined : new Pointee(target, owners);
  return (item) => {
    const { pointerSize } = item.reader.target;
    const address = item.word(at, Math.min(pointerSize, layout.size));
    // A Weak of Rust's that never had an object holds all ones.
    const isNull = address === 0 || (skip > 0 && Number(address) >= 2 ** (8 * pointerSize) - 1);
    item.value = isNull ? 0 : plus(address, skip);
    return isNull || !children ? item : item.branch(1, children);
  };
};

export const reference: Compiler<'reference'> =
  ({ target }) =>
  (item) => {
    const { reader } = item;
    return indirectly(readWholeObject(reader, reader.layout(target), item.name, item.flags, item.word(0)));
  };
