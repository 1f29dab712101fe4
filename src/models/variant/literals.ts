/** The values of the text format's number, string and bytestring tokens. */
import { readDouble } from './doubles.js';
import { excerpt, VariantError } from './error.js';
import { ESCAPE_LETTERS, FIRST_LETTER_ESCAPE } from './spelling.js';

const MAX_UINT64 = 2n ** 64n - 1n;
const QUIET_NAN_BITS = 0x7ff8n << 48n;
const SIGN_BIT = 1n << 63n;

const encoder = new TextEncoder();

function notANumber(token: string, at: number): VariantError {
  return new VariantError('invalid-character', `invalid character in the number ${excerpt(token)}`, at);
}

function tooBig(token: string, at: number): VariantError {
  return new VariantError('number-too-big', `the number ${excerpt(token)} is too big for any type`, at);
}

/** A decimal, `0x` hexadecimal or `0` octal integer. */
export function integerLiteral(token: string, at: number): bigint {
  // As in GLib, one minus is taken off and the rest goes through C's strtoull, which has its own sign.
  const negative = token.startsWith('-');
  const rest = negative ? token.slice(1) : token;
  const [matched = '', sign, digits = '0'] = /^([+-]?)(0x[\da-f]+|0[0-7]*|\d+)/i.exec(rest) ?? [];
  // No radix needs more than 22 digits for 64 bits, and a longer number would be slow to convert.
  if (digits.replace(/^0x?0*/i, '').length > 22) throw tooBig(token, at);
  let magnitude = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (magnitude > MAX_UINT64) throw tooBig(token, at);
  if (matched !== rest) throw notANumber(token, at);
  if (sign === '-') magnitude = BigInt.asUintN(64, -magnitude);
  return negative ? -magnitude : magnitude;
}

/** A number; or for a NaN its bits, since a number cannot be trusted to keep the sign. */
export function doubleLiteral(token: string, at: number): number | bigint {
  const negative = token.startsWith('-');
  const unsigned = token.replace(/^[+-]/, '');
  if (/^nan$/i.test(unsigned)) return negative ? SIGN_BIT | QUIET_NAN_BITS : QUIET_NAN_BITS;
  if (/^inf(inity)?$/i.test(unsigned)) return negative ? -Infinity : Infinity;
  const { value, length } = readDouble(unsigned);
  if (value === Infinity) throw tooBig(token, at);
  if (length === 0 || length < unsigned.length) throw notANumber(token, at);
  return negative ? -value : value;
}

/** What a backslash and `character` stand for. A backslash before a newline joins the lines. */
function simpleEscape(character: string): string {
  const index = ESCAPE_LETTERS.indexOf(character);
  if (index >= 0) return String.fromCharCode(FIRST_LETTER_ESCAPE + index);
  return character === '\n' ? '' : character;
}

/** `body` is what stands between the quotes, and starts at position `at`. */
export function stringLiteral(body: string, at: number): string {
  return body.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs, (_, sequence: string, offset: number) => {
    if (!/^u/i.test(sequence)) return simpleEscape(sequence);
    const point = Number.parseInt(sequence.slice(1), 16);
    if (point > 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff))
      return String.fromCodePoint(point);
    throw new VariantError(
      'invalid-character',
      'a \\u escape needs 4 hexadecimal digits and a \\U escape 8, which name a character other than NUL',
      at + offset,
    );
  });
}

/** The bytes up to the first NUL, and that NUL. */
export function bytestringLiteral(body: string): Uint8Array {
  const oneCharacterPerByte = Array.from(encoder.encode(body), (byte) => String.fromCharCode(byte)).join('');
  const text = `${oneCharacterPerByte}\0`.replace(
    /\\(?:([0-7]{1,3})|(.))/gs,
    (_, octal?: string, other = '') =>
      octal ? String.fromCharCode(Number.parseInt(octal, 8) & 0xff) : simpleEscape(other),
  );
  return Uint8Array.from(text.slice(0, text.indexOf('\0') + 1), (character) => character.charCodeAt(0));
}
