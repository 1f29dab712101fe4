/** A frame's variables, each as one line. */
import type { Session } from '../../engine/sessions/session.js';
import { IVarListWalker, type WalkNode } from '../../models/interfaces/var-walker.js';
import { NodeFlag } from '../../models/interfaces/walk-node.js';
import { valueText } from '../node-text.js';
import type { Local } from './report.js';

/** By level, so that a large variable cannot crowd out those after it. */
const SPEC = {
  scope: 'locals',
  order: 'level',
  followPointers: true,
  notes: true,
  maxDepth: 3,
  maxChildren: 8,
  maxNodes: 1000,
  maxString: 80,
  timeoutMs: 3000,
} as const;

/** No further member is begun once a value's text is this long. */
const WIDTH = 80;

const COMPILERS_OWN = /^__(func__|FUNCTION__|PRETTY_FUNCTION__|closure|(for_)?(range|begin|end)\d*)$/;

class Previews {
  readonly #children: Map<number, WalkNode[]>;
  /** If the walk ran out of nodes or time, this node and all after it may lack children. */
  readonly #firstUnfinished: number;

  constructor(nodes: readonly WalkNode[], ranOut: boolean) {
    this.#children = new Map([[0, []], ...nodes.map(({ id }): [number, WalkNode[]] => [id, []])]);
    for (const node of nodes) this.#children.get(node.parent)?.push(node);
    this.#firstUnfinished = ranOut ? (nodes.at(-1)?.parent ?? 0) : Number.POSITIVE_INFINITY;
  }

  childrenOf(id: number): WalkNode[] {
    return this.#children.get(id) ?? [];
  }

  textOf(node: WalkNode, room: number): string {
    const children = this.childrenOf(node.id);
    const isCut = (node.flags & NodeFlag.truncated) !== 0;
    const list = (show: (child: WalkNode, room: number) => string): string => {
      const parts: string[] = [];
      let left = room;
      for (const child of children) {
        if (left <= 0) break;
        parts.push(show(child, left));
        left -= (parts.at(-1)?.length ?? 0) + 2;
      }
      const hasMore = isCut || node.id >= this.#firstUnfinished || parts.length < children.length;
      return [...parts, ...(hasMore ? ['…'] : [])].join(', ');
    };
    const plain = (child: WalkNode, left: number): string => this.textOf(child, left);
    const named = (child: WalkNode, left: number): string =>
      child.flags & NodeFlag.base || !child.name
        ? plain(child, left)
        : `${child.name} = ${plain(child, left - child.name.length)}`;

    switch (node.kind) {
      case 'struct':
      case 'union':
        return node.note ? `<${node.note}>` : `{${list(named)}}`;
      case 'array':
      case 'map': {
        const items = list(plain);
        return items.endsWith('…') ? `[${items}] (${valueText(node)})` : `[${items}]`;
      }
      case 'entry':
        return children.length === 2 ? children.map((child) => plain(child, room / 2)).join(': ') : '…';
      case 'pointer': {
        const [pointee] = children;
        const note = node.note ? ` <${node.note}>` : '';
        const isShown = pointee && pointee.kind !== 'error' && pointee.kind !== 'alias';
        return `${valueText(node)}${note}${isShown ? ` -> ${plain(pointee, room)}` : ''}`;
      }
      case 'alias':
        return '…';
      default:
        return `${valueText(node)}${isCut ? '…' : ''}`;
    }
  }
}

export async function readLocals(session: Session, threadId: number, frame: number): Promise<Local[]> {
  const nodes: WalkNode[] = [];
  const began = Date.now();
  const { status, detail } = await session.dynmods
    .lookup(IVarListWalker)
    .visitWalk({ ...SPEC, threadId, frame }, (node) => nodes.push(node));
  if (status === 'failed' || status === 'cancelled') throw new Error(detail);
  const ranOut = nodes.length >= SPEC.maxNodes || Date.now() - began >= SPEC.timeoutMs;
  if (ranOut && !nodes.some(({ parent }) => parent !== 0)) throw new Error(detail);
  const previews = new Previews(nodes, ranOut);
  return previews
    .childrenOf(0)
    .filter(({ name, flags }) => !(flags & NodeFlag.shadowed) && !COMPILERS_OWN.test(name))
    .map((node) => ({ name: node.name, type: node.type, value: previews.textOf(node, WIDTH) }));
}
