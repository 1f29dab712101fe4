/** Lines of text for people, which a walk with `notes` gives beside some values. */
import { isUtf8 } from 'node:buffer';
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { Fault, Wait } from '../faults.js';
import type { Item } from '../item.js';
import type { Decoder, LayoutTable } from '../layouts/layout.js';
import type { NoteSpec } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import type { Reader } from '../reader.js';

const MAX_TEXT_BYTES = 256;
/** Each costs a question to the debugger, and notes must not use up a walk's time. */
const MAX_SYMBOLS_PER_WALK = 2000;
const MAX_REMEMBERED_SYMBOLS = 2 ** 16;
/** In the state of Rust's RwLock. All ones means a writer. */
const READERS_MASK = 2 ** 30 - 1;
/** A plain lock word is 0 when free, 1 when held, and this when others wait too. */
const CONTENDED = 2;
/** Linux gives no thread a higher number. */
const MAX_TID = 2 ** 22;

/** The same item, with this note if the walk wants notes. */
export function noted(item: Soon<Item>, note: string): Soon<Item> {
  if (item instanceof Promise) return item.then((found) => noted(found, note));
  if (item.reader.options.notes) item.note = note;
  return item;
}

/** A note that cannot be read is left out, and never costs the value. */
function noteBy(item: Item, write: () => string | undefined): Soon<Item> {
  const without = (thrown: unknown): Item => {
    if (thrown instanceof Fault) return item;
    throw thrown;
  };
  try {
    item.note = write();
    return item;
  } catch (thrown) {
    if (!(thrown instanceof Wait)) return without(thrown);
    return thrown.until.then(() => (item.reader.closed ? item : noteBy(item, write)), without);
  }
}

/** The text before a NUL among the first `size` bytes, if there is some and it is printable. */
function textOf(byteAt: (offset: number) => Word, size: number): string | undefined {
  const bytes: number[] = [];
  while (
    bytes.length < MAX_TEXT_BYTES ||
    ((bytes.at(-1) as number) >= 0x80 && bytes.length < 2 * MAX_TEXT_BYTES)
  ) {
    if (bytes.length === size) return undefined;
    const byte = Number(byteAt(bytes.length));
    if (byte === 0) break;
    if (byte === 0x7f || (byte < 0x20 && !'\t\n\r'.includes(String.fromCharCode(byte)))) return undefined;
    bytes.push(byte);
  }
  const text = Buffer.from(bytes);
  if (text.length === 0 || !isUtf8(text)) return undefined;
  return text.length < MAX_TEXT_BYTES ? `${text}` : `${text}…`;
}

interface Symbols {
  readonly ranges: Map<'all', [start: number, end: number][]>;
  readonly names: Map<Word, string | null>;
}

/** A table lasts as long as the program's symbols stay the same. */
const symbolsOf = new WeakMap<LayoutTable, Symbols>();

function symbolAt(reader: Reader, address: Word): string | undefined {
  const symbols: Symbols = symbolsOf.get(reader.layouts) ?? { ranges: new Map(), names: new Map() };
  symbolsOf.set(reader.layouts, symbols);
  const { names } = symbols;
  const ranges = reader.remembered(symbols.ranges, 'all', () => reader.debugInfo.staticRanges());
  let low = 0;
  for (let high = ranges.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((ranges[middle]?.[1] as number) <= address) low = middle + 1;
    else high = middle;
  }
  if (address < (ranges[low]?.[0] ?? Infinity)) return undefined;
  if (!names.has(address)) {
    const asked = (reader.answers.get('symbols asked') as number | undefined) ?? 0;
    if (asked >= MAX_SYMBOLS_PER_WALK) return undefined;
    reader.answers.set('symbols asked', asked + 1);
    if (names.size >= MAX_REMEMBERED_SYMBOLS) names.clear();
  }
  return reader.remembered(names, address, () => reader.debugInfo.symbolAt(`${address}`)) ?? undefined;
}

/** For a pointer that is not null. */
export function notePointer(item: Item, toBytes: boolean): Soon<Item> {
  const { reader } = item;
  const address = item.value as Word;
  const byteAt = (offset: number): Word => reader.word(plus(address, offset), 1);
  return noteBy(item, () => (toBytes ? textOf(byteAt, Infinity) : undefined) ?? symbolAt(reader, address));
}

function counts(
  item: Item,
  { block, strong, size }: Extract<NoteSpec, { of: 'counts' }>,
): string | undefined {
  const address = item.word(block);
  if (address === 0) return undefined;
  const owners = Number(item.reader.word(plus(address, strong), size));
  // The owners together hold one weak reference.
  const weak = Number(item.reader.word(plus(address, strong + size), size)) - Math.sign(owners);
  return `${owners} strong, ${weak} weak`;
}

/** For glibc's mutex. A free one may keep a priority in its lock word, and an unconstructed one anything. */
function lockedBy({ reader }: Item, lock: number, tid: number): string | undefined {
  if (lock === 0 || tid > MAX_TID) return undefined;
  if (tid === 0) return lock <= CONTENDED ? 'locked' : undefined;
  const thread = reader.remembered(reader.answers, `thread ${tid}`, () => reader.debugInfo.threadWith(tid));
  return thread === null
    ? `locked by kernel thread ${tid}, which is not among the threads`
    : `locked by thread ${thread}`;
}

function noteOf(item: Item, spec: NoteSpec): string | undefined {
  if (spec.of === 'counts') return counts(item, spec);
  if (spec.of === 'mutex')
    return lockedBy(item, Number(item.word(spec.lock, 4)), Number(item.word(spec.owner, 4)));
  if (spec.of === 'text') {
    if (item.valueType === 's') return undefined;
    const { spec: form } = item.layout;
    if (form.form !== 'characters' || form.unit === 1)
      return textOf((offset) => item.word(offset, 1), item.size);
    // Wide text with a NUL has been turned into UTF-8.
    const bytes = item.value as Uint8Array;
    return isUtf8(bytes) ? textOf((offset) => bytes[offset] as number, bytes.length) : undefined;
  }
  const holders = Number(item.word(spec.state, 4)) & READERS_MASK;
  if (holders === 0) return undefined;
  if (!spec.shared) return holders <= CONTENDED ? 'locked' : undefined;
  return holders === READERS_MASK
    ? 'locked for writing'
    : `locked by ${holders} reader${holders > 1 ? 's' : ''}`;
}

/** Adds the note that a type's values have. */
export function withNote(decode: Decoder, spec: NoteSpec): Decoder {
  const note = (item: Item): Soon<Item> =>
    item.kind === 'error' ? item : noteBy(item, () => noteOf(item, spec));
  return (item) => {
    const decoded = decode(item);
    if (!item.reader.options.notes) return decoded;
    return decoded instanceof Promise ? decoded.then(note) : note(decoded);
  };
}
