/** A question to the debugger costs more than most printers do, so the values that come next are printed with it. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import type { Printout } from '../debug-info.js';
import { Wait } from '../faults.js';
import type { Children, Item } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import { plus } from '../memory/addresses.js';
import type { Reader } from '../reader.js';

const VALUES_PER_QUESTION = 256;

/** A value at a fixed offset in a struct, or at 0 in itself. */
interface Part {
  readonly layout: Layout;
  readonly offset: number;
}

/** For a struct in an array: how many elements are left, counting itself. */
const elementsLeft = new WeakMap<Item, number>();

/** The layouts of structs and unions that have a member with a printer. */
export const withPrintedMembers = new WeakSet<Layout>();

function keyOf(layout: Layout, address: Word): string {
  return `printed ${layout.id} ${address}`;
}

/** What has been printed ahead for this item, if anything. It is given once. */
export function takePrintout({ reader, layout, address }: Item): Printout | undefined {
  const key = keyOf(layout, address);
  const printout = reader.answers.get(key) as Printout | undefined;
  reader.answers.delete(key);
  return printout;
}

/** Prints the parts of `count` objects in a row, leaving out the first `skip` parts of the first object. */
function printRow(
  reader: Reader,
  start: Word,
  size: number,
  count: number,
  parts: readonly Part[],
  skip = 0,
): Wait {
  const end = Math.min(parts.length * Math.min(count, reader.options.childLimit), skip + VALUES_PER_QUESTION);
  const values = Array.from({ length: Math.max(end - skip, 1) }, (_, index) => {
    const { layout, offset } = parts[(skip + index) % parts.length] as Part;
    return { layout, address: plus(start, Math.floor((skip + index) / parts.length) * size + offset) };
  });
  const locators = values.map(({ layout, address }) => ({ layout: layout.id, address: `${address}` }));
  return new Wait(
    reader.debugInfo.print(locators).then((printouts) => {
      for (const [index, { layout, address }] of values.slice(0, printouts.length).entries()) {
        reader.answers.set(keyOf(layout, address), printouts[index]);
      }
    }),
  );
}

/** For an array's element that has a printer. Throws a `Wait` unless it has been printed. */
export function printAhead(reader: Reader, element: Layout, address: Word, left: number): void {
  if (reader.answers.has(keyOf(element, address))) return;
  throw printRow(reader, address, element.size, left, [{ layout: element, offset: 0 }]);
}

/** The same for a member of a struct, which is one of its `members` that have printers. */
export function printMembersAhead(owner: Item, member: Part, members: readonly Part[]): void {
  const { reader, address } = owner;
  if (owner.block.held || reader.answers.has(keyOf(member.layout, plus(address, member.offset)))) return;
  throw printRow(reader, address, owner.size, elementsLeft.get(owner) ?? 1, members, members.indexOf(member));
}

/** The same elements, but if they are structs with printed members, those of the next ones are printed ahead too. */
export function lookingAhead(element: Layout, elements: Children): Children {
  if (!withPrintedMembers.has(element)) return elements;
  return {
    at(array, position): Soon<Item | undefined> {
      const counted = (item: Item | undefined): Item | undefined => {
        if (item?.layout === element) elementsLeft.set(item, array.childCount - position);
        return item;
      };
      const item = elements.at(array, position);
      return item instanceof Promise ? item.then(counted) : counted(item);
    },
  };
}
