/** A node's value and type as short text for people. */
import { NodeFlag } from '../models/interfaces/walk-node.js';
import type { WalkNode } from './walks/node.js';

export type Radix = 2 | 8 | 10 | 16;

const PREFIXES = { 2: '0b', 8: '0o', 10: '', 16: '0x' };
const BITS: Readonly<Record<string, number>> = { y: 8, n: 16, q: 16, i: 32, u: 32, x: 64, t: 64 };
const ESCAPES: Readonly<Record<string, string>> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '"': '\\"',
  '\\': '\\\\',
};
const PACKED_SHOWN = 32;
const INVISIBLE = /[^\P{Cc}\t\n\r]|[\p{Zl}\p{Zp}\p{Bidi_Control}\u200b\ufeff]/gu;

/** Spells characters that show as nothing, or that reorder the text around them, as `\x1b` or `\u202e`. Tabs and line ends stay. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code.padStart(4, '0')}` : `\\x${code.padStart(2, '0')}`;
  });
}

/** Control characters, and those that would reorder or hide the text around them, are spelled out. */
function quote(text: string): string {
  return `"${visible(text.replace(/["\\\n\r\t]/g, (character) => ESCAPES[character] as string))}"`;
}

function quoteBytes(bytes: Uint8Array): string {
  const spell = (byte: number): string =>
    byte < 0x80 ? quote(String.fromCharCode(byte)).slice(1, -1) : `\\x${byte.toString(16)}`;
  return `"${Array.from(bytes, spell).join('')}"`;
}

function isByteType(type: string): boolean {
  return /\b(char|u?int8_t|[iu]8)$/.test(type);
}

/** Outside base ten a negative number shows its bits, as debuggers do. */
function integer(value: number | bigint, bits: number, radix: Radix): string {
  return radix === 10 ? String(value) : PREFIXES[radix] + BigInt.asUintN(bits, BigInt(value)).toString(radix);
}

/** A float arrives widened, so 0.1f is 0.10000000149011612; this gives the shortest text that is the same float. */
function real(value: number, type: string): string {
  if (Object.is(value, -0)) return '-0';
  if (!/\b(float|f32)\b/.test(type) || Math.fround(value) !== value) return String(value);
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

function scalar({ value, valueType, type }: WalkNode, radix: Radix): string {
  if (valueType === 'd') return real(value as number, type);
  const bits = BITS[valueType];
  if (!bits) return String(value);
  // Rust's `char` has 32 bits.
  const isWide = /\b(wchar_t|char16_t|char32_t)$/.test(type) || (type === 'char' && bits === 32);
  const digits = integer(value as number | bigint, isByteType(type) && !isWide ? 8 : bits, radix);
  const last = isWide ? 0x10ffff : /\bchar$/.test(type) ? 0x7f : -1;
  const character =
    typeof value === 'number' && value >= 0 && value <= last ? String.fromCodePoint(value) : '';
  return /[ \p{L}\p{N}\p{P}\p{S}]/u.test(character) ? `${digits} '${character}'` : digits;
}

/** A node's own value, with nothing of its children. */
export function valueText(node: WalkNode, radix: Radix): string {
  const { kind, value, flags } = node;
  switch (kind) {
    case 'scalar':
      return scalar(node, radix);
    case 'enum': {
      const [name, number] = value as [string, bigint];
      return name || integer(number, 64, radix);
    }
    case 'string': {
      const text = typeof value === 'string' ? quote(value) : quoteBytes(value as Uint8Array);
      return flags & NodeFlag.truncated ? `${text}…` : text;
    }
    case 'pointer':
      // An adapter may give a pointer only as text.
      return value === 0n ? 'null' : typeof value === 'bigint' ? `0x${value.toString(16)}` : String(value);
    case 'array':
    case 'map': {
      const size = `(${(typeof value === 'bigint' ? value : (value as Float64Array).length).toLocaleString('en')})`;
      if (typeof value === 'bigint') return size;
      const packed = value as Float64Array;
      return `${size} [${packed.slice(0, PACKED_SHOWN).join(', ')}${packed.length > PACKED_SHOWN ? ', …' : ''}]`;
    }
    case 'unavailable':
    case 'error':
      return `<${value}>`;
    case 'alias':
      return '↩';
    default:
      return '{…}';
  }
}

/** The standard libraries' default arguments, inline namespaces and module paths say nothing; they are left out. */
export function shortType(type: string): string {
  let short = type
    .replace(/std::(__cxx11|__1)::/g, 'std::')
    .replace(/, (alloc::alloc::Global|std::\w+::(\w+::)*RandomState)\b/g, '')
    .replace(/(?<![\w:])(alloc|core|std)(::[a-z_]+)+::(?=[A-Z])/g, '');
  const defaults = /, std::(allocator|char_traits|less|hash|equal_to|default_delete)</;
  for (let match = defaults.exec(short); match; match = defaults.exec(short)) {
    let end = match.index + match[0].length;
    for (let open = 1; open > 0 && end < short.length; end++) {
      if (short[end] === '<') open++;
      if (short[end] === '>') open--;
    }
    short = short.slice(0, match.index) + short.slice(end);
  }
  return short.replaceAll(' >', '>').replaceAll('std::basic_string<char>', 'std::string');
}
