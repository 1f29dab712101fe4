/** Rust's pointers to trait objects and to structs that end in a slice. The pointer says what the end holds. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { damaged, Fault } from '../faults.js';
import { Item } from '../item.js';
import type { Compiler, Layout } from '../layouts/layout.js';
import type { FieldSpec } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import { NO_BLOCK } from '../memory/block.js';
import type { Reader } from '../reader.js';
import { Contiguous } from './contiguous.js';
import { checkAlive, isDangling } from './pointers.js';
import { checkStorage, showContainer } from './storage.js';

/** A vtable starts with the destructor, the size and the alignment. */
const ALIGNMENT_WORD = 2;

/** The unsized end of a value. */
interface Tail {
  /** A trait object may need more alignment than its place in the debug information has. */
  readonly alignment: number;
  /** `declared` is the layout of the field in the debug information. */
  read(declared: Layout, name: string, address: Word): Soon<Item>;
}

function aligned(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

function readUnsized(
  reader: Reader,
  layout: Layout,
  depth: number,
  tail: Tail,
  name: string,
  address: Word,
): Soon<Item> {
  if (depth === 0) return tail.read(layout, name, address);
  if (layout.spec.form !== 'record') throw new Fault('its fields are not described', 'unavailable');
  const { fields } = layout.spec;
  return new Item(reader, layout, name, 0, address, NO_BLOCK, 0).branch(fields.length, {
    at(_item, position) {
      const { name, layout: id, offset } = fields[position] as Required<FieldSpec>;
      if (position < fields.length - 1) return reader.read(reader.layout(id), name, 0, plus(address, offset));
      return readUnsized(
        reader,
        reader.layout(id),
        depth - 1,
        tail,
        name,
        plus(address, aligned(offset, tail.alignment)),
      );
    },
  });
}

function sliceOf(reader: Reader, length: number): Tail {
  return {
    alignment: 1,
    read(element, name, address) {
      const slice = reader.blank(name, 0, `[${element.name}]`);
      slice.address = address;
      return reader.attempt(slice, () => {
        checkStorage(slice, address, length * element.size);
        return showContainer(slice, 'array', length, new Contiguous(element, address));
      });
    },
  };
}

function alignmentIn(reader: Reader, vtable: Word): number {
  let alignment = 0;
  try {
    alignment = Number(reader.word(plus(vtable, ALIGNMENT_WORD * reader.target.pointerSize)));
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
  }
  if (!Number.isInteger(Math.log2(alignment))) throw damaged('it has no vtable');
  return alignment;
}

export const fatPointer: Compiler<'fatPointer'> = (
  { data, length, vtable, skip, target, depth, owners },
  layout,
) => {
  layout.kind = 'pointer';
  layout.valueType = 't';
  const concreteTypes = new Map<Word, number | null>();

  const traitObject = (pointer: Item, table: Word): Tail => {
    const { reader } = pointer;
    return {
      alignment: alignmentIn(reader, table),
      read: (declared, name, address) =>
        reader.attempt(reader.blank(name, 0, declared.name), () => {
          const id = reader.remembered(concreteTypes, table, () =>
            reader.debugInfo.concreteType(pointer.locator()),
          );
          if (id === null) throw new Fault('the debug information does not name its type', 'unavailable');
          return reader.read(reader.layout(id), name, 0, address);
        }),
    };
  };

  return (item) => {
    const { reader } = item;
    const start = item.word(data);
    item.value = 0;
    if (start === 0 || (owners && isDangling(item, start))) return item;
    const tail =
      vtable === undefined
        ? sliceOf(reader, Number(item.word(length as number)))
        : traitObject(item, item.word(vtable));
    const address = plus(start, aligned(skip, tail.alignment));
    item.value = address;
    return item.branch(1, {
      at() {
        checkAlive(item, owners);
        return readUnsized(reader, reader.layout(target), depth, tail, '*', address);
      },
    });
  };
};
