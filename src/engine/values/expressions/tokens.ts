/** Splits an expression into tokens, and reads its literals. */
import { quoted } from '../../../models/errors.js';
import { ExpressionError } from './syntax.js';

export interface Token {
  readonly kind: 'word' | 'number' | 'character' | 'string' | 'symbol' | 'end';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const MAX_TOKENS = 4096;
const KINDS = ['character', 'string', 'word', 'number', 'symbol'] as const;
/** A `>` always stands alone, since two may close templates. The parser joins them into operators. */
const TOKEN = new RegExp(
  [
    /((?:u8|[uUL])?'(?:\\.|[^'\\])+')/,
    /((?:u8|[uUL])?"(?:\\.|[^"\\])*")/,
    /([\p{L}_$][\p{L}\p{N}_$]*|\(anonymous namespace\)|`anonymous[ -]namespace')/u,
    /(0[xX](?:[pP][+-]|'?[\w.])*|\.?\d(?:[eE][+-]|'?[\w.])*)/,
    /(::|->|\+\+|--|&&|\|\||<<=?|[-+*/%&|^<=!]=?|[>~?:.,@()[\]])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);
const SPACE = /(?:\s|\/\*.*?\*\/)*/sy;

export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; ; start = TOKEN.lastIndex) {
    SPACE.lastIndex = start;
    SPACE.test(text);
    start = SPACE.lastIndex;
    if (start === text.length) return [...tokens, { kind: 'end', text: '', start, end: start }];
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(text);
    if (!match) throw new ExpressionError(`Syntax error at ${quoted(text.slice(start, start + 20))}.`);
    if (tokens.length === MAX_TOKENS) throw new ExpressionError(`It has more than ${MAX_TOKENS} tokens.`);
    const kind = KINDS.find((_, index) => match[index + 1] !== undefined) as Token['kind'];
    const spelt = match[0].startsWith('`') ? '(anonymous namespace)' : match[0];
    tokens.push({ kind, text: spelt, start, end: TOKEN.lastIndex });
  }
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const CHARACTER = /\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(.)|(.)/gsu;

/** The characters of a quoted literal: code points if it has a wide prefix, and otherwise bytes of UTF-8. */
export function literalCodes(literal: string): { codes: number[]; wide: boolean } {
  const wide = /^[uUL]['"]/.test(literal);
  const body = literal.slice(literal.search(/['"]/) + 1, -1);
  const codes = [...body.matchAll(CHARACTER)].flatMap(([, hex, octal, short, long, escaped, plain]) => {
    const digits = hex ?? octal ?? short ?? long;
    const code = digits
      ? Number.parseInt(digits, octal ? 8 : 16)
      : (ESCAPES[escaped ?? ''] ?? ((escaped ?? plain)?.codePointAt(0) as number));
    const isByte = !wide && (hex ?? octal) !== undefined;
    if (code > (isByte ? 0xff : 0x10ffff))
      throw new ExpressionError(`${literal} has a character out of range.`);
    return wide || isByte ? [code] : [...Buffer.from(String.fromCodePoint(code))];
  });
  return { codes, wide };
}

/** A position in a list of tokens. */
export class TokenStream {
  protected position = 0;
  protected readonly tokens: readonly Token[];

  constructor(protected readonly text: string) {
    this.tokens = tokenise(text);
  }

  protected peek(ahead = 0): Token {
    return (this.tokens[this.position + ahead] ?? this.tokens.at(-1)) as Token;
  }

  protected next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  protected accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.position++;
    return true;
  }

  protected expect(text: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`);
  }

  protected fail(expected: string): never {
    const { kind, start } = this.peek();
    const where = kind === 'end' ? 'the end' : quoted(this.text.slice(start, start + 20));
    throw new ExpressionError(`Syntax error: expected ${expected} at ${where}.`);
  }
}
