import { MAX_DEPTH, tooDeep } from './depth.js';
import { excerpt, VariantError, type VariantErrorCode } from './error.js';
import { isNormalForm } from './normal-form.js';
import { fitsInteger } from './numbers.js';
import type { Slice } from './slice.js';
import { isValidString } from './strings.js';
import type { VariantType } from './type.js';
import { Writer } from './writer.js';

/** Gives the slice behind a Variant, and undefined for anything else. */
type Unbox = (value: unknown) => Slice | undefined;

const STRING_RULES: Readonly<Record<string, string>> = {
  s: 'a string without NUL or lone surrogates',
  o: 'a D-Bus object path',
  g: 'a D-Bus signature',
};

/** Checks a plain value against a definite type and serialises it. */
export function pack(type: VariantType, value: unknown, unbox: Unbox): Uint8Array {
  const packer = new Packer(type, unbox);
  packer.value(type, value);
  return packer.writer.finish();
}

class Packer {
  readonly writer = new Writer();
  /** Child positions from the root down to the value in hand. */
  private readonly path: number[] = [];

  constructor(
    private readonly root: VariantType,
    private readonly unbox: Unbox,
  ) {}

  value(type: VariantType, value: unknown): void {
    if (this.path.length >= MAX_DEPTH) throw tooDeep();
    if (type.isBasic) this.basic(type, value);
    else if (type.code === 'v') this.boxed(value);
    else if (type.text === 'ay' && value instanceof Uint8Array) this.writer.copy(value);
    else {
      const items = this.itemsOf(type, value);
      this.writer.container(type, items.length, (child, index) => {
        this.path.push(index);
        this.value(child, items[index]);
        this.path.pop();
      });
    }
  }

  private basic(type: VariantType, value: unknown): void {
    const { code } = type;
    if (type.fixedSize === 0) {
      if (typeof value !== 'string' || !isValidString(code, value))
        this.refuse(`${STRING_RULES[code]}`, value);
      this.writer.string(value);
    } else if (code === 'b') {
      if (typeof value !== 'boolean') this.refuse('a boolean', value);
      this.writer.number(type, value ? 1 : 0);
    } else if (code === 'd') {
      if (typeof value !== 'number') this.refuse('a number', value);
      this.writer.number(type, value);
    } else {
      const isWide = type.fixedSize === 8;
      if (!Number.isSafeInteger(value) && !(isWide && typeof value === 'bigint')) {
        this.refuse(isWide ? 'a bigint or a safe integer' : 'an integer', value);
      }
      const integer = value as number | bigint;
      if (!fitsInteger(code, integer))
        this.refuse(`an integer that fits "${code}"`, value, 'number-out-of-range');
      this.writer.number(type, integer);
    }
  }

  private boxed(value: unknown): void {
    const { type, bytes, start, end } = this.unbox(value) ?? this.refuse('a Variant', value);
    const depth = this.path.length;
    if (depth + type.depth >= MAX_DEPTH) throw tooDeep();
    // The content is in normal form by itself, so only the depth of its own variants can fail the test.
    if (type.text.includes('v') && !isNormalForm(type, bytes, start, end, depth + 1)) throw tooDeep();
    this.writer.boxed(type, () => this.writer.copy(bytes, start, end));
  }

  private itemsOf(type: VariantType, value: unknown): ArrayLike<unknown> {
    if (type.code === 'm') {
      if (value === null) return [];
      if (type.element.code !== 'm') return [value];
      return isRecord(value) && 'just' in value ? [value.just] : this.refuse('null or {just: …}', value);
    }
    if (type.code !== 'a') {
      if (Array.isArray(value) && value.length === type.members.length) return value;
      this.refuse(`an array of ${type.members.length}`, value);
    }
    if (Array.isArray(value)) return value;
    if (type.isDictionary) {
      if (value instanceof Map) return [...value];
      return isRecord(value) ? Object.entries(value) : this.refuse('a Map', value);
    }
    if (ArrayBuffer.isView(value) && !(value instanceof DataView)) return value as Uint8Array;
    this.refuse('an array', value);
  }

  private refuse(expected: string, value: unknown, code: VariantErrorCode = 'invalid-value'): never {
    const place = this.path.length > 0 ? ` at [${this.path.join('][')}]` : '';
    throw new VariantError(
      code,
      `type ${excerpt(this.root.text)} needs ${expected}${place}, not ${describe(value)}`,
    );
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}

function describe(value: unknown): string {
  if (typeof value === 'string') return excerpt(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
