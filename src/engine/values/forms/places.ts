import type { Soon } from '../../../models/interfaces/value-source.js';
import type { Place } from '../debug-info.js';
import { Fault } from '../faults.js';
import { Item } from '../item.js';
import { toWord } from '../memory/addresses.js';
import { Block } from '../memory/block.js';
import type { Reader } from '../reader.js';
import { readWholeObject } from './pointers.js';
import { showCounted, showPrinted, showTerminated } from './strings.js';

/** The value at a place that GDB has named. */
export function readPlace(reader: Reader, place: Place, name: string | number, flags: number): Soon<Item> {
  const blank = reader.blank(name, flags, 'type' in place ? place.type : '');
  return reader.attempt(blank, () => {
    if ('error' in place) throw new Fault(place.error);
    if ('unavailable' in place) throw new Fault(place.unavailable, 'unavailable');
    if ('text' in place) return showPrinted(blank, place.text, place.isString ?? true);
    if ('characters' in place) {
      const address = toWord(BigInt(place.characters));
      if (place.length < 0) return showTerminated(blank, address, place.unit);
      return showCounted(blank, address, place.length, place.unit);
    }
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
  });
}
