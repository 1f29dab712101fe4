import type { Signal } from '@preact/signals';
import { type Changes, isVarwalkError, type SnapshotRequest } from '../../client/index.js';
import type { Workbench } from './workbench.js';

/** The server's snapshots of one structure: at the stop where it was last read, and at the one before. */
interface Pair {
  readonly stop: number;
  readonly latest: string;
  readonly earlier?: string;
  /** How many stops lie between the two. */
  readonly span: number;
}

export interface Comparison extends Changes {
  /** More than 1 if the structure was not read at the stops between, as when they came quickly. */
  readonly span: number;
}

/** Changes that one comparison lists. All are counted. */
export const MAX_CHANGES = 1000;

/** Compares structures with what they were at the last stop at which they were read. */
export class SnapshotSeries {
  /** Least recently read first. They outlive a reload, so that the snapshots are used again and not left behind. */
  readonly #pairs: Signal<Readonly<Record<string, Pair>>>;
  #latest: Promise<unknown> = Promise.resolve();

  /** Beyond `most` structures, the least recently read is forgotten. */
  constructor(
    private readonly bench: Workbench,
    name: string,
    private readonly most = Number.POSITIVE_INFINITY,
  ) {
    this.#pairs = bench.kept(name, {});
  }

  /** Undefined if the structure has not been read at an earlier stop. */
  compare(key: string, request: SnapshotRequest, signal: AbortSignal): Promise<Comparison | undefined> {
    return this.#inTurn(async () => {
      signal.throwIfAborted();
      const { snapshots } = this.bench.session;
      const stop = this.bench.stops.peek();
      // Not aborted: its answer names a snapshot that must be deleted. The server ends it if the program resumes.
      const taken = await snapshots.takeSnapshot(request);
      if (taken.status === 'cancelled' || signal.aborted) {
        await this.#delete(taken.id);
        throw new DOMException('The program has moved on.', 'AbortError');
      }
      const { [key]: old, ...others } = this.#pairs.peek();
      const [earlier, spent] = old?.stop === stop ? [old.earlier, old.latest] : [old?.latest, old?.earlier];
      const span = old?.stop === stop ? old.span : stop - (old?.stop ?? stop);
      this.#pairs.value = { ...others, [key]: { stop, latest: taken.id, earlier, span } };
      await this.#delete(spent);
      for (const oldest of Object.keys(this.#pairs.peek()).slice(0, -this.most)) await this.#forget(oldest);
      if (!earlier) return undefined;
      const query = { snapshot: earlier, to: taken.id, maxChanges: MAX_CHANGES };
      return { ...(await snapshots.listChanges(query, { signal })), span };
    });
  }

  /** Without a key, all are forgotten. */
  forget(key?: string): Promise<void> {
    return this.#inTurn(async () => {
      await Promise.all((key ? [key] : Object.keys(this.#pairs.peek())).map((one) => this.#forget(one)));
    });
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#latest.then(work);
    this.#latest = result.catch(() => {});
    return result;
  }

  async #forget(key: string): Promise<void> {
    const { [key]: pair, ...others } = this.#pairs.peek();
    this.#pairs.value = others;
    await Promise.all([this.#delete(pair?.latest), this.#delete(pair?.earlier)]);
  }

  /** Another client may have deleted it already. */
  async #delete(snapshot: string | undefined): Promise<void> {
    try {
      if (snapshot) await this.bench.session.snapshots.deleteSnapshot({ snapshot });
    } catch (error) {
      if (!isVarwalkError(error, 'snapshot_not_found')) throw error;
    }
  }
}
