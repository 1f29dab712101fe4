/** Format specifiers, such as the `[count]s8` in `text,[count]s8`, and the braces of display strings. */
import { quoted } from '../../../models/errors.js';
import { ExpressionError } from '../expressions/syntax.js';

export interface Format {
  /** An expression: the pointer is to that many elements. */
  readonly count?: string | undefined;
  /** It is text: `s`, `sa`, `s8`, `su` or `s32`, without the `s`. */
  readonly text?: string | undefined;
  /** Text without quotes; a number without its `0x`. */
  readonly bare?: boolean | undefined;
  /** How a number is written: `d`, `o`, `x`, `X`, `b`, `c`, `e` or `g`. */
  readonly radix?: string | undefined;
  /** `view(name)`; or `!`, for no view at all. */
  readonly view?: string | undefined;
  /** `na`: what a pointer leads to, without its address. */
  readonly noAddress?: boolean | undefined;
  /** `nd`: as the declared class, not the derived one. */
  readonly noDerived?: boolean | undefined;
}

/** The view in which a value shows as if it had none. */
export const NO_VIEW = '!';

const SPECIFIER =
  /\s*,?\s*(?:\[(?<size>.*)\]|(?<number>0x[\da-f]+|\d+)|view\(\s*(?<view>[^)]*?)\s*\)|expand\([^)]*\)|s(?<text>32|8|u|a|)(?<textBare>b?)|(?<word>bstr|env|en|hr|hv|wc|wm|nvo|na|nd|nr|!|l)|(?<radix>[doxXhHbceg])(?<bare>b?))/sy;

export function parseFormat(text: string): Format {
  let format: Format = {};
  for (SPECIFIER.lastIndex = 0; SPECIFIER.lastIndex < text.length; ) {
    const found = SPECIFIER.exec(text)?.groups;
    if (!found) throw new ExpressionError(`${quoted(text)} is not a format specifier.`);
    const { size, number, view, text: width, textBare, word, radix, bare } = found;
    if (size ?? number) format = { ...format, count: size ?? number };
    else if (view !== undefined || word === '!') format = { ...format, view: view ?? NO_VIEW };
    else if (width !== undefined) format = { ...format, text: width, bare: !!textBare };
    else if (radix) format = { ...format, radix: radix.replace('h', 'x').replace('H', 'X'), bare: !!bare };
    else if (word === 'na') format = { ...format, noAddress: true };
    else if (word === 'nd') format = { ...format, noDerived: true };
  }
  return format;
}

/** A piece of plain text, or the `code` between a pair of braces. */
export interface Piece {
  readonly text?: string;
  readonly code?: string;
}

/** `{{` and `}}` are plain braces. Line breaks and the space around them become one space. */
export function splitDisplayString(source: string): Piece[] {
  const pieces = source.matchAll(/\{\{|\}\}|\{((?:'\\?.'|[^{}])*)\}|[^{}]+|./gs);
  return Array.from(pieces, ([whole, code]) => {
    if (whole === '{') throw new ExpressionError('A "{" is never closed. Write "{{" for a plain brace.');
    if (code === undefined) return { text: whole.replace(/^([{}])\1$/, '$1').replace(/\s+/g, ' ') };
    if (!code.trim()) throw new ExpressionError('There is no expression between "{" and "}".');
    return { code };
  });
}
