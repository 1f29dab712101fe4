/** Values that GDB has to look at one by one: those with a pretty printer, and rare kinds of scalar. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import type { Listing, NamedPlace, Place, Printout } from '../debug-info.js';
import { Fault, Wait } from '../faults.js';
import { type Children, type Item, NO_CHILDREN } from '../item.js';
import type { Compiler, Decoder } from '../layouts/layout.js';
import { noted } from './notes.js';
import { readPlace, showPlace } from './places.js';
import { takePrintout } from './print-ahead.js';

/** How often `to_string` may answer with another value that has a printer. */
const MAX_REDIRECTS = 16;

export const formatted: Compiler<'formatted'> = (_form, layout) => {
  layout.leaf('scalar', 's');
  layout.needed = Math.min(layout.size, 1);
  return (item) =>
    item.reader.after(item, item.reader.debugInfo.format(item.locator()), (text) => showPlace(item, text));
};

class PrintedChildren implements Children {
  #page: readonly NamedPlace[];
  #pageStart = 0;

  constructor(private readonly listing: Listing) {
    this.#page = listing.page;
  }

  at({ reader }: Item, position: number): Soon<Item | undefined> {
    const { kind, kept, failure, rest } = this.listing;
    const width = kind === 'map' ? 2 : 1;
    const first = position * width;
    if (first + width > kept) {
      if (failure) throw new Fault(failure);
      return undefined;
    }
    const places = this.#page.slice(first - this.#pageStart, first - this.#pageStart + width);
    if (places.length < width) {
      throw new Wait(
        reader.debugInfo.printedChildren(rest as number, first).then((page) => {
          this.#page = page;
          this.#pageStart = first;
        }),
      );
    }
    const [place] = places as [NamedPlace];
    if (kind !== 'map') return readPlace(reader, place, kind === 'array' ? position : place.name, 0);
    const halves: Children = {
      at: (_entry, half) => readPlace(reader, places[half] as Place, half ? 'value' : 'key', 0),
    };
    return reader.blank(position).show('entry', '()', undefined).branch(2, halves);
  }
}

function showListing(item: Item, listing: Listing): Item {
  const { kind, ended, failure } = listing;
  const length = kind === 'map' ? Math.floor(listing.count / 2) : listing.count;
  if (!ended) item.flags |= NodeFlag.truncated;
  item.indirect = true;
  item.note = listing.note ?? undefined;
  if (kind === 'struct') item.show(kind, '()', undefined);
  else item.show(kind, 't', length);
  return item.branch(failure ? length + 1 : length, new PrintedChildren(listing));
}

/** Shows `item` as the value that its printer gave in its place. */
async function showAs(item: Item, place: Place): Promise<Item> {
  const { reader } = item;
  const redirects = (reader.answers.get('redirects') as number | undefined) ?? 0;
  if (redirects >= MAX_REDIRECTS) throw new Fault('The pretty printers lead to each other without end.');
  reader.answers.set('redirects', redirects + 1);
  try {
    const other = await readPlace(reader, place, item.name, item.flags);
    item.flags = other.flags;
    item.note = other.note;
    item.indirect = true;
    const children: Children = other.childCount
      ? { at: (_item, position) => other.child(position) }
      : NO_CHILDREN;
    return item.show(other.kind, other.valueType, other.value).branch(other.childCount, children);
  } finally {
    reader.answers.set('redirects', redirects);
  }
}

/** Tries the printers on each value, and decodes one that none takes as usual. */
export function printed(otherwise: Decoder): Decoder {
  return (item) => {
    const { reader } = item;
    const show = (printout: Printout): Soon<Item> => {
      if (printout === null) return otherwise(item);
      if ('failed' in printout) return noted(otherwise(item), printout.failed);
      return 'page' in printout ? showListing(item, printout) : showAs(item, printout);
    };
    const ready = takePrintout(item);
    if (ready === undefined) {
      return reader.after(item, reader.debugInfo.print([item.locator()]), ([printout]) =>
        show(printout ?? null),
      );
    }
    return reader.attempt(item, () => show(ready));
  };
}
