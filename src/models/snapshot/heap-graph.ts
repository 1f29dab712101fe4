/**
 * A snapshot as a graph of objects that hold memory. An object is what has storage of its own: a variable, a
 * pointer's target, a container's elements, a string's text. What lies inside another object is part of that one.
 */
import { keyText, lendsMembers } from '../labels/spelling.js';
import { nameOf } from '../walk/visit.js';
import type { Pausable } from './digests.js';
import { type Snapshot, TOP } from './snapshot.js';

const NODES_PER_PAUSE = 4096;
/** libstdc++ keeps text shorter than this inside the string itself. */
const SHORT_STRING = 16;
const MAX_EDGE_STEPS = 8;

export interface HeapGraph {
  /** For each node of the snapshot, the node of the object that it belongs to. */
  readonly owners: Int32Array;
  /** For each object's node, the bytes that the object takes. */
  readonly sizes: Float64Array;
}

function grow(sizes: Float64Array, object: number, bytes: number): void {
  sizes[object] = (sizes[object] as number) + bytes;
}

function liesInside(snapshot: Snapshot, id: number, parent: number): boolean {
  const [address, start] = [Number(snapshot.address(id)), Number(snapshot.address(parent))];
  // A value in registers, or one that a printer has made up, has no address.
  if (address === 0) return true;
  return (
    address >= start && address + Math.min(snapshot.shape(id).size, 1) <= start + snapshot.shape(parent).size
  );
}

/** The bytes of a string's text that lie outside the string itself. */
function textBytes(snapshot: Snapshot, id: number): number {
  const { bareType } = snapshot.shape(id);
  const length = snapshot.texts.lengthAt(snapshot.low(id), snapshot.high(id));
  const isInside =
    bareType.endsWith(']') || (length < SHORT_STRING && /^std::(\w+::)?(basic_)?string\b/.test(bareType));
  return isInside || length === 0 ? 0 : length + 1;
}

/** Gives each node its owner and each object its size, and lists the objects that have an address and a size. */
function* assign(snapshot: Snapshot, { owners, sizes }: HeapGraph): Pausable<number[]> {
  const placed: number[] = [];
  for (let id = 1; id <= snapshot.count; id++) {
    if (id % NODES_PER_PAUSE === 0) yield;
    const { kind, size } = snapshot.shape(id);
    const parent = snapshot.parent(id);
    const above = snapshot.shape(parent).kind;
    const isElement = above === 'entry' || above === 'array' || above === 'map';
    const isApart =
      parent === TOP || above === 'pointer' || above === 'entry' || !liesInside(snapshot, id, parent);
    const hasElements = (kind === 'array' || kind === 'map') && !snapshot.isLeaf(id);
    const text = kind === 'string' ? textBytes(snapshot, id) : 0;
    owners[id] = owners[parent] as number;
    if (kind === 'alias' || kind === 'entry' || kind === 'error' || kind === 'unavailable') continue;
    if (isApart && isElement && kind !== 'struct' && kind !== 'union') {
      // The bits of a vector<bool> are elements too, and share their bytes.
      const isBit = snapshot.position(id) > 0 && snapshot.address(id) === snapshot.address(id - 1);
      if (!isBit) grow(sizes, owners[id] as number, size);
    } else if (isApart) {
      owners[id] = id;
      sizes[id] = size;
      if (size > 0 && snapshot.address(id) !== 0) placed.push(id);
    }
    if (text > 0 || (hasElements && (kind === 'map' || !liesInside(snapshot, id + 1, id)))) {
      owners[id] = id;
      grow(sizes, id, text);
    }
  }
  return placed;
}

export function* heapGraphOf(snapshot: Snapshot): Pausable<HeapGraph> {
  const owners = new Int32Array(snapshot.count + 1);
  const sizes = new Float64Array(snapshot.count + 1);
  const placed = yield* assign(snapshot, { owners, sizes });
  yield;

  // A pointer may have led into an object before the object itself was met. Its memory must count once.
  const starts = new Float64Array(snapshot.count + 1);
  for (const id of placed) starts[id] = Number(snapshot.address(id));
  const sizeOf = (id: number): number => snapshot.shape(id).size;
  placed.sort(
    (one, other) => (starts[one] as number) - (starts[other] as number) || sizeOf(other) - sizeOf(one),
  );
  const outer = new Map<number, number>();
  let [whole, end] = [TOP, 0];
  for (const id of placed) {
    const start = starts[id] as number;
    if (start + sizeOf(id) > end) [whole, end] = [id, start + sizeOf(id)];
    else {
      outer.set(id, whole);
      grow(sizes, whole, (sizes[id] as number) - sizeOf(id));
    }
  }
  yield;
  if (outer.size > 0) for (const [id, owner] of owners.entries()) owners[id] = outer.get(owner) ?? owner;
  return { owners, sizes };
}

/** The object that a node's parent leads to through it, or `TOP` if it stays within the parent's object. */
export function edgeTarget(snapshot: Snapshot, { owners }: HeapGraph, id: number): number {
  const target = owners[snapshot.original(id)] as number;
  return target === owners[snapshot.parent(id)] ? TOP : target;
}

/** The members and indices that lead from an object to a node, as in `header.items[3]`. */
export function edgeName(snapshot: Snapshot, { owners }: HeapGraph, id: number): string {
  const owner = owners[snapshot.parent(id)];
  let name = '';
  for (let at = id, steps = 0; at !== owner && at !== TOP && steps < MAX_EDGE_STEPS; steps++) {
    const parent = snapshot.parent(at);
    const shown = snapshot.describe(at);
    const key = shown.kind === 'entry' ? keyText(snapshot.describe(at + 1)) : undefined;
    const own = key === undefined ? nameOf(shown) : `[${key}]`;
    const isSilent =
      own === '*' || lendsMembers(shown) || (own === 'value' && snapshot.shape(parent).kind === 'entry');
    if (!isSilent) name = own + (name === '' || name.startsWith('[') ? name : `.${name}`);
    if (parent !== owner && owners[parent] !== owner) break;
    at = parent;
  }
  return name || '*';
}
