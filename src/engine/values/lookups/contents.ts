/**
 * Finds things in a value by how it is shown, so that the same code serves built-in containers, views and pretty
 * printers. A value of the wrong kind gets an `ExpressionError`, and one that lacks what is asked for a `Fault`.
 */
import { quoted } from '../../../models/errors.js';
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { retried, whenReady } from '../expressions/evaluation.js';
import { ExpressionError } from '../expressions/syntax.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { plus } from '../memory/addresses.js';
import { STEPS_PER_TURN } from '../reader.js';
import { summary } from '../views/display-strings.js';
import { listedIn } from '../views/expansion.js';
import { Characters, innermost } from '../views/presenters.js';
import { asSmartPointer } from '../views/viewed.js';

/** Throws the fault of a value that cannot be shown whole. */
export function sound(item: Item | undefined): Item {
  if (!item) throw new Fault('The container ends before its length.');
  if (item.kind === 'error' || item.kind === 'unavailable') throw new Fault(item.value as string, item.kind);
  if (item.flags & NodeFlag.truncated) throw new Fault(`The ${item.type} is too long to be read whole.`);
  return item;
}

function notA(what: string, item: Item): ExpressionError {
  return new ExpressionError(`${item.type || 'The value'} is not known to be ${what}.`);
}

/** Where the code units of a string lie, if that is known. */
export function charactersOf(string: Item): Characters | undefined {
  const item = innermost(string);
  const { spec } = item.layout;
  if (item.children instanceof Characters) return item.children;
  if (spec.form !== 'text') return undefined;
  return new Characters(
    plus(item.word(spec.data), spec.skip ?? 0),
    spec.unit,
    Number(item.word(spec.length)),
  );
}

/** UTF-8, one character for each byte. */
export function bytesOfText({ value }: Item): string {
  if (typeof value === 'string' && Buffer.byteLength(value) === value.length) return value;
  return Buffer.from(value as string).toString('latin1');
}

export function numberIn({ kind, value }: Item): Word | undefined {
  if (kind === 'enum') return (value as readonly [string, Word])[1];
  if (kind !== 'scalar' && kind !== 'pointer') return undefined;
  if (typeof value === 'string') return /^-?\d+$/.test(value) ? BigInt(value) : undefined;
  return typeof value === 'boolean' ? Number(value) : (value as Word);
}

export function isOptional(item: Item): boolean {
  const { spec } = innermost(item).layout;
  if (spec.form === 'choice') return spec.cases[0] === null;
  return (
    item.kind === 'struct' &&
    item.indirect &&
    item.childCount <= 1 &&
    /optional<[^:]/i.test(item.layout.spec.identity)
  );
}

/** The number of elements, or of a string's code units. */
export function lengthOf(item: Item): Soon<number> {
  if (item.kind === 'string') return charactersOf(item)?.length ?? bytesOfText(item).length;
  const range = listedIn(item);
  if (!range) throw notA('a container', item);
  if (item.kind !== 'array' || range.count === 0 || innermost(item).layout.spec.form !== 'record')
    return range.count;
  // A matrix shows as rows, which are not what its own size() counts.
  return whenReady(item.child(0), (first) => {
    if (first?.kind === 'array' && first.type === '') throw notA('a container of one dimension', item);
    return range.count;
  });
}

async function areEqual(a: Item, b: Item): Promise<boolean> {
  const same = leavesEqual(a, b);
  if (same !== undefined) return same;
  if (a.kind !== b.kind) throw new Fault(`The keys are of type ${a.type}, which ${await summary(b)} is not.`);
  if (a.childCount !== b.childCount) return false;
  for (let position = 0; position < a.childCount; position++) {
    if (!(await areEqual(sound(await a.child(position)), sound(await b.child(position))))) return false;
  }
  return true;
}

