import type { Description } from '../interfaces/value-source.js';
import { keyText, lendsMembers, type Step } from '../labels/spelling.js';
import { type Snapshot, TOP } from './snapshot.js';

/** A snapshot's node with the way down to it, which is unpacked as far as it is asked for. */
export class PackedStep implements Step {
  #parent: Step | undefined;
  #shown: Description | undefined;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly id: number,
  ) {}

  get parent(): Step | undefined {
    const parent = this.snapshot.parent(this.id);
    if (parent !== TOP) this.#parent ??= new PackedStep(this.snapshot, parent);
    return this.#parent;
  }

  get position(): number {
    return this.snapshot.position(this.id);
  }

  get shown(): Description {
    this.#shown ??= this.snapshot.describe(this.id);
    return this.#shown;
  }

  get key(): Description | undefined {
    const { snapshot, id } = this;
    if (snapshot.shape(id).kind !== 'entry' || snapshot.isLeaf(id)) return undefined;
    const key = snapshot.describe(id + 1);
    const map = snapshot.parent(id);
    let previous = id - 1;
    if (previous === map) return key;
    while (snapshot.parent(previous) !== map) previous = snapshot.parent(previous);
    return keyText(snapshot.describe(previous + 1)) === keyText(key) ? undefined : key;
  }

  sharesName(name: string): boolean {
    const { snapshot, id } = this;
    const has = (member: number): boolean =>
      lendsMembers(snapshot.describe(member))
        ? snapshot.children(member).some(has)
        : snapshot.shape(member).name === name;
    return snapshot.children(snapshot.parent(id)).some((member) => member !== id && has(member));
  }
}
