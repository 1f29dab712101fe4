import { batch, computed, signal } from '@preact/signals';
import type { Frame, Stacks, Status, Thread, Wait } from '../../client/index.js';
import { inBackground } from './notices.js';
import { firstOwnFrame } from './stack.js';
import type { Workbench } from './workbench.js';

/** Threads with one stack, or a single thread. */
export interface ThreadLine {
  readonly threads: readonly [Thread, ...Thread[]];
  /** The frame that says most about them: the innermost of the program's own, if that is known. */
  readonly frame: Frame | undefined;
  /** It is a thread listed below its group. */
  readonly isMember?: boolean;
  readonly isOpen?: boolean;
}

/** Unwinding every thread is put off this long after a step, since another often follows. */
const STEP_PAUSE_MS = 400;

/** All the threads, grouped by stack where the engine can tell. */
export class Threads {
  readonly all = signal<readonly Thread[]>([]);
  readonly stacks = signal<Stacks | undefined>(undefined);
  readonly waits = computed(() => new Map(this.stacks.value?.waits.map((wait) => [wait.threadId, wait])));
  /** Each is a cycle, in which a thread waits for the next. */
  readonly deadlocks = computed(() =>
    (this.stacks.value?.deadlocks ?? []).map((cycle) => cycle.map((id) => this.waits.value.get(id) as Wait)),
  );
  readonly lines = computed((): ThreadLine[] =>
    this.#groups.value.flatMap(({ threads, frame }) => {
      const isOpen = threads.length > 1 && this.#opened.value.includes(threads[0].id);
      const members = isOpen
        ? threads.map((thread): ThreadLine => ({ threads: [thread], frame, isMember: true }))
        : [];
      return [{ threads, frame, isOpen }, ...members];
    }),
  );
  /** In the order of their first threads, so that they keep their places from stop to stop. */
  readonly #groups = computed((): ThreadLine[] => {
    const groupOf = new Map(
      this.stacks.value?.groups.flatMap((group) => group.threads.map((id) => [id, group])),
    );
    const lines = new Map<object, { threads: [Thread, ...Thread[]]; frame: Frame | undefined }>();
    for (const thread of this.all.value) {
      const group = groupOf.get(thread.id);
      const line = group && lines.get(group);
      const frame = (group && firstOwnFrame(group.frames)) ?? thread.frame;
      if (line) line.threads.push(thread);
      else lines.set(group ?? thread, { threads: [thread], frame });
    }
    return [...lines.values()];
  });
  /** The first threads of the groups whose members are listed. */
  readonly #opened = signal<readonly number[]>([]);
  #reading = new AbortController();

  constructor(private readonly bench: Workbench) {}

  /** While the program runs, the last stop's threads stay. */
  follow({ state, stop }: Status): void {
    this.#reading.abort();
    this.#reading = new AbortController();
    if (stop) inBackground(this.#read(this.#reading.signal, stop.reason === 'step'));
    else if (state !== 'running') this.#set([], undefined);
  }

  frameOf(threadId: number): Frame | undefined {
    return this.#groups.value.find(({ threads }) => threads.some(({ id }) => id === threadId))?.frame;
  }

  toggle({ threads: [{ id }], isOpen }: ThreadLine): void {
    const others = this.#opened.value.filter((other) => other !== id);
    this.#opened.value = isOpen ? others : [...others, id];
  }

  async #read(signal: AbortSignal, isStep: boolean): Promise<void> {
    const { items } = await this.bench.debugger.listThreads({}, { signal });
    // A lone thread that has just stepped waits for nothing.
    if (!this.bench.may('getStacks') || (isStep && items.length === 1)) return this.#set(items, undefined);
    if (this.all.value.length === 0) this.#set(items, undefined);
    if (isStep) await new Promise((resolve) => setTimeout(resolve, STEP_PAUSE_MS));
    let stacks: Stacks | undefined;
    try {
      stacks = await this.bench.debugger.getStacks({}, { signal });
    } finally {
      if (!signal.aborted) this.#set(items, stacks);
    }
  }

  #set(threads: readonly Thread[], stacks: Stacks | undefined): void {
    batch(() => {
      this.all.value = threads;
      this.stacks.value = stacks;
    });
  }
}
