/** In-order is the first child, the node, then the other children. */
export type TraverseOrder = 'pre' | 'post' | 'in' | 'level';
export type TraverseFlags = 'all' | 'leaves' | 'nonLeaves';

export interface TraverseOptions {
  /** Default `pre`. */
  readonly order?: TraverseOrder;
  /** Which nodes to visit; default `all`. A node whose children lie past `maxDepth` is still no leaf. */
  readonly visit?: TraverseFlags;
  /** The deepest level to visit, where the starting node is level 1; default -1, no limit. */
  readonly maxDepth?: number;
}

/** A node of an n-ary tree with the behaviour of GLib's `GNode`. Nothing recurses, so any depth works. */
export class TreeNode<T> {
  #parent: TreeNode<T> | undefined;
  #previous: TreeNode<T> | undefined;
  #next: TreeNode<T> | undefined;
  #first: TreeNode<T> | undefined;
  #last: TreeNode<T> | undefined;
  #childCount = 0;

  constructor(public data: T) {}

  get parent(): TreeNode<T> | undefined {
    return this.#parent;
  }

  get previousSibling(): TreeNode<T> | undefined {
    return this.#previous;
  }

  get nextSibling(): TreeNode<T> | undefined {
    return this.#next;
  }

  get firstSibling(): TreeNode<T> {
    return this.#parent?.firstChild ?? this;
  }

  get lastSibling(): TreeNode<T> {
    return this.#parent?.lastChild ?? this;
  }

  get firstChild(): TreeNode<T> | undefined {
    return this.#first;
  }

  get lastChild(): TreeNode<T> | undefined {
    return this.#last;
  }

  get childCount(): number {
    return this.#childCount;
  }

  get isRoot(): boolean {
    return this.#parent === undefined;
  }

  get isLeaf(): boolean {
    return this.#first === undefined;
  }

