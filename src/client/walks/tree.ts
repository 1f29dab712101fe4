import { TreeNode } from '../../models/node-tree.js';
import type { WalkNode } from './node.js';

export interface WalkTree {
  /** With `visit: "leaves"`, every node is a root, since no parent was sent. */
  readonly roots: TreeNode<WalkNode>[];
  /** Finds the node that an alias's value names. */
  readonly byId: ReadonlyMap<number, TreeNode<WalkNode>>;
}

/** Links the nodes of one walk, in any of the four orders: each sends siblings first to last. */
export function assembleTree(nodes: readonly WalkNode[]): WalkTree {
  const byId = new Map(nodes.map((node) => [node.id, new TreeNode(node)]));
  const roots: TreeNode<WalkNode>[] = [];
  for (const tree of byId.values()) {
    const parent = byId.get(tree.data.parent);
    if (parent) parent.append(tree);
    else roots.push(tree);
  }
  return { roots, byId };
}
