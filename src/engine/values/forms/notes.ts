/** Lines of text for people, which a walk with `notes` gives beside some values. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import type { Item } from '../item.js';

/** The same item, with this note if the walk wants notes. */
export function noted(item: Soon<Item>, note: string): Soon<Item> {
  if (item instanceof Promise) return item.then((found) => noted(found, note));
  if (item.reader.options.notes) item.note = note;
  return item;
}
