// Sums the memory that is reachable from a variable, by type. It knows only IVarWalker, so it works on any
// engine that tells addresses and sizes. Copy this folder to ~/.local/share/varwalk/dynmods/ to install it.
import { IVarWalker, NodeFlag, VarwalkError } from 'varwalk/dynmod';

/** @import { Call, OutsideContext, OutsideDynmod, WalkNode } from 'varwalk/dynmod' */
/** @typedef {{ type: string, count: number, bytes: number }} Share */
/** @typedef {{ expression: string, threadId?: number, frame?: number }} Root */

const WALK_MS = 60_000;
const PARENTS = new Set(['struct', 'union', 'array', 'map', 'entry', 'pointer']);

/**
 * Counts each value that lies outside the object above it: what a pointer points to, or a container's
 * element. The root is not counted, and neither is what no node shows: allocators' overhead, spare capacity,
 * a container's own links, and the characters of strings.
 */
class Tally {
  /** @type {Map<string, Share>} */
  shares = new Map();
  /**
   * For each node that may have children, the bytes of the object that it is part of.
   * @type {Map<number, { start: bigint, end: bigint } | undefined>}
   */
  #objects = new Map();

  /**
   * Nodes must come parents first. The walker has already turned repeated objects into aliases.
   * @param {WalkNode} node
   * @returns {void}
   */
  add({ id, parent, kind, type, address, size, flags }) {
    if (kind === 'alias' || kind === 'error' || kind === 'unavailable') return;
    let object = this.#objects.get(parent);
    const start = BigInt(address);
    const inside = object !== undefined && start >= object.start && start < object.end;
    if (start !== 0n && size > 0 && !inside) {
      object = { start, end: start + BigInt(size) };
      if (parent !== 0 && !(flags & NodeFlag.static)) {
        const { count = 0, bytes = 0 } = this.shares.get(type) ?? {};
        this.shares.set(type, { type, count: count + 1, bytes: bytes + size });
      }
    }
    if (PARENTS.has(kind)) this.#objects.set(id, object);
  }
}

/**
 * @param {OutsideContext} context
 * @param {number} maxNodes
 * @param {Root} root
 * @param {Call} call
 * @returns {Promise<{ bytes: number, complete: boolean, items: Share[] }>}
 */
async function sumHeap(context, maxNodes, root, call) {
  const tally = new Tally();
  const spec = { ...root, followPointers: true, maxNodes, maxChildren: maxNodes, timeoutMs: WALK_MS };
  const walker = context.lookup(IVarWalker);
  const { status, detail } = await walker.visitWalk(spec, (node) => tally.add(node), call.signal);
  if (status === 'cancelled' || status === 'failed') {
    throw new VarwalkError('cancelled', `The sum was not finished. ${detail}`);
  }
  const items = [...tally.shares.values()].sort((a, b) => b.bytes - a.bytes);
  const bytes = items.reduce((sum, share) => sum + share.bytes, 0);
  context.emit('heap.summed', { expression: root.expression, bytes });
  return { bytes, complete: status === 'complete', items };
}

/** @type {OutsideDynmod<{ maxNodes?: number }>} */
const heapsum = {
  init(context, { maxNodes = 5_000_000 }) {
    return { services: { IHeapSum: { sumHeap: sumHeap.bind(undefined, context, maxNodes) } } };
  },
};

export default heapsum;
