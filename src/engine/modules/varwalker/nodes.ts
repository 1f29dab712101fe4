/**
 * What a traversal makes for each value. They are classes because V8 moves an object literal to the old
 * generation for good once many of its kind have survived a collection, as a whole batch may. `declare`
 * keeps the fields from being set twice.
 */
import type { Description, Value } from '../../../models/interfaces/value-source.js';
import type { Visit } from '../../../models/walk/visit.js';

export class Node implements Visit {
  declare readonly id: number;
  declare readonly parent: number;
  declare flags: number;
  declare readonly shown: Description;

  constructor(id: number, parent: number, flags: number, shown: Description) {
    this.id = id;
    this.parent = parent;
    this.flags = flags;
    this.shown = shown;
  }
}

/** A node whose children are still being visited. */
export class Branch {
  declare readonly visit: Node;
  declare readonly value: Value;
  declare readonly depth: number;
  /** The halves of the hash by which the changed flag knows it. */
  declare readonly first: number;
  declare readonly second: number;
  /** The position of the first child, of the next, and past the last. */
  declare readonly start: number;
  declare next: number;
  declare end: number;
  declare reported: boolean;
  /** Its parent, for as long as `Aliases` may yet have to learn of it. */
  declare above: Branch | undefined;

  constructor(
    visit: Node,
    value: Value,
    depth: number,
    first: number,
    second: number,
    start: number,
    end: number,
  ) {
    this.visit = visit;
    this.value = value;
    this.depth = depth;
    this.first = first;
    this.second = second;
    this.start = start;
    this.next = start;
    this.end = end;
    this.reported = false;
    this.above = undefined;
  }
}
