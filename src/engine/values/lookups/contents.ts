/**
 * Finds things in a value by how it is shown, so that the same code serves built-in containers, views and pretty
 * printers. A value of the wrong kind gets an `ExpressionError`, and one that lacks what is asked for a `Fault`.
 */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { retried, whenReady } from '../expressions/evaluation.js';
import { ExpressionError } from '../expressions/syntax.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { plus } from '../memory/addresses.js';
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

export function notA(what: string, item: Item): ExpressionError {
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

/** `lowest` is the index of the first element. */
export function elementAt(item: Item, index: Word, lowest = 0): Soon<Item> {
  const range = listedIn(item);
  if (!range || item.kind === 'map') throw notA('a sequence', item);
  const position = Number(index) - lowest;
  if (position < 0 || position >= range.count) {
    const from = lowest === 0 ? '' : `, from the index ${lowest}`;
    throw new Fault(`There is no element ${index}: the length is ${range.count}${from}.`);
  }
  return whenReady(item.child(range.first + position), (child) => child ?? sound(child));
}

/** Throws unless an iterator or smart pointer of this type moves as a plain pointer does, unlike a `deque`'s. */
export function requireContiguous(type: string): void {
  if (!/^[\w:]*(__normal_iterator|__wrap_iter|_ptr|_array|[aA]tomic\w*|Pointer)</.test(type))
    throw new ExpressionError(`${type} is not known to move as a pointer does.`);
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
