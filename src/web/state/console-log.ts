import { signal } from '@preact/signals';
import type { Stop } from '../../client/index.js';
import { throttled } from './throttled.js';

export interface Entry {
  readonly id: number;
  readonly kind: 'command' | 'output' | 'log' | 'warning' | 'error';
  readonly text: string;
}

const MAX_ENTRIES = 1000;
const MAX_ENTRY_LENGTH = 200_000;

/** What the console shows: commands, their answers, the debugger's remarks and logpoints' messages. */
export class ConsoleLog {
  readonly entries = signal<readonly Entry[]>([]);
  #all: Entry[] = [];
  #nextId = 0;
  readonly #publish = throttled(() => {
    this.#all = this.#all.slice(-MAX_ENTRIES);
    this.entries.value = [...this.#all];
  });

  add(kind: Entry['kind'], whole: string): void {
    const text = whole.length > MAX_ENTRY_LENGTH ? `${whole.slice(0, MAX_ENTRY_LENGTH)}…` : whole;
    this.#all.push({ id: this.#nextId++, kind, text });
    this.#publish();
  }

  stopped({ returnValue, oldValue, newValue }: Stop): void {
    if (returnValue !== undefined) this.add('output', `Returned ${returnValue}`);
    if (oldValue !== undefined) this.add('output', `Changed from ${oldValue} to ${newValue}`);
  }

  clear(): void {
    this.#all = [];
    this.#publish();
  }
}
