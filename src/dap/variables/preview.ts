/** A value in one line, with as much of what is below it as has been read and fits. */
import { type Radix, valueText, visible } from '../../client/value-text.js';
import { isCut, lengthOf, type Tree } from './tree.js';

const LINE_LENGTH = 100;
/** Of a string or a note inside another value's line. */
const PART_LENGTH = 40;
const LEVELS = 2;

function oneLine(text: string): string {
  return visible(text.replace(/\s*[\r\n]\s*/g, ' '));
}

function part(tree: Tree, radix: Radix, levels: number, room: number): string {
  const text = preview(tree, radix, levels, room);
  const isLong = tree.children.length === 0 && text.length > PART_LENGTH;
  return isLong && Number.isFinite(room)
    ? `${text.slice(0, PART_LENGTH).replace(/[\ud800-\udbff]$/, '')}…`
    : text;
}

function members({ node, children }: Tree, radix: Radix, levels: number, room: number): string {
  const length = lengthOf(node);
  const parts: string[] = [];
  let used = 0;
  for (const child of levels > 0 ? children : []) {
    if (used > room) break;
    const name = length !== undefined || child.node.name === '' ? '' : `${child.node.name}: `;
    parts.push(name + part(child, radix, levels - 1, room - used));
    used += (parts.at(-1) as string).length + 2;
  }
  if (parts.length < (length ?? children.length) || isCut(node)) parts.push('…');
  return parts.join(', ');
}

export function preview(tree: Tree, radix: Radix, levels = LEVELS, room = LINE_LENGTH): string {
  const { node, children } = tree;
  const [first, second] = children;
  const own = oneLine(valueText(node, radix));
  const note = node.note && oneLine(node.note);
  switch (node.kind) {
    case 'struct':
    case 'union':
      return note && Number.isFinite(room) ? note : `{${members(tree, radix, levels, room)}}`;
    case 'array':
    case 'map': {
      const items = members(tree, radix, levels, room);
      return [own, note, node.kind === 'map' ? `{${items}}` : `[${items}]`].filter(Boolean).join(' ');
    }
    case 'entry':
      return first && second
        ? `${part(first, radix, levels, room)}: ${part(second, radix, levels, room)}`
        : own;
    default: {
      const target = first && levels >= LEVELS ? `→ ${preview(first, radix, levels - 1, room)}` : '';
      return [own, note && (node.kind === 'pointer' || !target) && `(${note})`, target]
        .filter(Boolean)
        .join(' ');
    }
  }
}
