/** Nodes as indented lines for people. */
import type { WalkNode } from '../../models/interfaces/var-walker.js';
import { nodeLine } from '../node-text.js';

/** Deeper levels are numbered, or the lines of a long list would grow without end. */
const MAX_INDENT = 40;
const MAX_PATH_STEPS = 12;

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
    const original = node.kind === 'alias' ? `<same as ${this.#path(node.value as number)}>` : undefined;
    return `${indent}${nodeLine(node.name, node, original)}\n`;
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
