/** One node in words, for people. */
import type { PackedNumbers, Word } from '../models/interfaces/value-source.js';
import { NodeFlag, type NodeKind } from '../models/interfaces/walk-node.js';

const MAX_TYPE_LENGTH = 60;
const FLAG_NAMES = ['base', 'argument', 'static', 'shadowed', 'truncated'] as const;

/** A node as a walker or the client gives it. */
export interface ShownNode {
  readonly kind: NodeKind;
  readonly type: string;
  readonly valueType: string;
  readonly value: unknown;
  readonly flags: number;
  readonly note?: string | undefined;
}

/** A program's text must not be able to steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function bytesText(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes).toString('latin1');
  return `"${latin1.replace(/[^ -~]|["\\]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;
}

/** A long template loses its arguments, which the children's own types show. */
export function shortType(type: string): string {
  return type.length > MAX_TYPE_LENGTH ? type.replace(/<.*>/s, '<…>') : type;
}

function numberText(value: unknown): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Undefined for a struct, which has no value of its own. It is not yet `harmless`. */
export function valueText({ kind, valueType, value }: ShownNode): string | undefined {
  switch (kind) {
    case 'scalar':
      return numberText(value);
    case 'string':
      return typeof value === 'string' ? JSON.stringify(value) : bytesText(value as Uint8Array);
    case 'enum': {
      const [name, number] = value as readonly [string, Word];
      return name || String(number);
    }
    case 'pointer':
      return `0x${(value as Word).toString(16)}`;
    case 'array':
    case 'map':
      if (valueType.startsWith('a')) return `[${[...(value as PackedNumbers)].map(numberText).join(', ')}]`;
      return `${value} ${Number(value) === 1 ? 'item' : 'items'}`;
    case 'alias':
      return '<shown elsewhere>';
    case 'error':
    case 'unavailable':
      return `<${kind}: ${value}>`;
    default:
      return undefined;
  }
}

/** `name = value  (type; flags)  // note`, with no end of line. */
export function nodeLine(name: string, node: ShownNode, value = valueText(node)): string {
  const facts = [shortType(node.type), ...FLAG_NAMES.filter((flag) => node.flags & NodeFlag[flag])].filter(
    Boolean,
  );
  const parts = [
    `${name || '<unnamed>'}${value ? ` = ${value}` : ''}`,
    facts.length > 0 && `(${facts.join('; ')})`,
    node.note && `// ${node.note}`,
  ];
  return harmless(parts.filter(Boolean).join('  '));
}
