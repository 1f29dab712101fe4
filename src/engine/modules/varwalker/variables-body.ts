import { Readable } from 'node:stream';
import type { WalkOutcome } from '../../../models/interfaces/var-walker.js';
import { nodesAsJson } from '../../../models/walk/json-nodes.js';
import { longNodeAsJson, longNodeOf } from '../../../models/walk/long-values.js';
import type { Visit } from '../../../models/walk/visit.js';
import type { Sink } from './walk.js';

const BUFFER_BYTES = 2 ** 20;

/** The response of `POST S/variables`, written as the walk goes and no faster than it is read. */
export class VariablesBody extends Readable implements Sink {
  /** What has not been pushed yet. Null is the end. */
  readonly #waiting: (string | Iterator<string> | null)[] = ['{"nodes":['];
  #separator = '';
  #full = false;
  /** Set between two pieces of a long node, while the event loop has its turn. */
  #resting = false;
  #relieved: (() => void) | undefined;

  constructor() {
    super({ highWaterMark: BUFFER_BYTES });
  }

  nodes(batch: readonly Visit[]): void {
    const long = longNodeOf(batch);
    if (long) this.#waiting.push(this.#separator, longNodeAsJson(long));
    else this.#waiting.push(this.#separator + nodesAsJson(batch));
    this.#separator = ',';
    this.#flow();
  }

  congestion(): Promise<void> | undefined {
    if (!this.#full && this.#waiting.length === 0) return undefined;
    return new Promise((resolve) => {
      this.#relieved = resolve;
    });
  }

  finish({ status, detail }: WalkOutcome): void {
    this.#waiting.push(`],${JSON.stringify({ status, detail }).slice(1)}`, null);
    this.#flow();
  }

  override _read(): void {
    this.#full = false;
    this.#flow();
  }

  #flow(): void {
    const waiting = this.#waiting;
    while (waiting.length > 0 && !this.#full && !this.#resting && !this.destroyed) {
      const first = waiting[0] as (typeof waiting)[number];
      const piece = typeof first === 'string' || first === null ? undefined : first.next();
      if (!piece || piece.done) waiting.shift();
      else this.#rest();
      const text = piece ? (piece.value as string | undefined) : (first as string | null);
      if (text || text === null) this.#full = !this.push(text);
    }
    if (waiting.length === 0 && !this.#full) this.#relieved?.();
  }

  #rest(): void {
    this.#resting = true;
    setImmediate(() => {
      this.#resting = false;
      this.#flow();
    });
  }
}
