/** Arrays as Fortran has them: indices that start anywhere, and elements at any distance from each other. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import type { Dimension } from '../debug-info.js';
import type { Children, Item } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import { plus } from '../memory/addresses.js';
import { Contiguous } from './contiguous.js';
import { Scattered } from './sequences.js';

/** The same elements, named by indices that start at `low`. */
export function numberedFrom(low: number, elements: Children): Children {
  if (low === 0) return elements;
  const renamed = (element: Item | undefined, index: number): Item | undefined => {
    if (element) element.name = index < 0 || index >= 2 ** 31 ? `[${index}]` : index;
    return element;
  };
  return {
    at(item, position): Soon<Item | undefined> {
      const element = elements.at(item, position);
      if (element instanceof Promise) return element.then((found) => renamed(found, low + position));
      return renamed(element, low + position);
    },
    pack: elements.pack?.bind(elements),
  };
}

/** Shows `item` as the array whose first element is at its address. */
export function showStrided(item: Item, element: Layout, dimensions: readonly Dimension[]): Item {
  const [{ type, low, length, stride }, ...inner] = dimensions as [Dimension, ...Dimension[]];
  const { address } = item;
  let elements: Children;
  if (inner.length > 0) {
    elements = {
      at({ reader }, position) {
        const row = reader.blank(position);
        row.address = plus(address, position * stride);
        return showStrided(row, element, inner);
      },
    };
  } else if (stride === element.size) {
    elements = new Contiguous(element, address);
  } else {
    elements = new Scattered(element, (position) => plus(address, position * stride));
  }
  item.type = type;
  return item.show('array', 't', length).branch(length, numberedFrom(low, elements));
}
