import { UNCOUNTED, type Value } from '../../models/interfaces/value-source.js';

/** How many children a value has. Call it at most once for a value. */
export async function countOf(value: Value): Promise<number> {
  return value.childCount === UNCOUNTED ? ((await value.countChildren?.()) ?? 0) : value.childCount;
}
