import type { Description, Soon, Value } from '../../../models/interfaces/value-source.js';
import type { SearchRequest } from '../../../models/interfaces/var-search.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import type { Step } from '../../../models/labels/spelling.js';
import type { Branch } from '../../walking/branches.js';
import type { Visitor } from '../../walking/scan.js';
import { nameTest, typeTest, valueTest } from './patterns.js';
import type { Where } from './where.js';

export interface Found extends Step {
  readonly parent: Branch | undefined;
  readonly id: number;
}

/** Tests each node of a scan against a search's criteria. */
export class Matcher implements Visitor {
  /** The first matches. */
  readonly found: Found[] = [];
  matches = 0;
  unfollowed = 0;
  unreadable = 0;
  readonly skips: Visitor['skips'];
  readonly #name: ((name: string | number) => boolean) | undefined;
  readonly #type: ((type: string) => boolean) | undefined;
  readonly #value: ((shown: Description) => boolean) | undefined;
  readonly #follows: boolean;

  constructor(
    { name, type, value, followPointers = false }: SearchRequest,
    private readonly where: Where | undefined,
    private readonly maxMatches: number,
  ) {
    this.#name = name === undefined ? undefined : nameTest(name);
    this.#type = type === undefined ? undefined : typeTest(type);
    this.#value = value === undefined ? undefined : valueTest(value);
    this.#follows = followPointers;
    if (name !== undefined || type !== undefined) this.skips = (leaf) => !this.#isNamed(leaf);
    else if (where) this.skips = () => true;
  }

  node(value: Value, parent: Branch | undefined, position: number, id: number, original: number): Soon<void> {
    // The object was searched where it was first met.
    if (original !== 0) return;
    const { kind } = value;
    const isReadable = kind !== 'error' && kind !== 'unavailable';
    if (!isReadable) this.unreadable++;
    else if (kind === 'pointer' && !this.#follows && value.childCount !== 0) this.unfollowed++;
    if (!this.#isNamed(value) || (this.#value !== undefined && !this.#value(value))) return;
    if (this.where !== undefined) {
      if (!isReadable || !this.#isSubject(value)) return;
      const holds = this.where.holds(value);
      if (holds instanceof Promise) {
        return holds.then((late) => (late ? this.#add(value, parent, position, id) : undefined));
      }
      if (!holds) return;
    }
    this.#add(value, parent, position, id);
  }

  #isNamed({ name, type }: Pick<Value, 'name' | 'type'>): boolean {
    return (this.#name === undefined || this.#name(name)) && (this.#type === undefined || this.#type(type));
  }

  /** Unless a name or type says otherwise, `where` is about whole objects, and not once more about their bases. */
  #isSubject({ kind, flags }: Value): boolean {
    if (this.#name !== undefined || this.#type !== undefined) return kind !== 'entry';
    return (kind === 'struct' || kind === 'union') && (flags & NodeFlag.base) === 0;
  }

  #add(shown: Value, parent: Branch | undefined, position: number, id: number): void {
    if (this.matches++ < this.maxMatches) this.found.push({ parent, position, shown, key: undefined, id });
  }
}
