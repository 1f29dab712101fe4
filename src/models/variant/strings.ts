import { VariantType } from './type.js';

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Up to this length a loop over ASCII is quicker than a call into TextDecoder or TextEncoder. */
export const SHORT_STRING = 24;

/** Decodes UTF-8; undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start <= SHORT_STRING) {
    const codes = new Array<number>(end - start);
    let allBits = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number;
      codes[at - start] = byte;
      allBits |= byte;
    }
    if (allBits < 0x80) return String.fromCharCode(...codes);
  }
  try {
    return strictDecoder.decode(bytes.subarray(start, end));
  } catch {
    return undefined;
  }
}

/** Whether `text` is a value of the type `s`, `o` or `g`, as `code` says. */
export function isValidString(code: string, text: string): boolean {
  if (code === 'g') return VariantType.isSignature(text);
  if (code === 'o') return text === '/' || (text.startsWith('/') && !/[^\w/]|\/\/|\/$/.test(text));
  return !/[\0\p{Cs}]/u.test(text);
}

/** Whether the bytes are a valid `s`, `o` or `g` followed by its terminator. */
export function isSerialisedString(code: string, bytes: Uint8Array, start: number, end: number): boolean {
  if (end === start || bytes[end - 1] !== 0) return false;
  let allBits = 0;
  for (let at = start; at < end - 1; at++) {
    const byte = bytes[at] as number;
    if (byte === 0) return false;
    allBits |= byte;
  }
  if (code === 's' && allBits < 0x80) return true;
  const text = decodeUtf8(bytes, start, end - 1);
  return text !== undefined && (code === 's' || isValidString(code, text));
}
