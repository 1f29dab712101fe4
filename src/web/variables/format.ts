/** Values as short text. */
import { NodeFlag, type WalkNode } from '../../client/index.js';
import { visible } from '../widgets/visible-text.js';
import { isComposite, lengthOf, type Row } from './rows.js';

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
const SUMMARY_LENGTH = 120;
const PACKED_SHOWN = 32;

export function hex(value: bigint): string {
  return `0x${value.toString(16)}`;
}

export function count(value: number): string {
  return value.toLocaleString('en');
}

/** Such as `1 row` or `1,200 rows`. */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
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
      return value === 0n ? 'null' : typeof value === 'bigint' ? hex(value) : String(value);
    case 'array':
    case 'map': {
      const size = `(${count(lengthOf(node) ?? 0)})`;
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

/** The value as an expression that would assign it again. */
export function editText(node: WalkNode, radix: Radix): string {
  if (node.kind === 'pointer' && typeof node.value === 'bigint') return hex(node.value);
  return node.kind === 'scalar' ? scalar(node, radix).replace(/ '.'$/u, '') : valueText(node, radix);
}

/** The value with as much of what is below it as has been loaded and fits a line. */
export function summary(row: Row, radix: Radix, levels = 2): string {
  const { node, children } = row;
  const [first, second] = children;
  const own = valueText(node, radix);
  if (!first && node.value === null && !row.hasMore) return node.type === '()' ? '()' : '{}';
  if (!first || levels === 0) return own;
  if (node.kind === 'pointer') {
    const known = levels === 2 && (first.children.length > 0 || !isComposite(first.node));
    return known ? `${own} → ${summary(first, radix, 1)}` : own;
  }
  if (node.kind === 'entry' && second) {
    return `${summary(first, radix, levels - 1)}: ${summary(second, radix, levels)}`;
  }
  // Rust's variants and tuples are written as Rust does: `Some(5)`, `Rect {width: 3}`, `(1, 2)`.
  if (!second && first.node.type === `${node.type}::${first.node.name}`) {
    const fields = summary(first, radix, levels);
    return `${first.node.name}${fields.startsWith('(') ? '' : ' '}${fields}`;
  }
  const isTuple = node.kind === 'struct' && first.node.name === '__0';
  const isList = lengthOf(node) !== undefined;
  let text = row.offset > 0 ? '…, ' : '';
  let shown = 0;
  for (const child of children) {
    if (text.length > SUMMARY_LENGTH) break;
    const name = isList || isTuple || !child.node.name ? '' : `${child.node.name}: `;
    text += `${shown++ ? ', ' : ''}${name}${abridged(child, radix, levels - 1)}`;
  }
  if (shown < children.length || row.hasMore) text += ', …';
  if (isTuple) return `(${text})`;
  if (node.kind === 'array') return `${own} [${text}]`;
  return isList ? `${own} {${text}}` : `{${text}}`;
}

/** Inside another's summary, a struct's note stands for it, and the end of an address is enough to tell pointers apart. */
function abridged(row: Row, radix: Radix, levels: number): string {
  if (row.node.kind === 'struct' && row.node.note) return row.node.note;
  const text = summary(row, radix, levels);
  return row.node.kind === 'pointer' && /^0x\w{7,}$/.test(text) ? `0x…${text.slice(-4)}` : text;
}

/** Whether the row, or something in its summary, differs from the previous stop. */
export function hasChanged(row: Row, levels = 2): boolean {
  if (row.node.flags & NodeFlag.changed) return true;
  if (levels === 0 || row.open || row.node.kind === 'pointer') return false;
  return row.children.slice(0, PACKED_SHOWN).some((child) => hasChanged(child, levels - 1));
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
