import { type Signal, signal, untracked } from '@preact/signals';
import { type Frame, IVarSnapshot, messageOf } from '../../client/index.js';
import { frameSummary } from './frames.js';
import { isOvertaken } from './notices.js';
import { type Comparison, SnapshotSeries } from './snapshot-series.js';
import type { Focus } from './stack.js';
import type { Subject } from './variables.js';
import type { Workbench } from './workbench.js';

export interface Pin {
  /** What is compared. */
  readonly expression: string;
  readonly raw?: true;
  /** Where it was pinned. It is read in that function, wherever on the stack that is. */
  readonly threadId: number;
  readonly function?: string;
  /** Whether its name means nothing outside that function. */
  readonly isLocal: boolean;
}

/** How a pin stood at one stop. With neither `changes` nor `problem`, that is where it was first read. */
export interface Report {
  readonly pin: Pin;
  readonly stop: number;
  readonly place: string;
  readonly focus?: Focus;
  readonly changes?: Comparison;
  readonly problem?: string;
}

const MAX_REPORTS = 200;
const FRAMES_SEARCHED = 1000;

/** Values that are compared in full at every stop. */
export class Pins {
  readonly all: Signal<readonly Pin[]>;
  /** Newest first. Of those that list no change, only each pin's latest is kept. */
  readonly reports = signal<readonly Report[]>([]);
  /** How many of the oldest reports have made room for others. */
  readonly dropped = signal(0);
  readonly #series: SnapshotSeries;

  constructor(private readonly bench: Workbench) {
    this.all = bench.kept<readonly Pin[]>('pins', []);
    this.#series = new SnapshotSeries(bench, 'pinned');
  }

  get isOffered(): boolean {
    return this.bench.has(IVarSnapshot) && !this.bench.viewOnly && this.bench.isLive;
  }

  start(): void {
    let reading = new AbortController();
    this.bench.watch(() => {
      const pins = this.all.value;
      const { stop } = this.bench.status.value;
      void this.bench.writes.value;
      reading.abort();
      reading = new AbortController();
      if (stop)
        for (const pin of pins)
          untracked(() => void this.#read(pin, stop.threadId, stop.frame, reading.signal));
    });
  }

  /** Pins a value of the chosen frame. */
  async add(subject: Subject, isLocal: boolean): Promise<void> {
    const { stack, variables, session } = this.bench;
    const focus = stack.focus.value;
    if (!focus) throw new Error('A value can be pinned only while the program is stopped.');
    const raw = variables.raw.value || undefined;
    const name = stack.frame.value?.function;
    let { expression } = subject;
    if (subject.path.length > 0) {
      // A search's label is an expression, which for a map's value holds its key and not its position.
      const request = { expression, path: [...subject.path], ...focus, raw, name: '*', maxDepth: 1 };
      expression = (await session.searches.search(request)).items[0]?.label ?? subject.label;
    }
    const pin = { expression, raw, threadId: focus.threadId, function: name, isLocal };
    if (!this.all.value.some((other) => keyOf(other) === keyOf(pin)))
      this.all.value = [...this.all.value, pin];
    this.bench.panel.value = 'changes';
  }

  remove(pin: Pin): Promise<void> {
    this.all.value = this.all.value.filter((other) => other !== pin);
    this.reports.value = this.reports.value.filter((report) => report.pin !== pin);
    return this.#series.forget(keyOf(pin));
  }

  /** Lets the next comparison of each pin start afresh. */
  forget(): Promise<void> {
    return this.#series.forget();
  }

  async #read(pin: Pin, threadId: number, stoppedAt: Frame, signal: AbortSignal): Promise<void> {
    const common = { pin, stop: this.bench.stops.peek(), place: frameSummary(stoppedAt) };
    try {
      const focus = await this.#frameOf(pin, threadId, signal);
      const request = { expression: pin.expression, raw: pin.raw, ...focus, followPointers: true };
      this.#report({ ...common, focus, changes: await this.#series.compare(keyOf(pin), request, signal) });
    } catch (error) {
      if (!isOvertaken(error)) this.#report({ ...common, problem: messageOf(error) });
    }
  }

  async #frameOf(pin: Pin, stoppedThread: number, signal: AbortSignal): Promise<Focus> {
    const { debugger: engine } = this.bench;
    const isAlive = async (id: number): Promise<boolean> =>
      (await engine.listThreads({}, { signal })).items.some((thread) => thread.id === id);
    for (const threadId of new Set([stoppedThread, pin.threadId])) {
      if (threadId !== stoppedThread && !(await isAlive(threadId))) break;
      const { items } = await engine.listFrames({ threadId, limit: FRAMES_SEARCHED }, { signal });
      const frame = items.find((one) => one.function === pin.function);
      if (frame) return { threadId, frame: frame.level };
    }
    if (!pin.isLocal) return { threadId: stoppedThread, frame: 0 };
    throw new Error(`Not compared: ${pin.function} is not on the stack.`);
  }

  #report(report: Report): void {
    if (!this.all.value.includes(report.pin)) return;
    const stays = ({ pin, stop, changes }: Report): boolean =>
      pin !== report.pin || (stop !== report.stop && (changes?.changes ?? 0) > 0);
    const reports = [report, ...this.reports.value.filter(stays)];
    this.dropped.value += Math.max(0, reports.length - MAX_REPORTS);
    this.reports.value = reports.slice(0, MAX_REPORTS);
  }
}

function keyOf(pin: Pin): string {
  return JSON.stringify([pin.expression, pin.raw, pin.function]);
}
