import { MAX_DEPTH } from './depth.js';
import { excerpt, VariantError } from './error.js';
import { alignUp } from './framing.js';

const BASIC_CODES = 'bynqiuxthdsog?';
const LEAF_CODES = `${BASIC_CODES}v*r`;
const LEAF_SIZES: Readonly<Record<string, number>> = {
  b: 1,
  y: 1,
  n: 2,
  q: 2,
  i: 4,
  u: 4,
  h: 4,
  x: 8,
  t: 8,
  d: 8,
};

// Type strings also arrive inside untrusted data, so the cache is bounded.
const MAX_CACHED_TYPES = 2048;
const MAX_CACHED_LENGTH = 256;
const cache = new Map<string, VariantType>();

/** A parsed GVariant type string. */
export class VariantType {
  /** The first character of the type string. */
  readonly code: string;
  /** False if the type holds `*`, `?` or `r`. Only definite types have values and a layout. */
  readonly isDefinite: boolean;
  /** Whether the type may be a dictionary's key. */
  readonly isBasic: boolean;
  /** 1, 2, 4 or 8 bytes. */
  readonly alignment: number;
  /** The size of every value of this type, or 0 if sizes vary. */
  readonly fixedSize: number;
  /** Levels of nesting: 1 for `i`, 2 for `ai`. */
  readonly depth: number;

  private constructor(
    readonly text: string,
    /** The members of a tuple or dict entry, or the one element type of an array or maybe. */
    readonly members: readonly VariantType[],
  ) {
    this.code = text.charAt(0);
    this.isBasic = BASIC_CODES.includes(this.code);
    this.isDefinite = !'*?r'.includes(this.code) && members.every((member) => member.isDefinite);
    this.depth = 1 + members.reduce((most, member) => Math.max(most, member.depth), 0);
    const leafSize = LEAF_SIZES[this.code] ?? 0;
    const ownAlignment = this.code === 'v' ? 8 : leafSize || 1;
    this.alignment = members.reduce((most, member) => Math.max(most, member.alignment), ownAlignment);
    this.fixedSize =
      this.code === '(' || this.code === '{' ? fixedTupleSize(members, this.alignment) : leafSize;
  }

  /** Throws `invalid-type-string` unless `text` is exactly one type. */
  static parse(text: string): VariantType {
    const type = VariantType.tryParse(text);
    if (type) return type;
    throw new VariantError(
      'invalid-type-string',
      `${excerpt(text)} is not one GVariant type nested at most ${MAX_DEPTH} deep`,
    );
  }

  /** Like `parse`, and throws `definite-type-expected` for a type that no value can have. */
  static parseDefinite(text: string): VariantType {
    const type = VariantType.parse(text);
    if (type.isDefinite) return type;
    throw new VariantError(
      'definite-type-expected',
      `a value cannot have the indefinite type ${excerpt(text)}`,
    );
  }

  static tryParse(text: string): VariantType | undefined {
    const known = cache.get(text);
    if (known) return known;
    const type = VariantType.scan(text, 0, MAX_DEPTH);
    if (type?.text.length !== text.length) return undefined;
    if (text.length <= MAX_CACHED_LENGTH) {
      if (cache.size >= MAX_CACHED_TYPES) cache.clear();
      cache.set(text, type);
    }
    return type;
  }

  static isValid(text: string): boolean {
    return VariantType.tryParse(text) !== undefined;
  }

  /** Whether `text` is a value of type `g`: any number of definite types, without maybes. */
  static isSignature(text: string): boolean {
    if (/[m*?r]/.test(text)) return false;
    for (let at = 0; at < text.length; ) {
      const type = VariantType.scan(text, at, MAX_DEPTH);
      if (!type) return false;
      at += type.text.length;
    }
    return true;
  }

  private static scan(text: string, start: number, depthLeft: number): VariantType | undefined {
    const code = text[start];
    if (code === undefined) return undefined;
    if (LEAF_CODES.includes(code)) return cache.get(code) ?? new VariantType(code, []);
    if (!'am({'.includes(code)) return undefined;
    const closer = code === '(' ? ')' : code === '{' ? '}' : '';
    const members: VariantType[] = [];
    let at = start + 1;
    while (closer ? text[at] !== closer : members.length === 0) {
      const member = depthLeft > 0 ? VariantType.scan(text, at, depthLeft - 1) : undefined;
      if (!member) return undefined;
      members.push(member);
      at += member.text.length;
    }
    if (code === '{' && !(members.length === 2 && members[0]?.isBasic)) return undefined;
    return new VariantType(text.slice(start, at + closer.length), members);
  }

  /** The element type of an array or maybe. */
  get element(): VariantType {
    if (this.code === 'a' || this.code === 'm') return this.members[0] as VariantType;
    throw new VariantError('type-error', `type ${excerpt(this.text)} is not an array or a maybe`);
  }

  get isContainer(): boolean {
    return !this.isBasic && this.code !== '*';
  }

  get isDictionary(): boolean {
    return this.code === 'a' && this.element.code === '{';
  }

  /** Matches against a type in which `*` is any type, `?` any basic type and `r` any tuple. */
  isSubtypeOf(supertype: VariantType | string): boolean {
    const other = typeof supertype === 'string' ? VariantType.parse(supertype) : supertype;
    if (other.text === this.text || other.code === '*') return true;
    if (other.code === '?') return this.isBasic;
    if (other.code === 'r') return this.code === '(';
    return (
      other.code === this.code &&
      other.members.length === this.members.length &&
      this.members.every((member, index) => member.isSubtypeOf(other.members[index] as VariantType))
    );
  }

  toString(): string {
    return this.text;
  }
}

function fixedTupleSize(members: readonly VariantType[], alignment: number): number {
  let size = 0;
  for (const member of members) {
    if (member.fixedSize === 0) return 0;
    size = alignUp(size, member.alignment) + member.fixedSize;
  }
  // The empty tuple takes one byte, so that an array of them has a length.
  return alignUp(size, alignment) || 1;
}
