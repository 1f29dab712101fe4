import { MAX_DEPTH, tooDeep } from './depth.js';
import { excerpt, VariantError } from './error.js';
import { bytestringLiteral, stringLiteral } from './literals.js';
import { KEYWORDS } from './spelling.js';
import { VariantType } from './type.js';

/** A value as written, before it has a type. `at` is its position in the text. */
export type Syntax = { readonly at: number } & (
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'number' | 'string'; readonly text: string }
  | { readonly kind: 'bytestring'; readonly bytes: Uint8Array }
  | { readonly kind: 'typed'; readonly type: VariantType; readonly child: Syntax }
  | { readonly kind: 'variant'; readonly child: Syntax }
  | { readonly kind: 'maybe' | 'array' | 'tuple' | 'entry' | 'dictionary'; readonly items: readonly Syntax[] }
);

const KEYWORD_TYPES = new Map([...KEYWORDS].map(([code, keyword]) => [keyword, VariantType.parse(code)]));
const SPACE = /[ \t\n\f\r]*/y;
const NUMBER_OR_WORD = /[-+.\d][-+.\da-zA-Z]*|[a-z][\da-zA-Z]*/y;

/** Reads the first value in the text. `extraAt` is where more text follows it, if any does. */
export function readSyntax(text: string): { syntax: Syntax; extraAt: number | undefined } {
  const invalid = text.search(/[\0\p{Cs}]/u);
  if (invalid >= 0)
    throw new VariantError('invalid-character', 'text cannot hold NUL or a lone surrogate', invalid);
  const reader = new SyntaxReader(text);
  const syntax = reader.value(MAX_DEPTH);
  return { syntax, extraAt: reader.peek() === '' ? undefined : reader.at };
}

class SyntaxReader {
  at = 0;

  constructor(private readonly text: string) {}

  /** Skips white space and gives the next character, or '' at the end. */
  peek(): string {
    this.take(SPACE);
    return this.text.charAt(this.at);
  }

  value(depthLeft: number): Syntax {
    const first = this.peek();
    const { at } = this;
    if (depthLeft === 0) throw tooDeep(at);
    const item = (): Syntax => this.value(depthLeft - 1);
    if (this.accept('[')) return { kind: 'array', at, items: this.list(']', 'an array element', item) };
    if (this.accept('(')) return { kind: 'tuple', at, items: this.tupleMembers(item) };
    if (this.accept('{')) return this.braces(at, item);
    if (this.accept('<')) {
      const child = item();
      this.expect('>', 'after the value in a variant');
      return { kind: 'variant', at, child };
    }
    if (first === '@') return { kind: 'typed', at, type: this.annotation(depthLeft), child: item() };
    if (first === "'" || first === '"')
      return { kind: 'string', at, text: this.quoted((body) => stringLiteral(body, at + 1)) };
    if (this.text.startsWith("b'", at) || this.text.startsWith('b"', at)) {
      this.at++;
      return { kind: 'bytestring', at, bytes: this.quoted(bytestringLiteral) };
    }
    return this.word(at, item);
  }

  private word(at: number, item: () => Syntax): Syntax {
    const text = this.take(NUMBER_OR_WORD);
    if (/^[-+.\d]|^(inf|nan)$/.test(text)) return { kind: 'number', at, text };
    if (text === 'true' || text === 'false') return { kind: 'boolean', at, value: text === 'true' };
    if (text === 'nothing') return { kind: 'maybe', at, items: [] };
    if (text === 'just') return { kind: 'maybe', at, items: [item()] };
    const type = KEYWORD_TYPES.get(text);
    if (type) return { kind: 'typed', at, type, child: item() };
    if (/^[nj]|^.[a-zA-Z]/.test(text))
      throw new VariantError('unknown-keyword', `unknown keyword ${excerpt(text)}`, at);
    throw new VariantError('value-expected', 'expected a value', at);
  }

  /** The items up to `closer`, separated by commas. `items` holds those that have been read already. */
  private list(closer: string, what: string, item: () => Syntax, items: Syntax[] = []): Syntax[] {
    while (!this.accept(closer)) {
      if (items.length > 0) this.expect(',', `or "${closer}" after ${what}`);
      items.push(item());
    }
    return items;
  }

  private tupleMembers(item: () => Syntax): Syntax[] {
    if (this.accept(')')) return [];
    const first = item();
    this.expect(',', 'after the first member of a tuple');
    return [first, ...this.list(')', 'a tuple member', item)];
  }

  private braces(at: number, item: () => Syntax): Syntax {
    if (this.accept('}')) return { kind: 'dictionary', at, items: [] };
    const firstKey = item();
    if (this.accept(',')) {
      const items = [firstKey, item()];
      this.expect('}', 'at the end of a dict entry');
      return { kind: 'entry', at, items };
    }
    const entry = (key = item()): Syntax => {
      this.expect(':', 'after a dictionary key');
      return { kind: 'entry', at: key.at, items: [key, item()] };
    };
    return { kind: 'dictionary', at, items: this.list('}', 'a dictionary entry', entry, [entry(firstKey)]) };
  }

  /** `@` and a type, which ends at white space, punctuation or a bracket that it did not open. */
  private annotation(depthLeft: number): VariantType {
    const at = this.at++;
    for (let open = 0; this.at < this.text.length; this.at++) {
      const character = this.text.charAt(this.at);
      if ('({'.includes(character)) open++;
      else if (')}'.includes(character) ? open-- === 0 : ',:>] \t\n\f\r'.includes(character)) break;
    }
    const text = this.text.slice(at + 1, this.at);
    const type = VariantType.tryParse(text);
    if (!type) throw new VariantError('invalid-type-string', `${excerpt(text)} is not a type`, at);
    if (type.depth > depthLeft) throw tooDeep(at);
    if (type.isDefinite) return type;
    throw new VariantError('definite-type-expected', `the annotation ${excerpt(text)} must be definite`, at);
  }

  /** Decodes the text between a pair of quotes. A bad escape is reported before a missing quote. */
  private quoted<Value>(decode: (body: string) => Value): Value {
    const { at, text } = this;
    let end = at + 1;
    while (end < text.length && text[end] !== text[at]) end += text[end] === '\\' ? 2 : 1;
    const value = decode(text.slice(at + 1, end));
    if (end >= text.length) throw new VariantError('unterminated-string-constant', 'unterminated string', at);
    this.at = end + 1;
    return value;
  }

  private take(sticky: RegExp): string {
    const start = this.at;
    sticky.lastIndex = start;
    if (sticky.test(this.text)) this.at = sticky.lastIndex;
    return this.text.slice(start, this.at);
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private expect(character: string, context: string): void {
    if (!this.accept(character))
      throw new VariantError('unexpected-token', `expected "${character}" ${context}`, this.at);
  }
}
