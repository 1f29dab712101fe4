/** Turns a walk into boxes and arrows. No DOM, and no positions yet. */
import { assembleTree, NodeFlag, type TreeNode, type WalkNode, type WalkTree } from '../../client/index.js';
import { count, type Radix, shortType, valueText } from '../variables/format.js';
import { isCompilerMade, isComposite, lengthOf } from '../variables/rows.js';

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
  /** How many lines it would have with no limit. */
  lines: number;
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
  /** How many variables were left out because no arrow touches them. */
  readonly unlinked: number;
}

export const MAX_BOXES = 150;
const MAX_FIELDS = 20;
/** Of a container whose elements lead nowhere, a few are enough. */
const PLAIN_ELEMENTS = 5;

type Tree = TreeNode<WalkNode>;

/** What makes two nodes the same object. A walk sends a variable again if a pointer reached it first. */
function identityOf({ id, address, type }: WalkNode): string {
  return address ? `${address} ${type}` : String(id);
}

function isReference({ kind }: WalkNode): boolean {
  return kind === 'pointer' || kind === 'alias';
}

export function diagramOf(nodes: readonly WalkNode[], radix: Radix): Diagram {
  return new Drafter(assembleTree(nodes), radix).draw();
}

class Drafter {
  readonly #boxes: Box[] = [];
  /** Where each object is drawn, by identity. */
  readonly #ports = new Map<string, Port>();
  /** Grows as boxes are added, so the nearest objects are drawn first. */
  readonly #pointers: { from: Port; box: Box; to: Tree }[] = [];
  #isCut = false;

  constructor(
    private readonly walk: WalkTree,
    private readonly radix: Radix,
  ) {}

  draw(): Diagram {
    const { roots } = this.walk;
    for (const root of roots) if (roots.length === 1 || !isCompilerMade(root.data)) this.#addBox(root, true);
    const arrows: Arrow[] = [];
    for (const { from, box, to: target } of this.#pointers) {
      const to = this.#ports.get(identityOf(target.data)) ?? this.#addBox(target, false);
      if (to) arrows.push({ from, to });
      else box.fields[from.field] = { ...(box.fields[from.field] as Field), value: '…' };
    }
    // Among many variables, those with no arrow would only take room from those that have one.
    const linked = new Set(arrows.flatMap(({ from, to }) => [from.box, to.box]));
    const boxes = this.#boxes.filter(({ id }) => linked.size === 0 || linked.has(id));
    return { boxes, arrows, isCut: this.#isCut, unlinked: this.#boxes.length - boxes.length };
  }

  #addBox(tree: Tree, isRoot: boolean): Port | undefined {
    if (this.#boxes.length >= MAX_BOXES) {
      this.#isCut = true;
      return undefined;
    }
    const { id, name, type } = tree.data;
    const hasMembers = isComposite(tree.data);
    const variable = hasMembers ? `${name}: ${shortType(type)}` : '';
    const box: Box = { id, title: isRoot ? variable : shortType(type), isRoot, fields: [], lines: 0 };
    const port = { box: id, field: box.title ? -1 : 0 };
    this.#boxes.push(box);
    this.#ports.set(identityOf(tree.data), port);
    this.#addFields(box, tree, hasMembers ? -1 : 0, isRoot ? name : '*');
    return port;
  }

  /** At depth -1 the node is the box itself, and only its children are fields. */
  #addFields(box: Box, tree: Tree, depth: number, name: string): void {
    const { data, firstChild } = tree;
    const port = { box: box.id, field: Math.min(box.fields.length, MAX_FIELDS) };
    const identity = identityOf(data);
    if (data.kind !== 'alias' && !this.#ports.has(identity)) this.#ports.set(identity, port);

    const target = data.kind === 'alias' ? tree : data.kind === 'pointer' && firstChild;
    if (target) {
      const named = target.data.kind === 'alias' && this.walk.byId.get(target.data.value as number);
      this.#pointers.push({ from: port, box, to: named || target });
      addField(box, depth, name, '', data);
      return;
    }
    if (data.kind === 'pointer' && data.flags & NodeFlag.truncated) this.#isCut = true;
    const [key, value] = data.kind === 'entry' ? tree.children() : [];
    if (key && value && !isComposite(key.data) && !isReference(key.data)) {
      this.#addFields(box, value, depth, valueText(key.data, this.radix));
      return;
    }
    const own = firstChild && data.value === null ? '' : valueText(data, this.radix);
    if (depth >= 0) addField(box, depth, name, own, data);
    const length = lengthOf(data);
    const children = tree.children();
    if (length !== undefined && !tree.find(isReference)) children.splice(PLAIN_ELEMENTS);
    for (const child of children) this.#addFields(box, child, depth + 1, child.data.name);
    const left = (length ?? 0) - children.length;
    if (left > 0 && firstChild) addField(box, depth + 1, `… ${count(left)} more`, '');
  }
}

/** Fields past the limit share one last line, from which their arrows start. */
function addField(box: Box, depth: number, name: string, value: string, node?: WalkNode): void {
  const { fields } = box;
  box.lines++;
  const changed = ((node?.flags ?? 0) & NodeFlag.changed) !== 0;
  if (fields.length < MAX_FIELDS) fields.push({ depth, name, value, kind: node?.kind ?? '', changed });
  else
    fields[MAX_FIELDS] = {
      depth: 0,
      name: `… ${count(box.lines - MAX_FIELDS)} more`,
      value: '',
      kind: '',
      changed: false,
    };
}
