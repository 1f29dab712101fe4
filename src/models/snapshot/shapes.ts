import type { DatumType, Description, Word } from '../interfaces/value-source.js';
import { NodeFlag, type NodeKind } from '../interfaces/walk-node.js';

/** A value as a snapshot takes it. */
export interface Recorded extends Description {
  readonly bareType?: string | undefined;
}

/** All that is said of a node but its address and value. A million nodes mostly share a few dozen shapes. */
export interface NodeShape {
  readonly number: number;
  readonly kind: NodeKind;
  /** A number stands for `[n]`, and is how far n is from the node's position. */
  readonly name: string | number;
  readonly type: string;
  readonly bareType: string;
  readonly valueType: DatumType;
  readonly flags: number;
  readonly size: number;
  /** The name of an enum's value. */
  readonly enumerator: string;
  /** The shape that came after it last time, which is mostly the one that comes again. */
  successor: NodeShape | undefined;
}

/** About what a shape and its place in the index take. */
const SHAPE_BYTES = 512;
const KEPT_FLAGS = ~(NodeFlag.truncated | NodeFlag.changed);

function entryOf<K, V>(map: Map<K, V>, key: K, Empty: new () => V): V {
  let found = map.get(key);
  if (found === undefined) {
    found = new Empty();
    map.set(key, found);
  }
  return found;
}

function fits(shape: NodeShape, value: Recorded, name: string | number, enumerator: string): boolean {
  return (
    shape.name === name &&
    shape.type === value.type &&
    shape.kind === value.kind &&
    shape.valueType === value.valueType &&
    shape.flags === (value.flags & KEPT_FLAGS) &&
    shape.size === value.size &&
    shape.enumerator === enumerator
  );
}

/** The shapes of one snapshot, each kept once. */
export class Shapes {
  readonly all: NodeShape[] = [];
  /** By type, by name, and by enumerator or else size. */
  readonly #index = new Map<string, Map<string | number, Map<string | number, NodeShape[]>>>();
  #last: NodeShape | undefined;

  get bytes(): number {
    return this.all.length * SHAPE_BYTES;
  }

  of(value: Recorded, position: number): NodeShape {
    const name = typeof value.name === 'number' ? value.name - position : value.name;
    const enumerator = value.valueType === '(sx)' ? (value.value as readonly [string, Word])[0] : '';
    const last = this.#last;
    let shape = last?.successor;
    if (shape === undefined || !fits(shape, value, name, enumerator)) {
      shape = this.#find(value, name, enumerator);
      if (last) last.successor = shape;
    }
    this.#last = shape;
    return shape;
  }

  #find(value: Recorded, name: string | number, enumerator: string): NodeShape {
    const { kind, type, valueType, size } = value;
    const byName = entryOf(this.#index, type, Map<string | number, Map<string | number, NodeShape[]>>);
    const bySize = entryOf(byName, name, Map<string | number, NodeShape[]>);
    const alike = entryOf(bySize, enumerator || size, Array<NodeShape>);
    for (const shape of alike) if (fits(shape, value, name, enumerator)) return shape;
    const shape = {
      number: this.all.length,
      kind,
      name,
      type,
      bareType: value.bareType || type,
      valueType,
      flags: value.flags & KEPT_FLAGS,
      size,
      enumerator,
      successor: undefined,
    };
    alike.push(shape);
    this.all.push(shape);
    return shape;
  }
}
