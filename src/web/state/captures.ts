import { signal } from '@preact/signals';
import type { EventMap, Walk } from '../../client/index.js';
import { type Hit, hitsFromTexts, hitsToTexts } from './kept-hits.js';
import { inBackground } from './notices.js';
import { recall, remember } from './stored.js';
import { throttled } from './throttled.js';
import type { Workbench } from './workbench.js';

const MAX_HITS = 10_000;
const MAX_NODES = 1_000_000;
/** One key for all sessions, so that a tab keeps only the timeline that it last had. */
const KEY = 'timeline';

/** The hits of capture points that this tab has seen. The oldest make room for the newest. */
export class Captures {
  readonly hits = signal<readonly Hit[]>([]);
  /** How many of the oldest hits have made room for others. */
  readonly dropped = signal(0);
  #all: Hit[] = [];
  #dropped = 0;
  #nodes = 0;
  #latest: Walk | undefined;
  readonly #publish = throttled(() => {
    this.hits.value = [...this.#all];
    this.dropped.value = this.#dropped;
  });

  readonly #save = (): void => {
    const session = this.bench.session.id;
    if (this.#all.length === 0) return;
    const texts = hitsToTexts(this.#all);
    remember('session', KEY, { session, texts, dropped: this.#dropped + this.#all.length - texts.length });
  };

  constructor(private readonly bench: Workbench) {
    const { session, texts, dropped = 0 } = recall('session', KEY, { session: '', texts: [], dropped: 0 });
    if (session === bench.session.id) {
      this.#dropped = dropped;
      for (const hit of hitsFromTexts(texts)) this.#add(hit);
    }
    this.#publish();
    addEventListener('pagehide', this.#save);
  }

  close(): void {
    removeEventListener('pagehide', this.#save);
    this.#save();
  }

  receive(capture: EventMap['breakpoint.capture']): void {
    this.moveOn();
    this.#latest = this.bench.events.receive(capture.walk);
    inBackground(
      this.#latest.collect().then((walk) => {
        this.#add({ ...capture, ...walk });
        this.#publish();
      }),
    );
  }

  /** After a break a hit is replayed but its values are not, so once the program has moved on they are not awaited. */
  moveOn(): void {
    void this.#latest?.cancel();
  }

  clear(): void {
    this.#all = [];
    this.#nodes = 0;
    this.#dropped = 0;
    remember('session', KEY, null);
    this.#publish();
  }

  #add(hit: Hit): void {
    this.#all.push(hit);
    this.#nodes += hit.nodes.length;
    while (this.#all.length > MAX_HITS || (this.#nodes > MAX_NODES && this.#all.length > 1)) {
      this.#nodes -= this.#all.shift()?.nodes.length ?? 0;
      this.#dropped++;
    }
  }
}
