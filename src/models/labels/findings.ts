/** How a search's matches and a comparison's changes become JSON. */
import type { Description } from '../interfaces/value-source.js';
import { NodeFlag } from '../interfaces/walk-node.js';
import { nodesAsJson } from '../walk/json-nodes.js';

/** A string in a finding is cut to a walk's usual length, unless the request has a `maxString` of its own. */
export const SHOWN_STRING = 4096;

/** One node as JSON text. */
export function nodeText(id: number, parent: number, whole: Description, maxString: number): string {
  const { kind, name, type, valueType, value, address, size, flags } = whole;
  const text = value as string | Uint8Array;
  if (kind !== 'string' || text.length <= maxString)
    return nodesAsJson([{ id, parent, flags, shown: whole }]);
  const shown = { kind, name, type, valueType, value: text.slice(0, maxString), address, size, flags };
  return nodesAsJson([{ id, parent, flags: flags | NodeFlag.truncated, shown }]);
}
