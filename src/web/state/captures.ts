import { signal } from '@preact/signals';
import type { EventMap, Walk, WalkNode, WalkResult } from '../../client/index.js';
import { inBackground } from './notices.js';
import { throttled } from './throttled.js';
import type { Workbench } from './workbench.js';

export type Hit = EventMap['breakpoint.capture'] & WalkResult & { readonly nodes: readonly WalkNode[] };

const MAX_HITS = 10_000;
const MAX_NODES = 1_000_000;

/** The hits of capture points that this tab has seen. The oldest make room for the newest. */
export class Captures {
  readonly hits = signal<readonly Hit[]>([]);
  #all: Hit[] = [];
  #nodes = 0;
  #latest: Walk | undefined;
  readonly #publish = throttled(() => {
    this.hits.value = [...this.#all];
  });

  constructor(private readonly bench: Workbench) {}

  receive(capture: EventMap['breakpoint.capture']): void {
    const keep = (walk: WalkResult & { nodes: WalkNode[] }): void => {
      if (walk.status === 'cancelled' && walk.nodes.length === 0) return;
      this.#all.push({ ...capture, ...walk });
      this.#nodes += walk.nodes.length;
      while (this.#all.length > MAX_HITS || (this.#nodes > MAX_NODES && this.#all.length > 1)) {
        this.#nodes -= this.#all.shift()?.nodes.length ?? 0;
      }
      this.#publish();
    };
    this.moveOn();
    this.#latest = this.bench.events.receive(capture.walk);
    inBackground(this.#latest.collect().then(keep));
  }

  /** After a break a hit is replayed but its values are not, so once the program has moved on they are not awaited. */
  moveOn(): void {
    void this.#latest?.cancel();
  }

  clear(): void {
    this.#all = [];
    this.#nodes = 0;
    this.#publish();
  }
}