  root(): TreeNode<T> {
    let node: TreeNode<T> = this;
    while (node.#parent) node = node.#parent;
    return node;
  }

  /** 1 for a root. */
  depth(): number {
    let depth = 1;
    for (let node = this.#parent; node; node = node.#parent) depth++;
    return depth;
  }

  /** The number of levels from this node down: 1 for a leaf. */
  height(): number {
    let height = 0;
    this.traverse((_, depth) => {
      height = Math.max(height, depth);
    });
    return height;
  }

  /** The number of nodes in this subtree, this one included. */
  count(visit: TraverseFlags = 'all'): number {
    let count = 0;
    this.traverse(() => void count++, { visit });
    return count;
  }

  /** A node is not its own ancestor. */
  isAncestorOf(descendant: TreeNode<T>): boolean {
    for (let node = descendant.#parent; node; node = node.#parent) if (node === this) return true;
    return false;
  }

  /** A snapshot, so the tree may change while it is in use. */
  children(visit: TraverseFlags = 'all'): TreeNode<T>[] {
    const children: TreeNode<T>[] = [];
    for (let child = this.#first; child; child = child.#next) if (child.#matches(visit)) children.push(child);
    return children;
  }

  nthChild(position: number): TreeNode<T> | undefined {
    if (!Number.isInteger(position) || position < 0 || position >= this.#childCount) return undefined;
    let child = this.#first;
    for (let left = position; child && left > 0; left--) child = child.#next;
    return child;
  }

  /** -1 if `child` is not a child of this node. */
  childPosition(child: TreeNode<T>): number {
    if (child.#parent !== this) return -1;
    let position = 0;
    for (let node = child.#previous; node; node = node.#previous) position++;
    return position;
  }

  /** Each way of inserting takes a root, and returns it. */
  append(node: TreeNode<T>): TreeNode<T> {
    return this.#link(node, this.#last, undefined);
  }

  prepend(node: TreeNode<T>): TreeNode<T> {
    return this.#link(node, undefined, this.#first);
  }

  /** A position that is negative or past the end appends. */
  insert(position: number, node: TreeNode<T>): TreeNode<T> {
    if (!Number.isInteger(position)) throw new RangeError(`a position must be an integer, not ${position}`);
    return this.insertBefore(this.nthChild(position), node);
  }

  /** With no sibling, appends. */
  insertBefore(sibling: TreeNode<T> | undefined, node: TreeNode<T>): TreeNode<T> {
    return sibling ? this.#link(node, this.#ownChild(sibling).#previous, sibling) : this.append(node);
  }

  /** With no sibling, prepends. */
  insertAfter(sibling: TreeNode<T> | undefined, node: TreeNode<T>): TreeNode<T> {
    return sibling ? this.#link(node, sibling, this.#ownChild(sibling).#next) : this.prepend(node);
  }

  /** Makes this node the root of a tree of its own. */
  unlink(): this {
    const parent = this.#parent;
    if (!parent) return this;
    parent.#join(this.#previous, this.#next);
    parent.#childCount--;
    this.#parent = this.#previous = this.#next = undefined;
    return this;
  }

  reverseChildren(): void {
    for (const child of this.children()) this.prepend(child.unlink());
  }

  /** A new tree with the shape of this subtree, and `transform`'s results as its data. */
  map<U>(transform: (data: T) => U): TreeNode<U> {
    const copiesOnPath: TreeNode<U>[] = [];
    this.traverse((node, depth) => {
      const copy = new TreeNode(transform(node.data));
      if (depth > 1) copiesOnPath[depth - 2]?.append(copy);
      copiesOnPath[depth - 1] = copy;
    });
    return copiesOnPath[0] as TreeNode<U>;
  }

  /** A new tree that shares this subtree's data. */
  copy(): TreeNode<T> {
    return this.map((data) => data);
  }

  /** The first node of this subtree, in the order given, whose data passes `test`. */
  find(test: (data: T) => boolean, options?: TraverseOptions): TreeNode<T> | undefined {
    return this.traverse((node) => test(node.data), options);
  }

  findChild(test: (data: T) => boolean, visit: TraverseFlags = 'all'): TreeNode<T> | undefined {
    let child = this.#first;
    while (child && !(child.#matches(visit) && test(child.data))) child = child.#next;
    return child;
  }

  /**
   * Calls `visitor` on this subtree until it returns `true`, and returns the node where it did.
   * The visitor may unlink the node that it is given; other changes to the shape must wait.
   */
  traverse(
    visitor: (node: TreeNode<T>, depth: number) => unknown,
    { order = 'pre', visit = 'all', maxDepth = -1 }: TraverseOptions = {},
  ): TreeNode<T> | undefined {
    if (!Number.isInteger(maxDepth) || (maxDepth < 1 && maxDepth !== -1)) {
      throw new RangeError(`maxDepth must be -1 or a positive integer, not ${maxDepth}`);
    }
    if (!['pre', 'post', 'in', 'level'].includes(order)) throw new RangeError(`unknown order "${order}"`);
    const limit = maxDepth === -1 ? Number.POSITIVE_INFINITY : maxDepth;
    if (order === 'level') return this.#breadthFirst(visitor, visit, limit);
    return this.#depthFirst(visitor, visit, limit, { pre: 0, in: 1, post: Number.POSITIVE_INFINITY }[order]);
  }

  /** Visits each node once `childrenBefore` of its children are done, or all of them if it has fewer. */
  #depthFirst(
    visitor: (node: TreeNode<T>, depth: number) => unknown,
    visit: TraverseFlags,
    limit: number,
    childrenBefore: number,
  ): TreeNode<T> | undefined {
    const enter = (node: TreeNode<T>, depth: number): Frame<T> => ({
      node,
      due: node.#matches(visit),
      nextChild: depth < limit ? node.#first : undefined,
      childrenDone: 0,
    });
    const path = [enter(this, 1)];
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      const child = frame.nextChild;
      if (frame.due && (!child || frame.childrenDone === childrenBefore)) {
        frame.due = false;
        if (visitor(frame.node, path.length) === true) return frame.node;
      }
      if (child) {
        frame.nextChild = child.#next;
        frame.childrenDone++;
        path.push(enter(child, path.length + 1));
      } else path.pop();
    }
    return undefined;
  }

  #breadthFirst(
    visitor: (node: TreeNode<T>, depth: number) => unknown,
    visit: TraverseFlags,
    limit: number,
  ): TreeNode<T> | undefined {
    let level: TreeNode<T>[] = [this];
    for (let depth = 1; level.length > 0; depth++) {
      for (const node of level) if (node.#matches(visit) && visitor(node, depth) === true) return node;
      level = depth < limit ? level.flatMap((node) => node.children()) : [];
    }
    return undefined;
  }

  #matches(visit: TraverseFlags): boolean {
    if (visit === 'all') return true;
    if (visit !== 'leaves' && visit !== 'nonLeaves') throw new RangeError(`unknown visit flags "${visit}"`);
    return this.isLeaf === (visit === 'leaves');
  }

  #ownChild(sibling: TreeNode<T>): TreeNode<T> {
    if (sibling.#parent !== this) throw new Error('the sibling is not a child of this node');
    return sibling;
  }

  #link(node: TreeNode<T>, previous: TreeNode<T> | undefined, next: TreeNode<T> | undefined): TreeNode<T> {
    if (node.#parent) throw new Error('the node already has a parent: unlink it first');
    if (node.#holds(this)) throw new Error('a node cannot be inserted below itself');
    node.#parent = this;
    this.#join(previous, node);
    this.#join(node, next);
    this.#childCount++;
    return node;
  }

  /**
   * Whether `other` is in this root's tree. It cannot lie deeper than the tree has nodes, so counting them
   * while climbing from it costs the smaller of the two: constant time for a leaf, or into a root.
   */
  #holds(other: TreeNode<T>): boolean {
    let ancestor: TreeNode<T> | undefined = other;
    for (let counted: TreeNode<T> | undefined = this; counted && ancestor; counted = counted.#following()) {
      if (ancestor === this) return true;
      ancestor = ancestor.#parent;
    }
    return false;
  }

  /** The next node of the whole tree in pre-order. */
  #following(): TreeNode<T> | undefined {
    if (this.#first) return this.#first;
    for (let node: TreeNode<T> | undefined = this; node; node = node.#parent)
      if (node.#next) return node.#next;
    return undefined;
  }

  /** Makes two children neighbours; undefined stands for an end of the list. */
  #join(left: TreeNode<T> | undefined, right: TreeNode<T> | undefined): void {
    if (left) left.#next = right;
    else this.#first = right;
    if (right) right.#previous = left;
    else this.#last = left;
  }
}

interface Frame<T> {
  readonly node: TreeNode<T>;
  /** Whether the node has yet to be visited. */
  due: boolean;
  nextChild: TreeNode<T> | undefined;
  childrenDone: number;
}
