import type { Soon } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import type { NamedPlace, Place } from '../debug-info.js';
import { Fault } from '../faults.js';
import { Item } from '../item.js';
import { toWord } from '../memory/addresses.js';
import { Block } from '../memory/block.js';
import type { Reader } from '../reader.js';
import { readWholeObject } from './pointers.js';
import { showStrided } from './strided.js';
import { showCounted, showPrinted, showTerminated } from './strings.js';

/** The value at a place that GDB has named. */
export function readPlace(reader: Reader, place: Place, name: string | number, flags: number): Soon<Item> {
  const blank = reader.blank(name, flags);
  return reader.attempt(blank, () => showPlace(blank, place));
}

/** Fills in `item` with what is at the place, or returns the item that stands for it. It may throw, as a decoder does. */
export function showPlace(item: Item, place: Place): Soon<Item> {
  if ('layout' in place) return readByLayout(item, place);
  if ('type' in place && place.type) item.type = place.type;
  if ('error' in place) throw new Fault(place.error);
  if ('unavailable' in place) throw new Fault(place.unavailable, 'unavailable');
  if ('text' in place) {
    if (place.cut) item.flags |= NodeFlag.truncated;
    return showPrinted(item, place.text, place.isString ?? true);
  }
  if ('characters' in place) {
    const address = toWord(BigInt(place.characters));
    if (place.length < 0) return showTerminated(item, address, place.unit);
    return showCounted(item, address, place.length, place.unit);
  }
  item.address = toWord(BigInt(place.address));
  if ('dimensions' in place) return showStrided(item, item.reader.layout(place.element), place.dimensions);
  const { members } = place;
  return item.show('struct', '()', undefined).branch(members.length, {
    at: ({ reader }, position) => {
      const member = members[position] as NamedPlace;
      return readPlace(reader, member, member.name, 0);
    },
  });
}

function readByLayout({ reader, name, flags }: Item, place: Extract<Place, { layout: number }>): Soon<Item> {
  const layout = reader.layout(place.layout);
  let item: Soon<Item>;
  if ('address' in place) {
    const address = toWord(BigInt(place.address));
    item = place.mayBeDerived
      ? readWholeObject(reader, layout, name, flags, address)
      : reader.read(layout, name, flags, address);
  } else {
    const block = new Block(0, Buffer.from(place.bytes, 'hex'), place);
    item = reader.fill(new Item(reader, layout, name, flags, 0, block, 0));
  }
  const { handle } = place;
  if (handle === undefined || !reader.options.writable) return item;
  return Promise.resolve(item).then((found) => {
    if (found.layout === layout) reader.handles.set(found, handle);
    return found;
  });
}
