/** Lists what lies directly below a scope or a value, each with enough below it for its preview. */
import { NodeFlag } from '../../client/index.js';
import type { Call } from '../protocol/requests.js';
import type { Session } from '../session.js';
import { below, type Location } from './location.js';
import { preview } from './preview.js';
import { isCut, lengthOf, readTree, type Tree } from './tree.js';

/** A walk's one limit on children holds at every level, so a long list is read in pieces of this many. */
const PIECE = 100;
/** The budgets of a value that is read only for its preview. */
export const PREVIEW = { maxDepth: 3, maxChildren: 8 } as const;

export interface Value {
  readonly tree: Tree;
  readonly at: Location;
}

export interface Child extends Value {
  readonly name: string;
}

export interface Listing {
  readonly children: Child[];
  /** Why there are fewer than were asked for, if that is not simply the end. */
  readonly shortfall?: string | undefined;
}

/** What opens when the user opens it: behind a pointer, that is the struct or the container itself. */
export function contentOf(value: Value): Value | undefined {
  const { node, children } = value.tree;
  const [target] = children;
  if (!target && !isCut(node)) return undefined;
  if (node.kind !== 'pointer' || !target || target.node.kind === 'pointer') return value;
  return contentOf({ tree: target, at: below(value.at, node, target.node, 0) }) ?? value;
}

/** A map's entry with a simple key is shown as its value, named by the key. */
function childOf({ tree: { node: above }, at: parent }: Value, tree: Tree, position: number): Child {
  const at = below(parent, above, tree.node, position);
  const [key, item] = tree.node.kind === 'entry' ? tree.children : [];
  if (!key || !item || !['scalar', 'enum', 'string', 'pointer'].includes(key.node.kind)) {
    return { name: tree.node.name || '(anonymous)', tree, at };
  }
  return { name: `[${preview(key, 10, 0)}]`, tree: item, at: below(at, tree.node, item.node, 1) };
}

export async function listScope(session: Session, scope: Location, call: Call): Promise<Listing> {
  // A large program has thousands of globals.
  const budgets = scope.root?.scope === 'globals' ? { ...PREVIEW, maxDepth: 2, maxString: 200 } : PREVIEW;
  const { roots, detail } = await readTree(session, scope, budgets, call);
  const children = roots.map((tree, position) => ({
    name: tree.node.flags & NodeFlag.shadowed ? `${tree.node.name} (shadowed)` : tree.node.name,
    tree,
    at: below(scope, undefined, tree.node, position),
  }));
  return { children, shortfall: /maxNodes|timeoutMs|memory/.test(detail ?? '') ? detail : undefined };
}

export async function listChildren(
  session: Session,
  parent: Value,
  start: number,
  count: number,
  call: Call,
): Promise<Listing> {
  if (!parent.at.root) {
    const read = parent.tree.children.slice(start, start + count);
    const isShort = read.length < count && isCut(parent.tree.node);
    return {
      children: read.map((tree, index) => childOf(parent, tree, start + index)),
      shortfall: isShort ? 'The rest was not read, and reading it would call the function again.' : undefined,
    };
  }
  const children: Child[] = [];
  // A key and its value lie a level lower than an element does.
  const maxDepth = parent.tree.node.kind === 'map' ? 4 : 3;
  while (children.length < count) {
    const offset = start + children.length;
    const wanted = Math.min(count - children.length, PIECE);
    const maxChildren = Math.max(wanted, PREVIEW.maxChildren);
    const { roots, detail } = await readTree(session, parent.at, { offset, maxChildren, maxDepth }, call);
    const [tree = { ...parent.tree, children: [] }] = roots;
    const read = tree.children.slice(0, wanted);
    children.push(...read.map((child, index) => childOf({ tree, at: parent.at }, child, offset + index)));
    const end = start + children.length;
    const hasMore =
      end < (lengthOf(tree.node) ?? (isCut(tree.node) ? Infinity : offset + tree.children.length));
    if (!hasMore || (read.at(-1)?.node.kind === 'error' && read.length < wanted)) break;
    if (read.length < wanted) return { children, shortfall: detail };
  }
  return { children };
}
