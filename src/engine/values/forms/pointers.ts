/** Pointers, raw and smart, and references. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import type { WholeObject } from '../debug-info.js';
import { Fault } from '../faults.js';
import { type Children, type Item, indirectly } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import type { Owners } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { notePointer } from './notes.js';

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

/** Throws if `item` is a weak pointer whose object is gone. */
export function checkAlive(item: Item, owners: Owners | undefined): void {
  if (owners && item.reader.word(plus(item.word(owners.block), owners.count), owners.size) === 0) {
    throw new Fault('expired: the object has been destroyed', 'unavailable');
  }
}

/** A Weak of Rust's that never had an object holds all ones. */
export function isDangling({ reader }: Item, address: Word): boolean {
  return Number(address) >= 2 ** (8 * reader.target.pointerSize) - 1;
}

class Pointee implements Children {
  #layout: Layout | undefined;

  constructor(
    private readonly target: number,
    private readonly owners: Owners | undefined,
  ) {}

  at(item: Item): Soon<Item> {
    const { reader } = item;
    this.#layout ??= reader.layout(this.target);
    checkAlive(item, this.owners);
    return readWholeObject(reader, this.#layout, '*', 0, item.value as Word);
  }
}

export const pointer: Compiler<'pointer'> = ({ at, target, skip = 0, owners, raw }, layout) => {
  layout.kind = 'pointer';
  layout.valueType = 't';
  const children = target === undefined ? undefined : new Pointee(target, owners);
  return (item) => {
    const { pointerSize } = item.reader.target;
    const address = item.word(at, Math.min(pointerSize, layout.size));
    const isNull = address === 0 || (skip > 0 && isDangling(item, address));
    item.value = isNull ? 0 : plus(address, skip);
    if (isNull) return item;
    if (children) item.branch(1, children);
    return raw && item.reader.options.notes ? notePointer(item, raw === 'bytes') : item;
  };
};

export const reference: Compiler<'reference'> =
  ({ target }) =>
  (item) => {
    const { reader } = item;
    return indirectly(readWholeObject(reader, reader.layout(target), item.name, item.flags, item.word(0)));
  };
