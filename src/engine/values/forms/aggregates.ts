/** Types whose parts lie inside them: structs, unions, arrays and tagged unions. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import type { Place } from '../debug-info.js';
import { damaged, Fault } from '../faults.js';
import { type Children, type Item, indirectly } from '../item.js';
import type { Compiler, Layout, LayoutTable } from '../layouts/layout.js';
import type { FieldSpec } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import { Contiguous } from './contiguous.js';
import { bitfield } from './integers.js';
import { readPlace, showPlace } from './places.js';
import { lookingAhead, printMembersAhead, withPrintedMembers } from './print-ahead.js';
import { numberedFrom } from './strided.js';

interface Field {
  readonly name: string;
  readonly flags: number;
  readonly offset: number;
  readonly layout: Layout;
  /** For a member that has no fixed offset. */
  readonly find: ((owner: Item) => Soon<Item>) | undefined;
}

function staticMember({ name, index }: FieldSpec, owner: Layout): Field['find'] {
  return ({ reader }) =>
    reader.attempt(reader.blank(name, NodeFlag.static), () => {
      const place = reader.remembered(reader.answers, `static ${owner.id} ${index}`, () =>
        reader.debugInfo.staticMember(owner.id, index as number),
      );
      return indirectly(readPlace(reader, place as Place, name, NodeFlag.static));
    });
}

/** A virtual base lies at the same offset in all objects that share a vtable. */
function virtualBase({ name, index }: FieldSpec, layout: Layout): Field['find'] {
  const offsets = new Map<Word, number>();
  return (owner) => {
    const { reader } = owner;
    return reader.attempt(reader.blank(name, NodeFlag.base, layout.name), () => {
      const offset = reader.remembered(offsets, owner.word(0), () =>
        reader.debugInfo.virtualBaseOffset(owner.locator(), index as number),
      );
      return reader.read(layout, name, NodeFlag.base, plus(owner.address, offset));
    });
  };
}

/** The children of a struct, or the one child of a tagged union. */
export class Fields implements Children {
  readonly byAddress = true;
  readonly #fields: readonly Field[];
  /** Those that lie whole at a fixed offset, and have a printer. */
  readonly printed: readonly Field[];

  constructor(specs: readonly FieldSpec[], owner: Layout, table: LayoutTable) {
    this.#fields = specs.map((spec) => {
      const { name, flags = 0, offset = 0, bits } = spec;
      if (spec.layout === undefined)
        return { name, flags, offset, layout: owner, find: staticMember(spec, owner) };
      const whole = table.get(spec.layout);
      const find = spec.index === undefined ? undefined : virtualBase(spec, whole);
      return { name, flags, offset, layout: bits ? bitfield(whole, ...bits) : whole, find };
    });
    this.printed = this.#fields.filter(({ layout, find }) => layout.printed && !layout.bits && !find);
  }

  at(item: Item, position: number): Soon<Item> {
    const field = this.#fields[position] as Field;
    if (field.find !== undefined) return field.find(item);
    if (field.layout.printed && !field.layout.bits) printMembersAhead(item, field, this.printed);
    return item.part(field.layout, field.name, field.flags, field.offset);
  }

  leafAt(position: number): { name: string; type: string } | undefined {
    const { name, layout, find } = this.#fields[position] as Field;
    return layout.childless && find === undefined ? { name, type: layout.name } : undefined;
  }
}

export const record: Compiler<'record'> = ({ kind, fields }, layout, table) => {
  layout.kind = kind;
  const children = new Fields(fields, layout, table);
  const count = fields.length;
  if (children.printed.length > 0) withPrintedMembers.add(layout);
  return (item) => item.branch(count, children);
};

export const array: Compiler<'array'> = ({ element, length, low = 0 }, _layout, table) => {
  const inner = table.get(element);
  const children = numberedFrom(low, lookingAhead(inner, new Contiguous(inner, undefined)));
  return (item) => item.show('array', 't', length).branch(length, children);
};

/** A value whose bounds are in the frame or in a descriptor, reached through a pointer or as an element. */
export const variableLength: Compiler<'variableLength'> = (_form, layout) => {
  layout.needed = 0;
  return (item) => {
    const { reader } = item;
    return reader.after(item, reader.debugInfo.resolve(item.locator()), (place) => {
      if ('layout' in place && reader.layouts.get(place.layout).spec.form === layout.spec.form) {
        throw new Fault('its length is not known', 'unavailable');
      }
      return showPlace(item, place);
    });
  };
};

export const wrapper: Compiler<'wrapper'> = (form, layout, table) => {
  const inner = table.get(form.inner);
  const retyped = (content: Item): Item => {
    content.type = layout.name;
    return content;
  };
  return (item) => {
    const content = item.part(inner, item.name, item.flags, 0);
    return content instanceof Promise ? content.then(retyped) : retyped(content);
  };
};

export const choice: Compiler<'choice'> = ({ tag, tagSize, cases }, layout, table) => {
  const contents = cases.map((field) => field && new Fields([field], layout, table));
  return (item) => {
    const index = Number(item.word(tag, tagSize));
    const content = contents[index];
    if (content) return item.branch(1, content);
    // An optional has a null case; a variant is empty when its index is all ones.
    if (content === null || (cases[0] && index === 2 ** (8 * tagSize) - 1)) return item;
    throw damaged(`its tag is ${index}`);
  };
};
