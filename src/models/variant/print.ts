import { formatDouble } from './doubles.js';
import { readNumber } from './numbers.js';
import { childAt, childCount, children, type Slice, stringOf } from './slice.js';
import { ESCAPE_LETTERS, FIRST_LETTER_ESCAPE, KEYWORDS } from './spelling.js';

/** GLib's text format. With `annotate`, the text holds enough types to parse back to the same type. */
export function print(slice: Slice, annotate: boolean): string {
  const { type } = slice;
  if (type.isBasic) {
    const needsKeyword = annotate && !'bids'.includes(type.code);
    return needsKeyword ? `${KEYWORDS.get(type.code)} ${printBasic(slice)}` : printBasic(slice);
  }
  const annotation = annotate ? `@${type.text} ` : '';
  if (type.code === 'v') return `<${print(childAt(slice, 0), true)}>`;
  if (type.code === 'm') return annotation + printMaybe(slice);
  if (type.code === 'a') {
    if (slice.start < slice.end) return printArray(slice, annotate);
    return annotation + (type.isDictionary ? '{}' : '[]');
  }
  const members = printEach(slice, annotate);
  if (type.code === '{') return `{${members.join(', ')}}`;
  return members.length === 1 ? `(${members[0]},)` : `(${members.join(', ')})`;
}

function printEach(container: Slice, annotate: boolean): string[] {
  return children(container).map((child) => print(child, annotate));
}

/** `just` is written only where it tells one `nothing` from another. */
function printMaybe(maybe: Slice): string {
  let slice = maybe;
  for (let justs = 0; slice.type.code === 'm'; justs++) {
    if (childCount(slice) === 0) return `${'just '.repeat(justs)}nothing`;
    slice = childAt(slice, 0);
  }
  return print(slice, false);
}

function printArray(array: Slice, annotate: boolean): string {
  if (array.type.element.code === 'y') {
    const bytes = array.bytes.subarray(array.start, array.end);
    if (bytes.indexOf(0) === bytes.length - 1) return printBytestring(bytes.subarray(0, -1));
  }
  const { isDictionary } = array.type;
  // The first element's annotations speak for the rest.
  const items = children(array).map((item, index) =>
    isDictionary ? printEach(item, annotate && index === 0).join(': ') : print(item, annotate && index === 0),
  );
  return isDictionary ? `{${items.join(', ')}}` : `[${items.join(', ')}]`;
}

function printBasic(slice: Slice): string {
  const { type, bytes, start, end } = slice;
  if (type.fixedSize === 0) return printString(stringOf(slice));
  if (type.code === 'b') return bytes[start] ? 'true' : 'false';
  const value = readNumber(type.code, bytes, start);
  if (type.code === 'y') return `0x${value.toString(16).padStart(2, '0')}`;
  if (type.code !== 'd') return String(value);
  // The sign comes from the bytes, since a number does not show that of a NaN.
  const sign = (bytes[end - 1] as number) & 0x80 ? '-' : '';
  if (!Number.isFinite(value)) return sign + (Number.isNaN(value) ? 'nan' : 'inf');
  const text = formatDouble(Math.abs(Number(value)));
  return sign + (/[.e]/.test(text) ? text : `${text}.0`);
}

function printString(text: string): string {
  const quote = text.includes("'") ? '"' : "'";
  const escaped = text.replace(/["\\\p{Cc}\p{Cf}\p{Cn}]/gu, (character) => {
    if (character === '"' && quote !== '"') return character;
    if (character === '"' || character === '\\') return `\\${character}`;
    const point = character.codePointAt(0) as number;
    const letter = ESCAPE_LETTERS[point - FIRST_LETTER_ESCAPE];
    if (letter) return `\\${letter}`;
    const hex = point.toString(16);
    return point <= 0xffff ? `\\u${hex.padStart(4, '0')}` : `\\U${hex.padStart(8, '0')}`;
  });
  return quote + escaped + quote;
}

const BYTE_SPELLINGS = Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (character === '"' || character === '\\') return `\\${character}`;
  if (byte >= 0x20 && byte < 0x7f) return character;
  // GLib prints the bell in octal here, though it parses `\a`.
  const letter = byte === FIRST_LETTER_ESCAPE ? undefined : ESCAPE_LETTERS[byte - FIRST_LETTER_ESCAPE];
  return `\\${letter ?? byte.toString(8).padStart(3, '0')}`;
});

function printBytestring(bytes: Uint8Array): string {
  const text = Array.from(bytes, (byte) => BYTE_SPELLINGS[byte]).join('');
  return text.includes("'") ? `b"${text}"` : `b'${text}'`;
}
