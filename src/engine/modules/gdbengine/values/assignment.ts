/** Finds the value in the program that a node stands for, and has GDB assign to it. */
import { Fault } from '../../../values/faults.js';
import type { Item } from '../../../values/item.js';
import { Characters, COMPUTED, StandIn } from '../../../values/views/presenters.js';
import { type Resizing, resizingOf } from '../../../values/views/resizing.js';
import { isSmartPointer } from '../../../values/views/viewed.js';

type Ask = <T>(operation: string, args: object) => Promise<T>;

async function store(ask: Ask, item: Item, expression: string): Promise<void> {
  const { id: layout, bits = null } = item.layout;
  const handle = item.reader.handles.get(item);
  const where = handle === undefined ? item.locator() : { layout, handle };
  const refusal = await ask<string | null>('assign_value', { where, bits, expression });
  if (refusal !== null) throw new Fault(refusal);
}

/** The text is checked and its length's member found before anything is written. */
async function storeText(ask: Ask, text: Characters, resizing: Resizing, expression: string): Promise<void> {
  const { address, unit } = text;
  const request = { unit, capacity: await resizing.capacity(), expression };
  const literal = await ask<{ bytes: string } | { refusal: string }>('text_to_assign', request);
  if ('refusal' in literal) throw new Fault(literal.refusal);
  const { field, value } = await resizing.lengthField(literal.bytes.length / 2 / unit);
  if (field.kind === 'error') throw new Fault(`${field.value}`);
  const refusal = await ask<string | null>('write_text', {
    address: `${address}`,
    unit,
    text: literal.bytes,
  });
  if (refusal !== null) throw new Fault(refusal);
  await store(ask, field, `${value}`);
}

/** `source` gives the expression to assign. Rejects with a `Fault` that says why not, if it cannot be done. */
export async function assignTo(ask: Ask, node: Item, source: () => Promise<string>): Promise<void> {
  let item = node;
  for (; item.children instanceof StandIn; item = item.children.other) {
    if (item.kind === 'pointer' && isSmartPointer(item))
      throw new Fault('A smart pointer may own its target, so it is not changed. Assign to the target.');
  }
  const { kind, layout, children } = item;
  const resizing = resizingOf(item);
  if (resizing && children instanceof Characters) return storeText(ask, children, resizing, await source());
  if (kind === 'unavailable' || (kind === 'error' && layout.id < 0)) throw new Fault(`${item.value}`);
  if (children instanceof Characters)
    throw new Fault('Its view does not say that it owns its text, or how to resize it.');
  if (layout.id < 0 || item.block.held === COMPUTED) throw new Fault('It is not a value in the program.');
  await store(ask, item, await source());
}
