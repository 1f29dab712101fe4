/** Turns a walk into boxes and arrows. No DOM, and no positions yet. */
import { assembleTree, NodeFlag, type TreeNode, type WalkNode } from '../../client/index.js';
import { type Radix, shortType, valueText } from '../variables/format.js';
import { isComposite, lengthOf } from '../variables/rows.js';

export interface Field {
  readonly depth: number;
  readonly name: string;
  readonly value: string;
  readonly kind: string;
  readonly changed: boolean;
}

/** A variable, or an object that a pointer reaches. Each object has one box, however many point to it. */
export interface Box {
  /** The walked node's id. */
  readonly id: number;
  readonly title: string;
  readonly isRoot: boolean;
  readonly fields: Field[];
}

/** A field of a box; -1 is its title. */
export interface Port {
  readonly box: number;
  readonly field: number;
}

export interface Arrow {
  readonly from: Port;
  readonly to: Port;
}

export interface Diagram {
  readonly boxes: Box[];
  readonly arrows: Arrow[];
  /** Whether objects were left out. */
  readonly isCut: boolean;
}

export const MAX_BOXES = 150;
const MAX_FIELDS = 20;
/** Of a container whose elements lead nowhere, a few are enough. */
const PLAIN_ELEMENTS = 5;

type Tree = TreeNode<WalkNode>;

export function diagramOf(nodes: readonly WalkNode[], radix: Radix): Diagram {
  const { roots, byId } = assembleTree(nodes);
  const original = (tree: Tree): Tree =>
    tree.data.kind === 'alias' ? (byId.get(tree.data.value as number) ?? tree) : tree;
  // A variable that a pointer reached first still gives its name to its box.
  const rootNames = new Map(roots.map((root) => [original(root).data.id, root.data.name]));
  const ports = new Map<number, Port>();
  const links: { from: Port; to: number }[] = [];
  const boxes: Box[] = [];
  const queue = roots.filter((root) => root.data.kind !== 'alias');
  let isCut = false;

  const fill = (box: Box, tree: Tree, depth: number, name: string): void => {
    const { data, firstChild } = tree;
    const isHidden = box.fields.length >= MAX_FIELDS;
    const port = { box: box.id, field: depth < 0 ? -1 : Math.min(box.fields.length, MAX_FIELDS) };
    const add = (level: number, label: string, value: string, node?: WalkNode): void => {
      const changed = ((node?.flags ?? 0) & NodeFlag.changed) !== 0;
      if (box.fields.length < MAX_FIELDS)
        box.fields.push({ depth: level, name: label, value, kind: node?.kind ?? '', changed });
      else box.fields[MAX_FIELDS] = { depth: 0, name: '…', value: '', kind: '', changed: false };
    };
    ports.set(data.id, port);

    if (data.kind === 'alias' || (data.kind === 'pointer' && firstChild)) {
      const target = data.kind === 'alias' ? tree : (firstChild as Tree);
      if (target.data.kind !== 'alias') queue.push(target);
      links.push({ from: port, to: original(target).data.id });
      add(depth, name, '', data);
      return;
    }
    if (data.kind === 'pointer' && data.flags & NodeFlag.truncated) isCut = true;
    const [key, value] = data.kind === 'entry' ? tree.children() : [];
    if (key && value && !isComposite(key.data) && key.isLeaf) {
      fill(box, value, depth, valueText(key.data, radix));
      return;
    }
    if (depth >= 0) add(depth, name, firstChild && data.value === null ? '' : valueText(data, radix), data);
    const length = lengthOf(data);
    const leadsOn = (): boolean =>
      tree.find(({ kind }) => kind === 'pointer' || kind === 'alias') !== undefined;
    const children =
      length === undefined || leadsOn() ? tree.children() : tree.children().slice(0, PLAIN_ELEMENTS);
    for (const child of children) fill(box, child, depth + 1, child.data.name);
    const left = (length ?? 0) - children.length;
    if (left > 0 && !isHidden && children.length > 0)
      add(depth + 1, `… ${left.toLocaleString('en')} more`, '');
  };

  for (const tree of queue) {
    if (boxes.length >= MAX_BOXES) break;
    const { id, type } = tree.data;
    const name = rootNames.get(id);
    const hasTitle = name === undefined || isComposite(tree.data);
    const title = hasTitle ? `${name === undefined ? '' : `${name}: `}${shortType(type)}` : '';
    const box: Box = { id, title, isRoot: name !== undefined, fields: [] };
    boxes.push(box);
    fill(box, tree, isComposite(tree.data) ? -1 : 0, name ?? '*');
    if (hasTitle) ports.set(id, { box: id, field: -1 });
  }

  const arrows: Arrow[] = [];
  for (const { from, to } of links) {
    const port = ports.get(to);
    const fields = boxes.find(({ id }) => id === from.box)?.fields ?? [];
    if (port) arrows.push({ from, to: port });
    else fields[from.field] = { ...(fields[from.field] as Field), value: '…' };
  }
  // Among many variables, those with no arrow would only take room from those that have one.
  const linked = new Set(arrows.flatMap(({ from, to }) => [from.box, to.box]));
  const shown = linked.size > 0 ? boxes.filter(({ id }) => linked.has(id)) : boxes;
  return { boxes: shown, arrows, isCut: isCut || queue.length > boxes.length };
}
