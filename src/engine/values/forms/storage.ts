/** What all containers do: check that their storage exists, and show themselves with their length. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { damaged, Fault } from '../faults.js';
import type { Children, Item } from '../item.js';
import { plus } from '../memory/addresses.js';

/** No address space holds more. */
export const MAX_BYTES = 2 ** 51;

export function showContainer(item: Item, kind: 'array' | 'map', length: number, children: Children): Item {
  item.indirect = true;
  return item.show(kind, 't', length).branch(length, children);
}

/** Throws unless a container's storage starts and ends in readable memory. */
export function checkStorage({ reader }: Item, start: Word, bytes: number): void {
  if (!(bytes >= 0 && bytes < MAX_BYTES)) throw damaged('its length is impossible');
  if (bytes === 0) return;
  try {
    reader.memory.find(plus(start, bytes - 1), 1);
    reader.memory.find(start, 1);
  } catch (thrown) {
    throw thrown instanceof Fault ? damaged(`its elements cannot be read (${thrown.reason})`) : thrown;
  }
}
