import type { Value } from '../../../models/interfaces/value-source.js';
import { dropBuffer, takeBuffer } from '../../system/spare-buffers.js';
import { Branch, Node } from './nodes.js';

/** A branch is its address, its node's id, its depth, the halves of its hash, and its next and last positions. */
const NUMBERS = 7;
const CHUNK_BYTES = 2 ** 16;
const BRANCHES_PER_CHUNK = Math.floor(CHUNK_BYTES / 8 / NUMBERS);

interface Chunk {
  readonly numbers: Float64Array;
  /** For each branch: some value of the same shape, or the branch itself if it cannot be made again. */
  readonly held: (Value | Branch)[];
}

function revive(sample: Value, numbers: Float64Array, at: number): Branch {
  const value = sample.movedTo?.(numbers[at] as number) as Value;
  // As small integers, which the engine keeps in a field without boxing them.
  const whole = (index: number): number => (numbers[at + index] as number) | 0;
  const branch = new Branch(
    new Node(whole(1), 0, 0, value),
    value,
    whole(2),
    whole(3),
    whole(4),
    whole(5),
    whole(6),
  );
  branch.reported = true;
  return branch;
}

/**
 * The bottom of a deep pre-order stack, as numbers. A linked list whose link is not its last member has every
 * element on the stack, and as objects those would cost the garbage collector more than the walk does.
 */
export class ParkedBranches {
  #chunks: Chunk[] = [];
  readonly #samples = new Map<object, Value>();

  get isEmpty(): boolean {
    return this.#chunks.length === 0;
  }

  /** Their nodes must have been sent. */
  push(branches: readonly Branch[]): void {
    let chunk = this.#chunks.at(-1);
    for (const branch of branches) {
      if (!chunk || chunk.held.length === BRANCHES_PER_CHUNK) {
        chunk = { numbers: new Float64Array(takeBuffer(CHUNK_BYTES)), held: [] };
        this.#chunks.push(chunk);
      }
      const { numbers, held } = chunk;
      const { value } = branch;
      const { shape, address } = value;
      if (shape === undefined || typeof address !== 'number' || branch.above !== undefined) {
        held.push(branch);
        continue;
      }
      const at = held.length * NUMBERS;
      numbers[at] = address;
      numbers[at + 1] = branch.visit.id;
      numbers[at + 2] = branch.depth;
      numbers[at + 3] = branch.first;
      numbers[at + 4] = branch.second;
      numbers[at + 5] = branch.next;
      numbers[at + 6] = branch.end;
      const sample = this.#samples.get(shape);
      if (!sample) this.#samples.set(shape, value);
      held.push(sample ?? value);
    }
  }

  /** The topmost. There must be one. */
  pop(): Branch {
    const { numbers, held } = this.#chunks.at(-1) as Chunk;
    const sample = held.pop() as Value | Branch;
    const branch = sample instanceof Branch ? sample : revive(sample, numbers, held.length * NUMBERS);
    if (held.length === 0) {
      this.#chunks.pop();
      dropBuffer(numbers);
    }
    return branch;
  }

  clear(): void {
    for (const { numbers } of this.#chunks) dropBuffer(numbers);
    this.#chunks = [];
  }
}
