/** The tests that a search's `name`, `type` and `value` stand for. */
import type { Description, Word } from '../../../models/interfaces/value-source.js';

/** Enough for every type and member of a large program. */
const REMEMBERED = 2 ** 16;
const QUALIFIER = /^(?:(?:const|volatile|struct|class|union|enum) )+/;

/** Taking each piece at its first place is never wrong, so no pattern can take more than one pass. */
function wildcard(pattern: string): (text: string) => boolean {
  const [head = '', ...pieces] = pattern.split('*');
  const tail = pieces.pop();
  if (tail === undefined) return (text) => text === head;
  return (text) => {
    if (!text.startsWith(head)) return false;
    let at = head.length;
    for (const piece of pieces) {
      at = text.indexOf(piece, at);
      if (at < 0) return false;
      at += piece.length;
    }
    return text.length - tail.length >= at && text.endsWith(tail);
  };
}

function remembering(test: (text: string) => boolean): (text: string) => boolean {
  const verdicts = new Map<string, boolean>();
  return (text) => {
    let verdict = verdicts.get(text);
    if (verdict === undefined) {
      verdict = test(text);
      if (verdicts.size < REMEMBERED) verdicts.set(text, verdict);
    }
    return verdict;
  };
}

export function nameTest(pattern: string): (name: string | number) => boolean {
  const matches = wildcard(pattern);
  const named = remembering(matches);
  const mayBeIndex = /^[[\]\d*-]+$/.test(pattern);
  return (name) => (typeof name === 'string' ? named(name) : mayBeIndex && matches(`[${name}]`));
}

/** `Order` also matches `const Order` and `struct Order`. */
export function typeTest(pattern: string): (type: string) => boolean {
  const matches = wildcard(pattern);
  return remembering((type) => matches(type) || matches(type.replace(QUALIFIER, '')));
}

function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(text) ?? [];
  if (digits !== undefined) return sign === '-' ? -BigInt(digits) : BigInt(digits);
  const character = /^'(.)'$/su.exec(text)?.[1]?.codePointAt(0);
  return character === undefined ? undefined : BigInt(character);
}

/** Undefined if the text is no number, and NaN if it says so. */
function realOf(text: string): number | undefined {
  if (/^[+-]?nan$/i.test(text)) return Number.NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

export function valueTest(text: string): (shown: Description) => boolean {
  const bytes = Buffer.from(text);
  const word = text.trim();
  const written = integerOf(word);
  const real = written === undefined ? realOf(word) : Number(written);
  const integer = written ?? (Number.isSafeInteger(real) ? BigInt(real as number) : undefined);
  const small = Number.isSafeInteger(real) ? real : undefined;
  // A float holds the nearest number that it can to what the program wrote.
  const single = real !== undefined && Number.isFinite(Math.fround(real)) ? Math.fround(real) || real : real;
  const enumerator = word.replace(/^.*::/, '');
  const isWord = (value: unknown): boolean =>
    typeof value === 'bigint' ? value === integer : value === small;

  function isScalar({ valueType, value, size }: Description): boolean {
    if (valueType === 'd') {
      return value === (size === 4 ? single : real) || (Number.isNaN(value) && Number.isNaN(real));
    }
    if (valueType === 'b') return word === `${value}`;
    if (valueType !== 's') return isWord(value);
    // Numbers that are too wide for a Variant come as text.
    if (value === word) return true;
    if (real === undefined) return false;
    const wide = integerOf(value as string);
    return wide === undefined ? Object.is(realOf(value as string), real) : wide === integer;
  }

  return (shown) => {
    const { kind, value } = shown;
    if (kind === 'scalar') return isScalar(shown);
    if (kind === 'pointer') return isWord(value);
    if (kind === 'enum') {
      const [name, number] = value as readonly [string, Word];
      return (name !== '' && name === enumerator) || isWord(number);
    }
    if (kind !== 'string') return false;
    if (typeof value === 'string') return value.includes(text);
    const { buffer, byteOffset, length } = value as Uint8Array;
    return Buffer.from(buffer, byteOffset, length).includes(bytes);
  };
}
