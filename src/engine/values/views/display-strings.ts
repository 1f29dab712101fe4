/** Display strings: text with `{expression}` in it, which gives notes and the names of items. */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { nameOf } from '../../../models/walk/visit.js';
import { type Evaluation, retried, whenReady } from '../expressions/evaluation.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { hex } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { type Format, splitDisplayString } from './formats.js';
import type { Presenter } from './presenters.js';
import type { Scope } from './scope.js';

/** It waits by itself, and a value that cannot be read shows as the reason. */
export type Display = (state: Evaluation) => Soon<string>;

const MAX_LENGTH = 200;
/** How deep the display strings of values inside a display string go. */
const MAX_DEPTH = 3;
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

function valuePiece(present: Presenter, format: Format): Display {
  const unreadable = (thrown: unknown): string => {
    if (thrown instanceof Fault) return `<${thrown.reason}>`;
    throw thrown;
  };
  return (state) => {
    if (state.reader.depth > MAX_DEPTH) return '…';
    try {
      const item = retried(() => present(state, '', 0, innerReader(state.reader)));
      const text = whenReady(item, (shown) => summary(shown, format));
      return text instanceof Promise ? text.catch(unreadable) : text;
    } catch (thrown) {
      return unreadable(thrown);
    }
  };
}

export function display(scope: Scope, source: string): Display {
  const pieces = splitDisplayString(source).map(({ text = '', code }): Display => {
    if (code === undefined) return () => text;
    const { present, format } = scope.presented(code);
    return valuePiece(present, format);
  });
  const from = (state: Evaluation, index: number, before: string): Soon<string> => {
    if (before.length > 2 * MAX_LENGTH) return `${before.slice(0, 2 * MAX_LENGTH)}…`;
    const piece = pieces[index];
    return piece ? whenReady(piece(state), (text) => from(state, index + 1, before + text)) : before;
  };
  return (state) => from(state, 0, '');
}