/** Undefined unless both are text or both are numbers. */
function leavesEqual(a: Item, b: Item): boolean | undefined {
  if (a.kind === 'string' && b.kind === 'string') {
    return typeof a.value === 'string' && typeof b.value === 'string'
      ? a.value === b.value
      : bytesOfText(a) === bytesOfText(b);
  }
  const [first, second] = [numberIn(a), numberIn(b)];
  // A null `char *` among others that are text.
  if ((a.kind === 'string' && b.kind === 'pointer') || (a.kind === 'pointer' && b.kind === 'string'))
    return false;
  if (first === undefined || second === undefined) return undefined;
  const wanted = a.valueType === 'd' && a.size === 4 ? Math.fround(Number(second)) : second;
  return first <= wanted && first >= wanted;
}

/** The values that a map has for a key, or the elements of a set that equal it; `most` of them at most. */
export async function matches(container: Item, key: Item, most: number): Promise<Item[]> {
  const range = listedIn(container);
  if (!range) throw notA('a container', container);
  const found: Item[] = [];
  // A view that names its items writes the key into the name.
  const texts = container.kind === 'struct' ? [await summary(key), await summary(key, { bare: true })] : [];
  const names = texts.flatMap((text) => [text, `[${text}]`]);
  for (let position = 0; position < range.count && found.length < most; position++) {
    const coming = container.child(range.first + position);
    const child = (coming instanceof Promise ? await coming : coming) as Item;
    if (container.kind === 'struct') {
      if (names.includes(`${child.name}`)) found.push(await mappedIn(child));
    } else {
      const isEntry = sound(child).kind === 'entry';
      const half = isEntry ? child.child(0) : child;
      const own = sound(half instanceof Promise ? await half : half);
      if (leavesEqual(own, key) ?? (await areEqual(own, key)))
        found.push(isEntry ? ((await child.child(1)) as Item) : child);
    }
    if (position % STEPS_PER_TURN === STEPS_PER_TURN - 1) await container.reader.pause().until;
  }
  return found;
}

/** Views of maps often show each entry as its pair. */
async function mappedIn(item: Item): Promise<Item> {
  const second =
    item.childCount === 2 && /\bpair</.test(item.layout.spec.identity) ? await item.child(1) : undefined;
  return second?.name === 'second' ? second : item;
}

export function elementAt(item: Item, index: Word): Soon<Item> {
  const range = listedIn(item);
  if (!range || item.kind === 'map') throw notA('a sequence', item);
  if (index < 0 || index >= range.count)
    throw new Fault(`There is no element ${index}: the length is ${range.count}.`);
  return whenReady(item.child(range.first + Number(index)), (child) => child ?? sound(child));
}

/** What `container[key]` is. */
export function subscripted(container: Item, key: Item): Soon<Item> {
  const index = key.valueType === 'd' ? undefined : numberIn(key);
  if (container.kind === 'pointer' && index !== undefined) {
    return whenReady(pointee(container), ({ reader, layout, address }) =>
      reader.read(layout, '', 0, plus(address, Number(index) * layout.size)),
    );
  }
  const byKey = async (): Promise<Item> => {
    const [found] = await matches(container, key, 1);
    if (!found)
      throw new Fault(
        `There is no key ${key.kind === 'string' ? quoted(`${key.value}`) : await summary(key)}.`,
      );
    return found;
  };
  const range = listedIn(container);
  if (container.kind === 'map' || (container.kind === 'struct' && index === undefined)) return byKey();
  if (index === undefined) throw new ExpressionError(`${container.type} is not indexed by that.`);
  if (container.kind !== 'struct' || !range?.count) return elementAt(container, index);
  return whenReady(container.child(range.first), (first) =>
    typeof first?.name === 'number' ? elementAt(container, index) : byKey(),
  );
}

/** A smart pointer or an iterator as a `pointer`; anything else as it is. */
export function asPointer(item: Item): Soon<Item> {
  return item.kind === 'pointer' ? item : retried(() => asSmartPointer(item) ?? item);
}

/** What `*item` is. */
export function pointee(given: Item): Soon<Item> {
  return whenReady(asPointer(given), (item) => {
    if (item.kind !== 'pointer' && !isOptional(item)) throw notA('a pointer', item);
    if (item.childCount === 0)
      throw new Fault(item.kind === 'pointer' ? 'The pointer is null.' : 'The optional is empty.');
    return item.child(0) as Soon<Item>;
  });
}
