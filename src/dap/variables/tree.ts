/** Reads a few levels of a value. */
import { NodeFlag, nodeFromJson, type WalkNode } from '../../client/index.js';
import { VarwalkError } from '../../models/errors.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import type { Call } from '../protocol/requests.js';
import type { Session } from '../session.js';
import type { Location } from './location.js';

export interface Tree {
  readonly node: WalkNode;
  readonly children: readonly Tree[];
}

export interface Forest {
  readonly roots: readonly Tree[];
  /** Why the walk is not complete. */
  readonly detail: string | undefined;
}

export function lengthOf({ kind, value }: WalkNode): number | undefined {
  return (kind === 'array' || kind === 'map') && typeof value === 'bigint' ? Number(value) : undefined;
}

/** Whether a budget has left out some of its children. */
export function isCut({ kind, flags }: WalkNode): boolean {
  return (
    (flags & NodeFlag.truncated) !== 0 && !['scalar', 'enum', 'string', 'error', 'unavailable'].includes(kind)
  );
}

/** An alias is given the node that it leads to, so a tree may have cycles. */
export async function readTree(
  session: Session,
  at: Location,
  budgets: WalkSpec,
  call: Call,
): Promise<Forest> {
  const { root, threadId, frame, path } = at;
  const spec = { ...root, threadId, frame, path: [...path], followPointers: true, notes: true, ...budgets };
  const { nodes, status, detail } = await session.walker.readVariables(spec, call);
  if (status === 'failed' || status === 'cancelled')
    throw new VarwalkError('command_failed', detail ?? status);
  const trees = new Map<number, { node: WalkNode; children: Tree[] }>();
  const roots: Tree[] = [];
  for (const json of nodes) {
    const node = nodeFromJson(json);
    const original = node.kind === 'alias' ? trees.get(node.value as number) : undefined;
    const flags = node.flags | ((original?.node.flags ?? 0) & NodeFlag.truncated);
    const tree = original
      ? { node: { ...original.node, name: node.name, flags }, children: original.children }
      : { node, children: [] };
    trees.set(node.id, tree);
    (trees.get(node.parent)?.children ?? roots).push(tree);
  }
  return { roots, detail };
}
