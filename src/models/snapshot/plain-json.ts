/** A snapshot as plain nested JSON, as the program's author would write the value. */

import type { Word } from '../interfaces/value-source.js';
import { NodeFlag } from '../interfaces/walk-node.js';
import { keyText, labelOf, lendsMembers } from '../labels/spelling.js';
import { nameOf } from '../walk/visit.js';
import { PackedStep } from './packed-step.js';
import { type Snapshot, TOP } from './snapshot.js';

const CHUNK_LENGTH = 2 ** 16;
/** Stands in a container for the children that a budget cut off. */
const CUT = '"$truncated":true';
/** Types that only hold another value, or none. */
const HOLDER = /^std::(\w+::)?(optional|variant)</;

/** Text as it is, or the id of a node that is yet to be written. */
type Piece = string | number;

/** JSON numbers are read as doubles, so one that a double cannot hold is written as text. */
function numberText(value: Word): string {
  if (typeof value === 'bigint' || !Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? '-0.0' : `${value}`;
}

function leafText(snapshot: Snapshot, id: number): string {
  const { kind, valueType } = snapshot.shape(id);
  const value = snapshot.value(id);
  if (kind === 'alias') return JSON.stringify({ $ref: labelOf(new PackedStep(snapshot, value as number)) });
  if (kind === 'error' || kind === 'unavailable') return JSON.stringify({ [`$${kind}`]: value });
  if (kind === 'pointer') return value === 0 ? 'null' : `"0x${(value as Word).toString(16)}"`;
  if (kind === 'enum') {
    const [name, number] = value as readonly [string, Word];
    return name ? JSON.stringify(name) : numberText(number);
  }
  if (valueType !== 's' && valueType !== 'ay')
    return valueType === 'b' ? `${value}` : numberText(value as Word);
  const text = valueType === 's' ? JSON.stringify(value) : `{"$bytes":[${(value as Uint8Array).join()}]}`;
  return snapshot.isCut(id) ? `{"$text":${text},${CUT}}` : text;
}

function* listPieces(snapshot: Snapshot, id: number): Generator<Piece> {
  yield '[';
  for (let child = id + 1, end = snapshot.end(id); child < end; child = snapshot.end(child)) {
    if (child > id + 1) yield ',';
    yield child;
  }
  yield snapshot.isCut(id) ? `${snapshot.isLeaf(id) ? '' : ','}{${CUT}}]` : ']';
}

function* objectPieces(members: ReadonlyMap<string, number>, isCut: boolean): Generator<Piece> {
  let lead = '{';
  for (const [name, id] of members) {
    yield `${lead}${JSON.stringify(name)}:`;
    yield id;
    lead = ',';
  }
  yield isCut ? `${lead}${CUT}}` : lead === '{' ? '{}' : '}';
}

/** Members of bases and unnamed members count as the struct's own. One whose name is taken gets a number after it. */
function structPieces(snapshot: Snapshot, id: number): Generator<Piece> {
  const found: { name: string; id: number; hidden: number }[] = [];
  let isCut = false;
  const gather = (owner: number, hidden: number): void => {
    isCut ||= snapshot.isCut(owner);
    for (const child of snapshot.children(owner)) {
      const shown = snapshot.describe(child);
      if (owner !== TOP && lendsMembers(shown)) gather(child, hidden + 1);
      else
        found.push({
          name: nameOf(shown),
          id: child,
          hidden: hidden + Number((shown.flags & NodeFlag.shadowed) > 0),
        });
    }
  };
  gather(id, 0);
  if (id !== TOP && found.length > 0 && found.every(({ name }, at) => name === `[${at}]`)) {
    return listPieces(snapshot, id);
  }
  const uses = new Map<string, number>();
  for (const member of found.toSorted((one, other) => one.hidden - other.hidden)) {
    const use = (uses.get(member.name) ?? 0) + 1;
    uses.set(member.name, use);
    if (use > 1) member.name += `#${use}`;
  }
  return objectPieces(new Map(found.map((member) => [member.name, member.id])), isCut);
}

/** An object if each key is a different string, number or enumerator; otherwise a list of `{key, value}`. */
function mapPieces(snapshot: Snapshot, id: number): Generator<Piece> {
  const members = new Map<string, number>();
  for (const entry of snapshot.children(id)) {
    const value = snapshot.child(entry, 1);
    if (!value || snapshot.isCut(entry + 1)) return listPieces(snapshot, id);
    const key = snapshot.describe(entry + 1);
    const name = key.kind === 'string' ? key.value : key.kind !== 'pointer' && keyText(key);
    if (typeof name !== 'string' || members.has(name)) return listPieces(snapshot, id);
    members.set(name, value);
  }
  return objectPieces(members, snapshot.isCut(id));
}

function piecesOf(snapshot: Snapshot, id: number): Piece | Generator<Piece> {
  const { kind, bareType, valueType } = snapshot.shape(id);
  if (kind === 'array') return listPieces(snapshot, id);
  if (kind === 'map') return mapPieces(snapshot, id);
  if (valueType !== '()') return snapshot.isLeaf(id) ? leafText(snapshot, id) : id + 1;
  if (!HOLDER.test(bareType) || snapshot.isCut(id)) return structPieces(snapshot, id);
  if (snapshot.isLeaf(id)) return 'null';
  // With `raw`, these have their true fields.
  const { name } = snapshot.shape(id + 1);
  return name === 'value' || /^\[?\d/.test(`${name}`) ? id + 1 : structPieces(snapshot, id);
}

/** The value of the one root, or an object with each root by name. It never recurses, so any depth works. */
export function* plainJson(snapshot: Snapshot): Generator<string> {
  const open: Iterator<Piece>[] = [[snapshot.listed || snapshot.count === 0 ? TOP : 1].values()];
  let chunk = '';
  for (let top = open.at(-1); top; top = open.at(-1)) {
    let piece: Piece | Generator<Piece> | undefined = top.next().value;
    while (typeof piece === 'number') piece = piecesOf(snapshot, piece);
    if (piece === undefined) open.pop();
    else if (typeof piece === 'string') chunk += piece;
    else open.push(piece);
    if (chunk.length >= CHUNK_LENGTH) {
      yield chunk;
      chunk = '';
    }
  }
  yield `${chunk}\n`;
}
