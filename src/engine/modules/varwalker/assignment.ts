import { VarwalkError } from '../../../models/errors.js';
import type { Input } from '../../../models/interface.js';
import type { IVarWalker } from '../../../models/interfaces/var-walker.js';
import type { JsonNode } from '../../../models/interfaces/walk-node.js';
import { nodesAsJson } from '../../../models/walk/json-nodes.js';
import { findList, findVariable } from '../../../models/walk/roots.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { Walk } from './walk.js';
import type { Walks } from './walks.js';

/** Assigns, and answers with the node as it is afterwards. */
export async function assign(
  context: DynmodContext,
  walks: Walks,
  { value, ...place }: Input<typeof IVarWalker.methods.assign>,
): Promise<JsonNode> {
  const spec = { ...place, maxDepth: 1 };
  const findRoots = spec.expression === undefined ? findList : findVariable;
  const writer = new Walk(context, spec);
  try {
    if (findRoots === findList && !spec.path?.length) {
      throw new VarwalkError(
        'bad_path',
        'To assign in a list, give a path: its first position picks the root.',
      );
    }
    await writer.open(findRoots, true);
    await writer.assign(value);
  } finally {
    writer.close();
  }

  let node: JsonNode | undefined;
  const reader = walks.admit(spec, { findRoots });
  await reader.open();
  const { detail } = await reader.run({
    nodes(batch) {
      node = JSON.parse(nodesAsJson(batch)) as JsonNode;
    },
  });
  if (node) return node;
  throw new VarwalkError('cancelled', `The value was assigned, but not read back. ${detail}`);
}
