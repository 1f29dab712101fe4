/** Display strings: text with `{expression}` in it, which gives notes and the names of items. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { nameOf } from '../../../models/walk/visit.js';
import { type Evaluation, retried, whenReady } from '../expressions/evaluation.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { hex } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { childrenOf, ElementError } from './elements.js';
import { type Format, NO_VIEW, splitDisplayString } from './formats.js';
import type { Presenter } from './presenters.js';
import { firstThatHolds, isInView, type Scope } from './scope.js';

/** It waits by itself, and a value that cannot be read shows as the reason. */
export type Display = (state: Evaluation) => Soon<string>;

const MAX_LENGTH = 200;
/** How deep the display strings of values inside a display string go. */
const MAX_DEPTH = 3;
/** How many of an entry's own display strings may lead one to the next. */
const MAX_CHAIN = 32;
const MEMBERS_SHOWN = 4;
const RADIXES: Readonly<Record<string, readonly [radix: number, prefix: string]>> = {
  x: [16, '0x'],
  X: [16, '0x'],
  o: [8, '0'],
  b: [2, '0b'],
};

const innerReaders = new WeakMap<Reader, Reader>();

function innerReader(reader: Reader): Reader {
  const known = innerReaders.get(reader);
  if (known) return known;
  const inner = reader.nested({
    notes: reader.depth < MAX_DEPTH,
    maxString: MAX_LENGTH,
    childLimit: MEMBERS_SHOWN,
  });
  innerReaders.set(reader, inner);
  return inner;
}

/** A number as the format asks for it, or undefined if the format says nothing of it. */
export function formatNumber(
  { kind, value, valueType, size }: Item,
  { radix, bare }: Format,
): string | undefined {
  const number = kind === 'enum' ? (value as readonly [string, Word])[1] : value;
  if (
    !radix ||
    kind === 'array' ||
    kind === 'map' ||
    (typeof number !== 'number' && typeof number !== 'bigint')
  ) {
    return undefined;
  }
  if (valueType === 'd') return radix === 'e' ? (number as number).toExponential() : undefined;
  if (radix === 'c')
    return number >= 32 && number < 0xd800 ? `'${String.fromCharCode(Number(number))}'` : undefined;
  const [base, prefix] = RADIXES[radix] ?? [];
  if (!base) return `${number}`;
  const digits = BigInt.asUintN(8 * size || 64, BigInt(number)).toString(base);
  const padded = base === 16 ? digits.padStart(2 * size, '0') : digits;
  return (bare ? '' : prefix) + (radix === 'X' ? padded.toUpperCase() : padded);
}

/** A float holds fewer digits than the double that carries it. */
function shortestSingle(value: number): string {
  const lengths = [1, 2, 3, 4, 5, 6, 7, 8, 9];
  return `${lengths.map((digits) => Number(value.toPrecision(digits))).find((near) => Math.fround(near) === value) ?? value}`;
}

async function membersOf(item: Item, depth: number): Promise<string> {
  const texts = [];
  for (let position = 0; depth > 0 && position < Math.min(item.childCount, MEMBERS_SHOWN); position++) {
    const child = await item.child(position);
    if (!child) break;
    const text = await summary(child, {}, depth - 1);
    texts.push(child.name === '' || child.flags & NodeFlag.base ? text : `${nameOf(child)}=${text}`);
  }
  return `{${[...texts, ...(texts.length < item.childCount ? ['…'] : [])].join(' ')}}`;
}

/** A value in a few words. `depth` is how many levels of members are spelt out. */
export function summary(item: Item, format: Format = {}, depth = 2): Soon<string> {
  const { kind, value } = item;
  const number = formatNumber(item, format);
  if (number !== undefined) return number;
  if (kind === 'string') {
    const text = Buffer.from(value as string).toString() + (item.flags & NodeFlag.truncated ? '…' : '');
    return format.bare ? text : JSON.stringify(text);
  }
  if (kind === 'error' || kind === 'unavailable') return `<${value}>`;
  if (kind === 'pointer') {
    if (!format.noAddress || item.childCount === 0) return hex(value as Word);
    return whenReady(item.child(0), (target) => summary(target as Item, {}, depth));
  }
  if (item.note !== undefined) return item.note;
  if (kind === 'enum')
    return (value as readonly [string, Word])[0] || `${(value as readonly [string, Word])[1]}`;
  if (kind === 'scalar')
    return item.valueType === 'd' && item.size === 4 ? shortestSingle(value as number) : `${value}`;
  return kind === 'array' || kind === 'map' ? `{ size=${value} }` : membersOf(item, depth);
}

function unreadable(thrown: unknown): string {
  if (thrown instanceof Fault) return `<${thrown.reason}>`;
  throw thrown;
}

function orReason(piece: Display): Display {
  return (state) => {
    try {
      const text = piece(state);
      return text instanceof Promise ? text.catch(unreadable) : text;
    } catch (thrown) {
      return unreadable(thrown);
    }
  };
}

function valuePiece(present: Presenter, format: Format): Display {
  // The text of a named view is a part of the sentence around it, for which a summary of members cannot stand.
  const deepest = format.view && format.view !== NO_VIEW ? MAX_DEPTH - 1 : MAX_DEPTH;
  return orReason((state) => {
    if (state.reader.depth > deepest) return '…';
    const item = retried(() => present(state, '', 0, innerReader(state.reader)));
    return whenReady(item, (shown) => summary(shown, format));
  });
}

/**
 * Natvis has no loops in display strings, so entries chain their own with `{*this,view(next)}`. Such a link is
 * compiled in place: it may be empty, and does not count as a level. `otherwise` is the link as any other value.
 */
function chained(scope: Scope, view: string, otherwise: Display): Display {
  const { match, callers, owner } = scope.context;
  const { element } = match.entry;
  const displays = childrenOf(element, 'DisplayString');
  const own = displays.find((one) => one.attributes.IncludeView !== undefined && isInView(one, view));
  const isOwn = own && scope.self === owner && isInView(element, view);
  if (!isOwn || callers.includes(own) || callers.length >= MAX_CHAIN) return otherwise;
  const inner = scope.changed({ view, callers: [...callers, own], dropped: undefined });
  try {
    const displayIn = firstThatHolds(inner.each(displays, ({ text }) => display(inner, text)));
    return orReason((state) =>
      whenReady(
        retried(() => displayIn(state) ?? otherwise),
        (text) => text(state),
      ),
    );
  } catch (thrown) {
    if (thrown instanceof ElementError) return otherwise;
    throw thrown;
  }
}

export function display(scope: Scope, source: string): Display {
  const pieces = splitDisplayString(source).map(({ text = '', code }): Display => {
    if (code === undefined) return () => text;
    const { present, format } = scope.presented(code);
    const piece = valuePiece(present, format);
    return format.view && /^\s*\*\s*this\s*,/.test(code) ? chained(scope, format.view, piece) : piece;
  });
  const from = (state: Evaluation, index: number, before: string): Soon<string> => {
    if (before.length > 2 * MAX_LENGTH) return `${before.slice(0, 2 * MAX_LENGTH)}…`;
    const piece = pieces[index];
    return piece ? whenReady(piece(state), (text) => from(state, index + 1, before + text)) : before;
  };
  return (state) => from(state, 0, '');
}
