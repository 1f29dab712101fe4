/** Nodes as indented lines for people: `name = value  (type)`. */
import type { PackedNumbers, Word } from '../../models/interfaces/value-source.js';
import type { WalkNode } from '../../models/interfaces/var-walker.js';
import { NodeFlag } from '../../models/interfaces/walk-node.js';

/** Deeper levels are numbered, or the lines of a long list would grow without end. */
const MAX_INDENT = 40;
const MAX_PATH_STEPS = 12;
const MAX_TYPE_LENGTH = 60;
const NOTES = ['base', 'argument', 'static', 'shadowed', 'truncated'] as const;

/** A program's text must not be able to steer the terminal. */
function harmless(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function bytesText(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes).toString('latin1');
  return `"${latin1.replace(/[^ -~]|["\\]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;
}

/** A long template loses its arguments, which the children's own types show. */
function shortType(type: string): string {
  return type.length > MAX_TYPE_LENGTH ? type.replace(/<.*>/s, '<…>') : type;
}

function numberText(value: unknown): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

export class TreeText {
  // By node id. Nodes come parents first.
  readonly #depths = [-1];
  readonly #parents = [0];
  readonly #names = [''];

  line(node: WalkNode): string {
    const depth = (this.#depths[node.parent] ?? -1) + 1;
    this.#depths[node.id] = depth;
    this.#parents[node.id] = node.parent;
    this.#names[node.id] = node.name;
    const indent = '  '.repeat(Math.min(depth, MAX_INDENT)) + (depth > MAX_INDENT ? `${depth + 1}> ` : '');
    const value = this.#value(node);
    const notes = [shortType(node.type), ...NOTES.filter((note) => node.flags & NodeFlag[note])].filter(
      Boolean,
    );
    const text = `${node.name || '<unnamed>'}${value ? ` = ${value}` : ''}${notes.length ? `  (${notes.join('; ')})` : ''}`;
    return `${indent}${harmless(text)}\n`;
  }

  #value({ kind, valueType, value }: WalkNode): string | undefined {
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
        return `<same as ${this.#path(value as number)}>`;
      case 'error':
      case 'unavailable':
        return `<${kind}: ${value}>`;
      default:
        return undefined;
    }
  }

  #path(id: number): string {
    let path = '';
    let at = id;
    for (let steps = 0; at !== 0 && steps < MAX_PATH_STEPS; steps++) {
      const name = this.#names[at] ?? '';
      at = this.#parents[at] ?? 0;
      path = (at === 0 || name === '' || name.startsWith('[') ? name : `.${name}`) + path;
    }
    return at === 0 ? path : `…${path}`;
  }
}
