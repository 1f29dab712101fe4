import { batch, computed, type Signal, signal } from '@preact/signals';
import type { Frame, Status, Stop } from '../../client/index.js';
import { type Fold, folded, frameText, isOwnFrame } from './frames.js';
import { inBackground } from './notices.js';
import { browserSignal } from './stored.js';
import type { Workbench } from './workbench.js';

/** Where values are read. */
export interface Focus {
  readonly threadId: number;
  readonly frame: number;
}

interface Choice extends Focus {
  /** The stop at which it was made. */
  readonly stop: string;
}

const FRAME_PAGE = 100;
const LARGEST_PAGE = 1000;
/** These stops come anywhere, often deep in a library, so the user's own code is shown first. */
const UNPLANNED: readonly Stop['reason'][] = ['pause', 'signal', 'exception', 'catchpoint', 'attach', 'core'];
const MOST_COPIED_FRAMES = 10_000;

export const foldsLibraries = browserSignal('fold-frames', true);

/** The chosen thread's frames, and the chosen frame. */
export class Stack {
  /** While the program runs these are the last stop's, so that a step does not make the page flicker. */
  readonly frames = signal<readonly Frame[]>([]);
  readonly more = signal(false);
  /** A new object whenever values must be read again; undefined unless the program is stopped. */
  readonly focus = signal<Focus | undefined>(undefined);
  /** The same, but new only at a stop or another frame, not when values are written. */
  readonly arrival = signal<Focus | undefined>(undefined);
  /** The chosen frame, or the last one while the program runs. */
  readonly frame = signal<Frame | undefined>(undefined);
  readonly threadId = signal<number | undefined>(undefined);
  readonly isStopped = computed(() => this.focus.value !== undefined);
  readonly lines = computed((): readonly (Frame | Fold)[] =>
    foldsLibraries.value ? folded(this.frames.value, this.#visited.value) : this.frames.value,
  );
  /** The levels that have been chosen in this thread at this stop. */
  readonly #visited = signal<ReadonlySet<number>>(new Set());
  readonly #choice: Signal<Partial<Choice>>;
  #stop = '';
  #turn = 0;

  constructor(private readonly bench: Workbench) {
    this.#choice = bench.kept('frame', {});
  }

  forgetChoice(): void {
    this.#choice.value = {};
    this.#visited.value = new Set();
  }

  /** While the connection is down nothing is read, and the values shown are marked as old. */
  suspend(): void {
    this.follow({ state: 'running' });
  }

  follow(status: Status): void {
    this.arrival.value = undefined;
    this.reread(status);
  }

  reread({ state, stop }: Status): void {
    this.#turn++;
    if (state !== 'stopped' || !stop) {
      this.focus.value = undefined;
      if (state === 'running') return;
      this.frames.value = [];
      this.more.value = false;
      this.frame.value = undefined;
      return;
    }
    this.#stop = `${stop.threadId} ${stop.frame.address} ${stop.frame.line}`;
    const { stop: chosenAt, threadId = stop.threadId, frame = 0 } = this.#choice.value;
    if (chosenAt === this.#stop) {
      inBackground(this.#load(threadId, (frames) => frames[frame], false, frame));
    } else if (!isOwnFrame(stop.frame) && UNPLANNED.includes(stop.reason)) {
      inBackground(this.#load(stop.threadId, firstOwnFrame, true));
    } else {
      this.#choose(stop.threadId, stop.frame, true);
      inBackground(this.#load(stop.threadId));
    }
  }

  chooseThread(threadId: number, level?: number): void {
    inBackground(this.goTo(threadId, level));
  }

  /** Without a level it goes to the innermost frame of the program's own. */
  async goTo(threadId: number, level?: number): Promise<void> {
    if (!this.isStopped.value) return;
    this.#turn++;
    const pick = level === undefined ? firstOwnFrame : (frames: Frame[]) => frames[level];
    await this.#load(threadId, pick, true, level);
  }

  /** The chosen thread's whole stack, a line for each frame. */
  async text(): Promise<string> {
    const threadId = this.focus.value?.threadId;
    const lines: string[] = [];
    while (lines.length < MOST_COPIED_FRAMES) {
      const { items, more } = await this.bench.debugger.listFrames({
        threadId,
        offset: lines.length,
        limit: LARGEST_PAGE,
      });
      lines.push(...items.map(frameText));
      if (!more) return lines.join('\n');
    }
    return [...lines, '… and more frames'].join('\n');
  }

  chooseFrame(frame: Frame): void {
    if (this.focus.value) this.#choose(this.focus.value.threadId, frame, true);
  }

  async loadMore(): Promise<void> {
    const turn = this.#turn;
    const offset = this.frames.value.length;
    const threadId = this.focus.value?.threadId;
    const limit = Math.min(offset, LARGEST_PAGE);
    const { items, more } = await this.bench.debugger.listFrames({ threadId, offset, limit });
    if (turn !== this.#turn || offset !== this.frames.value.length) return;
    this.frames.value = [...this.frames.value, ...items];
    this.more.value = more;
  }

  async #load(
    threadId: number,
    pick?: (frames: Frame[]) => Frame | undefined,
    reveal = false,
    level = 0,
  ): Promise<void> {
    const turn = this.#turn;
    const items: Frame[] = [];
    let more = true;
    while (more && items.length <= level) {
      const limit = Math.min(level - items.length + FRAME_PAGE, LARGEST_PAGE);
      const page = await this.bench.debugger.listFrames({ threadId, offset: items.length, limit });
      if (turn !== this.#turn) return;
      items.push(...page.items);
      more = page.more;
    }
    batch(() => {
      this.frames.value = items;
      this.more.value = more;
      const frame = pick && (pick(items) ?? items[0]);
      if (frame) this.#choose(threadId, frame, reveal);
    });
  }

  #choose(threadId: number, frame: Frame, reveal: boolean): void {
    batch(() => {
      this.#choice.value = { stop: this.#stop, threadId, frame: frame.level };
      const visited = this.threadId.value === threadId ? this.#visited.value : [];
      this.#visited.value = new Set([...visited, frame.level]);
      this.frame.value = frame;
      this.threadId.value = threadId;
      this.focus.value = { threadId, frame: frame.level };
      const { value: arrival } = this.arrival;
      if (arrival?.threadId !== threadId || arrival.frame !== frame.level)
        this.arrival.value = this.focus.value;
      if (reveal) this.bench.sources.showFrame(frame);
    });
  }
}

export function firstOwnFrame(frames: readonly Frame[]): Frame | undefined {
  return frames.find(isOwnFrame);
}
