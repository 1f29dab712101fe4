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
