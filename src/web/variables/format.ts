/** Values as short text. */
import { NodeFlag, type WalkNode } from '../../client/index.js';
import { type Radix, valueText } from '../../client/value-text.js';
import { isComposite, lengthOf, type Row } from './rows.js';

export { type Radix, shortType, valueText } from '../../client/value-text.js';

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

/** The value as an expression that would assign it again. */
export function editText(node: WalkNode, radix: Radix): string {
  if (node.kind === 'pointer' && typeof node.value === 'bigint') return hex(node.value);
  return node.kind === 'scalar' ? valueText(node, radix).replace(/ '.'$/u, '') : valueText(node, radix);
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
