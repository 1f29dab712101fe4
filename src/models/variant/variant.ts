import { areEqual, hashOf } from './equality.js';
import { excerpt, VariantError } from './error.js';
import { isNormalForm } from './normal-form.js';
import { pack } from './pack.js';
import { parse } from './parse.js';
import type { BasicValue, Plain } from './plain.js';
import { print } from './print.js';
import { repair } from './repair.js';
import { childAt, childCount, children, type Slice, wholeSlice } from './slice.js';
import { VariantType } from './type.js';
import { unpacker } from './unpack.js';

/** The plain value that `get(type)` gives. */
export type VariantValue<Type extends string> = Plain<Type, Variant, 'read'>;
/** The plain values that `Variant.of(type, …)` takes. */
export type VariantInput<Type extends string> = Plain<Type, Variant, 'build'>;

/** An immutable GVariant. It holds bytes in normal form, which its children share. */
export class Variant {
  private static readonly unpackSlice = unpacker((content) => new Variant(content));

  private constructor(
    private readonly slice: Slice,
    private readonly wasNormal = true,
  ) {}

  /** Builds a value of a definite type. Throws, naming the place, if the plain value does not fit. */
  static of<Type extends string>(type: Type, value: NoInfer<VariantInput<Type>>): Variant {
    const parsed = VariantType.parseDefinite(type);
    const bytes = pack(parsed, value, (item) => (item instanceof Variant ? item.slice : undefined));
    return new Variant(wholeSlice(parsed, bytes));
  }

  /**
   * Reads a copy of untrusted little-endian bytes, in linear time. Malformed parts read as GLib reads
   * them, as default values; `isNormal()` tells whether there were any.
   */
  static deserialise(type: string, bytes: Uint8Array | ArrayBuffer): Variant {
    const parsed = VariantType.parseDefinite(type);
    if (!(bytes instanceof Uint8Array || bytes instanceof ArrayBuffer)) {
      throw new VariantError('invalid-value', 'serialised data must be a Uint8Array or an ArrayBuffer');
    }
    const copy = bytes instanceof Uint8Array ? new Uint8Array(bytes) : new Uint8Array(bytes.slice(0));
    const isNormal = isNormalForm(parsed, copy, 0, copy.length, 0);
    return new Variant(wholeSlice(parsed, isNormal ? copy : repair(parsed, copy)), isNormal);
  }

  /** Parses GLib's text format. Without a definite `type`, the type is inferred from the text. */
  static parse(text: string, type?: string): Variant {
    return new Variant(parse(text, type === undefined ? undefined : VariantType.parse(type)));
  }

  /** The type string. */
  get type(): string {
    return this.slice.type.text;
  }

  /** The length of `serialise()`. */
  get size(): number {
    return this.slice.end - this.slice.start;
  }

  /** 0 for a basic type. */
  get childCount(): number {
    return childCount(this.slice);
  }

  /** `type` may be indefinite. */
  isOfType(type: string): boolean {
    return this.slice.type.isSubtypeOf(type);
  }

  /** The plain value, after checking that it is of `type`, which may be indefinite. */
  get<Type extends string>(type: Type): VariantValue<Type> {
    if (type !== this.type && !this.isOfType(type)) throw this.notOfType(type);
    return this.unpack() as VariantValue<Type>;
  }

  /** The plain value. The content of a `v` stays a Variant. */
  unpack(): unknown {
    return Variant.unpackSlice(this.slice);
  }

  child(index: number): Variant {
    const count = this.childCount;
    if (Number.isInteger(index) && index >= 0 && index < count)
      return new Variant(childAt(this.slice, index));
    throw new VariantError(
      'no-such-child',
      `no child ${index} in a value of type ${excerpt(this.type)} with ${count} children`,
    );
  }

  children(): Variant[] {
    return children(this.slice).map((child) => new Variant(child));
  }

  /** A dictionary's first value for `key`. As in GLib, a value of type `v` comes without its box. */
  lookup(key: BasicValue): Variant | undefined {
    if (!this.slice.type.isDictionary) throw this.notOfType('a{?*}');
    const hasWideKeys = /^a\{[xt]/.test(this.type);
    const wanted = hasWideKeys && Number.isSafeInteger(key) ? BigInt(key) : key;
    for (let index = 0, count = this.childCount; index < count; index++) {
      const [entryKey, value] = children(childAt(this.slice, index)) as [Slice, Slice];
      if (Variant.unpackSlice(entryKey) !== wanted) continue;
      return new Variant(value.type.code === 'v' ? childAt(value, 0) : value);
    }
    return undefined;
  }

  /** A fresh copy of the bytes: little-endian, in normal form. */
  serialise(): Uint8Array<ArrayBuffer> {
    return this.slice.bytes.slice(this.slice.start, this.slice.end);
  }

  /** False only for the result of deserialising bytes that were not in normal form. */
  isNormal(): boolean {
    return this.wasNormal;
  }

  normalise(): Variant {
    return this.wasNormal ? this : new Variant(this.slice);
  }

  /** The value with the bytes of every number reversed: how to read or write big-endian data. */
  byteswap(): Variant {
    const copy = wholeSlice(this.slice.type, this.serialise());
    swapInPlace(copy);
    return new Variant(copy);
  }

  /** Same type and same value. Doubles compare by their bits, and dictionaries in order. */
  equals(other: Variant): boolean {
    return areEqual(this.slice, other.slice);
  }

  /** An unsigned 32-bit number that is the same for equal values. */
  hash(): number {
    return hashOf(this.slice);
  }

  /** GLib's text format. With `annotate`, the text parses back without being told its type. */
  print(annotate = false): string {
    return print(this.slice, annotate);
  }

  toString(): string {
    return this.print(true);
  }

  private notOfType(expected: string): VariantError {
    return new VariantError(
      'type-error',
      `expected a value of type ${excerpt(expected)}, not ${excerpt(this.type)}`,
    );
  }
}

function swapInPlace(slice: Slice): void {
  if (slice.type.alignment === 1) return;
  if (slice.type.isBasic) slice.bytes.subarray(slice.start, slice.end).reverse();
  else for (const child of children(slice)) swapInPlace(child);
}
