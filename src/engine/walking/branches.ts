/** A scan's stack, in which each branch leads to its parent, so that a finding can keep the way down to it. */
import type { Description, Value } from '../../models/interfaces/value-source.js';
import type { Step } from '../../models/labels/spelling.js';

/** A parked branch is its address, position, id, next and last child, and whether it is claimed. */
const NUMBERS = 6;

/** A value whose children are being visited. `declare` keeps the fields from being set twice. */
export class Branch implements Step {
  /** Its parent, or the parked branches that end with its parent, and how many of them come before it. */
  declare above: Branch | Parked | undefined;
  declare count: number;
  declare readonly position: number;
  declare readonly shown: Value;
  declare key: Description | undefined;
  declare readonly id: number;
  /** The position of the next child, and past the last. */
  declare next: number;
  declare end: number;
  /** Whether `Aliases` knows of it. */
  declare claimed: boolean;
  /** For a map: the key that was met last. */
  declare lastKey: Description | undefined;

  constructor(parent: Branch | undefined, position: number, shown: Value, id: number, end: number) {
    this.above = parent;
    this.count = 0;
    this.position = position;
    this.shown = shown;
    this.key = undefined;
    this.id = id;
    this.next = 0;
    this.end = end;
    this.claimed = false;
    this.lastKey = undefined;
  }

  get parent(): Branch | undefined {
    this.above = this.leave();
    return this.above;
  }

  /** Its parent, which it does not hold on to: one old branch would keep all that are revived after it alive. */
  leave(): Branch | undefined {
    return this.above instanceof Parked ? this.above.revive(this.count - 1) : this.above;
  }

  /** Takes note of an entry's key. */
  keyed(key: Description): void {
    const map = this.parent;
    const last = map?.lastKey;
    const repeats =
      last?.valueType === '(sx)' ? `${last.value}` === `${key.value}` : last?.value === key.value;
    this.key = repeats ? undefined : key;
    if (map) map.lastKey = key;
  }
}

/** A stretch of the stack as numbers, outermost first. */
class Parked {
  readonly numbers: Float64Array;
  /** For each branch: a value like its own, or the branch itself if it cannot be made again. */
  readonly held: (Value | Branch)[];
  above: Branch | undefined;

  constructor(count: number) {
    this.numbers = new Float64Array(count * NUMBERS);
    this.held = new Array(count);
  }

  revive(index: number): Branch | undefined {
    if (index < 0) return this.above;
    const sample = this.held[index] as Value | Branch;
    if (sample instanceof Branch) return sample;
    const { numbers } = this;
    const at = index * NUMBERS;
    const whole = (column: number): number => (numbers[at + column] as number) | 0;
    const shown = sample.kind === 'pointer' ? sample : (sample.movedTo?.(numbers[at] as number) as Value);
    const branch = new Branch(undefined, whole(1), shown, whole(2), whole(4));
    branch.next = whole(3);
    branch.claimed = whole(5) === 1;
    branch.above = this;
    branch.count = index;
    return branch;
  }
}

/**
 * A linked list has every element on the stack, and as objects those would cost the garbage collector more than
 * the scan does. A struct can be made again from its address, and of a member that has been followed, a label needs
 * only the name.
 */
export class Parking {
  readonly #samples = new Map<object | string, Value>();

  /** Turns that many of a branch's ancestors into numbers. */
  parkAbove(top: Branch, count: number): void {
    const parked = new Parked(count);
    const { numbers, held } = parked;
    let branch = top.parent;
    top.above = parked;
    top.count = count;
    for (let index = count - 1; index >= 0; index--) {
      const parking = branch as Branch;
      branch = parking.parent;
      const sample = branch && this.#sampleFor(parking.shown);
      held[index] = sample ?? parking;
      if (!sample) {
        parking.above = parked;
        parking.count = index;
        continue;
      }
      const at = index * NUMBERS;
      numbers[at] = parking.shown.address as number;
      numbers[at + 1] = parking.position;
      numbers[at + 2] = parking.id;
      numbers[at + 3] = parking.next;
      numbers[at + 4] = parking.end;
      numbers[at + 5] = Number(parking.claimed);
    }
    parked.above = branch;
  }

  #sampleFor(value: Value): Value | undefined {
    const { kind, name, type } = value;
    const isMember = kind === 'pointer' && name !== '*' && typeof name === 'string';
    const key = isMember ? name : kind === 'struct' && value.shape;
    if (!key || value.flags !== 0 || typeof value.address !== 'number') return undefined;
    const sample = this.#samples.get(key);
    if (sample?.name === name && sample.type === type) return sample;
    this.#samples.set(key, value);
    return value;
  }
}
