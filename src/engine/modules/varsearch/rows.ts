import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Soon, Value } from '../../../models/interfaces/value-source.js';
import { nameOf } from '../../../models/walk/visit.js';
import type { Branch } from '../../walking/branches.js';
import type { Visitor } from '../../walking/scan.js';
import type { Where } from './where.js';

/** Tests the rows of the container at which a scan starts: its elements or values, or what those point to. */
export class RowFilter implements Visitor {
  readonly positions: number[] = [];
  searched = 0;
  unreadable = 0;
  #container: Value | undefined;
  #row = 0;

  constructor(readonly where: Where) {}

  get matches(): number {
    return this.positions.length;
  }

  opens({ kind, name }: Value, parent: Branch | undefined): boolean {
    return parent === undefined || kind === 'entry' || (kind === 'pointer' && name !== 'key');
  }

  node(value: Value, parent: Branch | undefined, position: number): Soon<void> {
    const { kind } = value;
    if (this.#container === undefined) {
      this.#container = value;
      if (kind === 'array' || kind === 'map') return;
      const what = `${quoted(nameOf(value))} is of kind ${kind}${kind === 'error' ? ` (${value.value})` : ''}`;
      throw new VarwalkError('bad_path', `Only an array or a map has rows, and ${what}.`);
    }
    if (parent?.shown === this.#container) {
      this.#row = position;
      this.searched++;
    } else if (parent?.shown.kind === 'entry' && position === 0) return;
    if (kind === 'entry' || (kind === 'pointer' && value.childCount !== 0)) return;
    if (kind === 'error' || kind === 'unavailable' || (kind === 'pointer' && Number(value.value) === 0)) {
      this.unreadable++;
      return;
    }
    const holds = this.where.holds(value);
    if (holds instanceof Promise) return holds.then((late) => this.#decide(late));
    this.#decide(holds);
  }

  #decide(holds: boolean): void {
    if (holds) this.positions.push(this.#row);
  }
}
