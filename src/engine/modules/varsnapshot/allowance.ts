import { VarwalkError } from '../../../models/errors.js';
import type { EngineSettings } from '../../settings.js';

/** What a snapshot takes besides its nodes and text, so that the limit bounds their number too. */
const OVERHEAD_BYTES = 2048;

/** A share of the memory that `maxSnapshotMb` allows, by whoever holds it. */
export class Allowance {
  readonly #held = new Map<object, number>();
  #total = 0;

  constructor(
    private readonly settings: EngineSettings,
    private readonly remedy: string,
  ) {}

  /** Sets how much a holder has. Throws, changing nothing, if that is more than is left. */
  hold(holder: object, bytes: number): void {
    const others = this.#total - (this.#held.get(holder) ?? 0);
    const { maxSnapshotMb } = this.settings;
    if (others + bytes + OVERHEAD_BYTES > maxSnapshotMb * 2 ** 20) {
      throw new VarwalkError(
        'limit_reached',
        `Snapshots may take ${maxSnapshotMb} MB in all, and this one does not fit beside the ${(others / 2 ** 20).toFixed(1)} MB of the others. ${this.remedy}, or raise the setting maxSnapshotMb.`,
      );
    }
    this.#held.set(holder, bytes + OVERHEAD_BYTES);
    this.#total = others + bytes + OVERHEAD_BYTES;
  }

  release(holder: object): void {
    this.#total -= this.#held.get(holder) ?? 0;
    this.#held.delete(holder);
  }
}

export interface Allowances {
  readonly kept: Allowance;
  /** For the program as it is now, during a comparison. Snapshots that fill their limit can still be compared. */
  readonly passing: Allowance;
}

/** A server's sessions share one object of settings. */
const servers = new WeakMap<EngineSettings, Allowances>();

export function allowancesOf(settings: EngineSettings): Allowances {
  const allowances = servers.get(settings) ?? {
    kept: new Allowance(settings, 'Delete some, give budgets such as maxDepth'),
    passing: new Allowance(settings, 'Wait for other comparisons to end'),
  };
  servers.set(settings, allowances);
  return allowances;
}
