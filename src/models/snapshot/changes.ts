/** Differences as the API lists them, and the comparison of two finished walks. */

import { VarwalkError } from '../errors.js';
import type { Datum, DatumType, PackedNumbers, Word } from '../interfaces/value-source.js';
import type { Change } from '../interfaces/var-snapshot.js';
import { NodeFlag, type NodeKind } from '../interfaces/walk-node.js';
import { nodeText, SHOWN_STRING } from '../labels/findings.js';
import { labelOf, type Step } from '../labels/spelling.js';
import { compare, type Difference } from './comparison.js';
import { PackedStep } from './packed-step.js';
import type { Recorded } from './shapes.js';
import { Snapshot, TOP } from './snapshot.js';

export const DEFAULT_MAX_CHANGES = 10_000;

/** The node that a change's label and path name. */
export function subjectOf(older: Snapshot, newer: Snapshot, { before, after }: Difference): Step {
  return after ? new PackedStep(newer, after) : new PackedStep(older, before);
}

/** A `Change` as JSON text. */
export function changeText(
  older: Snapshot,
  newer: Snapshot,
  { before, after, holder }: Difference,
  label: string,
  maxString = SHOWN_STRING,
): string {
  const node = (name: string, snapshot: Snapshot, id: number): string =>
    id ? `,"${name}":${nodeText(id, snapshot.parent(id), snapshot.describe(id), maxString)}` : '';
  const change = !before ? 'added' : after ? 'changed' : 'removed';
  const path = after ? newer.path(after) : older.path(before);
  const head = JSON.stringify({ change, label, path, parentPath: after ? undefined : newer.path(holder) });
  return `${head.slice(0, -1)}${node('before', older, before)}${node('after', newer, after)}}`;
}

/** A node of a finished walk, as the client gives it. */
export interface WalkedNode {
  readonly id: number;
  readonly parent: number;
  readonly address: Word;
  readonly flags: number;
  readonly kind: NodeKind;
  readonly name: string;
  readonly type: string;
  readonly value: unknown;
  readonly valueType: string;
}

function recorded({ kind, name, type, valueType, value, address, flags }: WalkedNode): Recorded {
  const index = /^\[(-?\d{1,9})\]$/.exec(name)?.[1];
  return {
    kind,
    name: index === undefined ? name : Number(index),
    type,
    valueType: valueType as DatumType,
    value: (value ?? undefined) as Datum,
    address,
    size: 0,
    flags,
  };
}

/** A packed array becomes an ordinary one, so that each of its numbers can be a change. */
function addUnpacked(snapshot: Snapshot, array: Recorded, parent: number, position: number): void {
  const numbers = array.value as PackedNumbers;
  snapshot.add({ ...array, valueType: 't', value: numbers.length }, parent, position, 0);
  const id = snapshot.count;
  const valueType = array.valueType.slice(1) as DatumType;
  for (const [name, value] of numbers.entries()) {
    snapshot.add(
      { kind: 'scalar', name, type: '', valueType, value, address: 0, size: 0, flags: 0 },
      id,
      name,
      0,
    );
  }
}

/** Packs a walk's nodes, which may come in any order but must form a tree. */
export function snapshotOf(nodes: readonly WalkedNode[], listed: boolean): Snapshot {
  const children = new Map<number, WalkedNode[]>();
  for (const node of nodes.toSorted((one, other) => one.id - other.id)) {
    if (!children.get(node.parent)?.push(node)) children.set(node.parent, [node]);
  }
  const snapshot = new Snapshot(listed);
  const ids = new Map<number, number>();
  const aliases: [id: number, original: number][] = [];
  const open = [{ id: TOP, below: children.get(0) ?? [], next: 0 }];
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const position = top.next++;
    const node = top.below[position];
    if (!node || ids.has(node.id)) {
      open.pop();
      continue;
    }
    const id = snapshot.count + 1;
    const below = children.get(node.id) ?? [];
    ids.set(node.id, id);
    if (node.kind === 'array' && node.valueType !== 't')
      addUnpacked(snapshot, recorded(node), top.id, position);
    else snapshot.add(recorded(node), top.id, position, 0);
    if (node.kind === 'alias') aliases.push([id, Number(node.value)]);
    // A parent may have been sent before a budget cut its children.
    const isContainer = node.kind === 'map' || (node.kind === 'array' && node.valueType === 't');
    if (node.flags & NodeFlag.truncated || (isContainer && below.length < Number(node.value)))
      snapshot.cut(id);
    if (below.length > 0) open.push({ id, below, next: 0 });
  }
  if (ids.size < nodes.length || aliases.some(([, original]) => !ids.has(original))) {
    throw new VarwalkError('invalid_request', 'The nodes do not form a tree. Walk with "visit": "all".');
  }
  for (const [id, original] of aliases) snapshot.redirect(id, ids.get(original) as number);
  return snapshot.finish();
}

/** Compares two snapshots without a pause. Their labels are not tried, since there may be no program. */
export function compareSnapshots(
  older: Snapshot,
  newer: Snapshot,
  maxChanges = DEFAULT_MAX_CHANGES,
): { changes: number; items: Change[] } {
  const work = compare(older, newer, maxChanges);
  let step = work.next();
  while (!step.done) step = work.next();
  const items = step.value.listed.map((difference): Change => {
    const label = labelOf(subjectOf(older, newer, difference));
    return JSON.parse(changeText(older, newer, difference, label));
  });
  return { changes: step.value.count, items };
}

/** What differs between two walks, as `GET S/snapshots/{id}/changes` would list it. A path's first position picks the root. */
export function compareNodes(
  before: readonly WalkedNode[],
  after: readonly WalkedNode[],
  maxChanges?: number,
): { changes: number; items: Change[] } {
  return compareSnapshots(snapshotOf(before, true), snapshotOf(after, true), maxChanges);
}
