import { type Signal, signal } from '@preact/signals';
import { messageOf, type Stop } from '../../client/index.js';
import { throttled } from './throttled.js';

export interface Entry {
  readonly id: number;
  readonly kind: 'command' | 'output' | 'log' | 'warning' | 'error';
  readonly text: string;
}

const MAX_ENTRIES = 1000;
const MAX_ENTRY_LENGTH = 200_000;
const KEPT_ENTRIES = 100;
const KEPT_LENGTH = 4000;
const CUT_MARK = '… (the rest is left out)\n';
const MAX_PRINTED = 5_000_000;
/** Events that have not followed an answer after this long are not coming: some engines send none. */
const EVENTS_LAG_MS = 5000;

function cutTo(length: number, text: string): string {
  return text.length > length ? `${text.slice(0, length - CUT_MARK.length)}${CUT_MARK}` : text;
}

/** What the console shows: commands, their answers, the debugger's remarks and logpoints' messages. */
export class ConsoleLog {
  readonly entries = signal<readonly Entry[]>([]);
  /** How many of the oldest entries have made room for others. */
  readonly dropped = signal(0);
  #all: Entry[] = [];
  #nextId = 0;
  /** Of the latest commands' output: what only events have brought so far, and what only answers have. */
  #printed = '';
  #answered = '';
  #answeredAt = 0;
  #unanswered = 0;
  readonly #publish = throttled(() => {
    this.dropped.value += Math.max(0, this.#all.length - MAX_ENTRIES);
    this.#all = this.#all.slice(-MAX_ENTRIES);
    this.entries.value = [...this.#all];
    this.kept.value = this.#all
      .slice(-KEPT_ENTRIES)
      .map((entry) => ({ ...entry, text: cutTo(KEPT_LENGTH, entry.text) }));
  });

  /** `kept` holds the latest entries across a reload. */
  constructor(private readonly kept: Signal<readonly Entry[]>) {
    for (const { kind, text } of kept.value) this.add(kind, text);
  }

  /** Shows a command, and then its output or why it failed. Another may be typed meanwhile. */
  async command(text: string, answer: Promise<string>): Promise<void> {
    if (this.#unanswered++ === 0) this.#printed = '';
    if (performance.now() - this.#answeredAt > EVENTS_LAG_MS) this.#answered = '';
    this.add('command', text);
    try {
      this.#answer(await answer);
    } catch (error) {
      this.add('error', messageOf(error));
    }
    this.#unanswered--;
  }

  print(text: string): void {
    if (this.#answered.startsWith(text)) {
      this.#answered = this.#answered.slice(text.length);
      return;
    }
    if (this.#printed.length < MAX_PRINTED) this.#printed += text;
    this.#append(text);
  }

  add(kind: Entry['kind'], whole: string): void {
    this.#all.push({ id: this.#nextId++, kind, text: cutTo(MAX_ENTRY_LENGTH, whole) });
    this.#publish();
  }

  stopped({ returnValue, oldValue, newValue }: Stop): void {
    if (returnValue !== undefined) this.add('output', `Returned ${returnValue}\n`);
    if (oldValue !== undefined) this.add('output', `Changed from ${oldValue} to ${newValue}\n`);
  }

  clear(): void {
    this.dropped.value = 0;
    this.#all = [];
    this.#publish();
  }

  /** A command's output may come as events, in its answer, or both in either order. It is shown once. */
  #answer(output: string): void {
    const printed = this.#printed;
    const at = printed.indexOf(output);
    this.#printed = at < 0 ? '' : printed.slice(at + output.length);
    if (at >= 0) return;
    const rest = output.startsWith(printed) ? output.slice(printed.length) : output;
    this.#answered += rest;
    this.#answeredAt = performance.now();
    this.#append(rest);
  }

  /** The debugger prints a line in pieces. */
  #append(text: string): void {
    const last = this.#all.at(-1);
    const continues =
      last?.kind === 'output' && !last.text.endsWith('\n') && last.text.length < MAX_ENTRY_LENGTH;
    if (continues) this.#all.pop();
    this.add('output', continues ? last.text + text : text);
  }
}
