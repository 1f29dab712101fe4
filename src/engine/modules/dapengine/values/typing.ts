/** Plain DAP gives a value as text and the name of its type. This types it only where both leave no doubt. */
import type { Description, NumberType } from '../../../../models/interfaces/value-source.js';

const RANGES: Readonly<Record<string, readonly [NumberType, bits: number]>> = {
  u8: ['y', 8],
  i8: ['n', 8],
  u16: ['q', 16],
  i16: ['n', 16],
  u32: ['u', 32],
  i32: ['i', 32],
  u64: ['t', 64],
  i64: ['x', 64],
};
const FIXED_WIDTH = /^(?:std::)?(?:(u)int|(i)nt|([ui]))(8|16|32|64)(?:_t)?$/;
/** Their width depends on the language or the machine, so they get the widest type. */
const SIGNED = /^(?:signed )?(?:int|short|long|long long|isize|ssize_t)(?: int)?$/;
const UNSIGNED = /^(?:uint|usize|size_t|unsigned(?: short| long| long long)?(?: int)?)$/;
const DECIMAL = /^(?:0|-?[1-9]\d{0,19})$/;

function integerType(type: string): string {
  const [, a, b, c, bits] = FIXED_WIDTH.exec(type) ?? [];
  if (bits) return `${a ?? b ?? c}${bits}`;
  return SIGNED.test(type) ? 'i64' : UNSIGNED.test(type) ? 'u64' : '';
}

/** A float stays text, since adapters round; so does a string, since they quote, escape and cut. */
export function typed(type: string, text: string): Pick<Description, 'valueType' | 'value'> {
  const bare = type.replace(/^(?:const |volatile )+/, '');
  if (/^bool(ean)?$/.test(bare) && /^(true|false)$/i.test(text)) {
    return { valueType: 'b', value: text.toLowerCase() === 'true' };
  }
  const name = integerType(bare);
  const [valueType, bits] = RANGES[name] ?? [];
  if (valueType && bits && DECIMAL.test(text)) {
    const value = BigInt(text);
    if (value === (name.startsWith('u') ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value))) {
      return { valueType, value: bits === 64 ? value : Number(value) };
    }
  }
  return { valueType: 's', value: text };
}

export function isPointerType(type: string): boolean {
  return /^\*|\*(?: ?const)?$/.test(type);
}

/** The address in a pointer's text: `0x10`, `0x10 "abc"`, `(*T)(0x10)`. */
export function pointerValue(text: string): bigint | undefined {
  const [, bare, cast] = /^(0x[0-9a-f]{1,16})\b|^\(\*[^)]*\)\((0x[0-9a-f]{1,16})\)/i.exec(text) ?? [];
  const address = bare ?? cast ?? (/^(?:\*\S+ )?(?:nil|null|nullptr)$/.test(text) ? '0' : undefined);
  return address === undefined ? undefined : BigInt(address);
}
