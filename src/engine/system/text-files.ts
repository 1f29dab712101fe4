/** Turns a file's bytes into text, however it was saved. Everything that reads users' text comes here. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { checkEncoding } from './channels/channel.js';

export interface DecodedText {
  /** Without a byte-order mark, and with each CRLF or lone CR as LF, which is how compilers count lines. */
  readonly text: string;
  readonly encoding: string;
  /** Nothing told the encoding, so it was taken to be Windows-1252, which extends Latin-1. */
  readonly guessed: boolean;
}

const MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** UTF-16 with no mark: mostly-ASCII text has a zero in every other byte. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) <= sample.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** A byte-order mark wins over `declared`, which wins over what the bytes look like. */
export function decodeTextFile(bytes: Buffer, declared?: string): DecodedText {
  if (declared !== undefined) checkEncoding(declared);
  const start = bytes.toString('hex', 0, 4);
  const known =
    MARKS.find(([mark]) => start.startsWith(mark))?.[1] ??
    declared ??
    unmarkedUtf16(bytes) ??
    (isUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = known ?? 'windows-1252';
  return { text: iconv.decode(bytes, encoding).replace(/\r\n?/g, '\n'), encoding, guessed: !known };
}

/** Western European text has few letters in a row that are not ASCII, and only these. */
const NOT_WESTERN = /[^\0-\x7f]{3}|[^\0-\x7fÀ-ýŒœŠšŽžŸ¡¿«»‘’‚“”„–—…€£§©®™°±µ²ªº·\u00a0]/;

/** The line, from 1, of the first bytes that are not valid in a Unicode encoding. */
export function damagedLine(bytes: Buffer, encoding: string): number | undefined {
  if (!/^utf-(8|16[bl]e)$/.test(encoding)) return undefined;
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return undefined;
  } catch {
    return new TextDecoder(encoding)
      .decode(bytes)
      .replace(/\ufffd.*/s, '')
      .split(/\r\n?|\n/).length;
  }
}

/**
 * For a file whose text is acted on, where a wrong guess would name the wrong path. Bytes that are not UTF-8
 * are taken for Windows-1252 only if they read as a Western language, and `doubt` then says so. Anything else
 * throws. `subject` names the file in both messages.
 */
export function decodeExactly(bytes: Buffer, subject: string): { text: string; doubt?: string } {
  const { text, encoding, guessed } = decodeTextFile(bytes);
  const expected = guessed ? 'utf-8' : encoding;
  const line = damagedLine(bytes, expected);
  if (line === undefined) return { text };
  const fault = `${subject} is not valid ${expected.toUpperCase()} in line ${line}`;
  const isPartlyUtf8 = /[^\0-\x7f\ufffd]/.test(bytes.toString());
  if (guessed && !isPartlyUtf8 && !NOT_WESTERN.test(text)) {
    return { text, doubt: `${fault}, and was read as Windows-1252 (Latin-1). Save it as UTF-8.` };
  }
  throw new Error(`${fault}: it has a stray byte there, or is in another encoding. Save it as UTF-8.`);
}
