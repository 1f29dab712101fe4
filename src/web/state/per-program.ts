import type { Signal } from '@preact/signals';
import type { BreakpointRequest } from '../../client/index.js';
import { browserSignal } from './stored.js';

const MAX_PROGRAMS = 50;

/** A list for each program, kept in the browser from one session to the next. */
class PerProgram<T> {
  readonly #lists: Signal<Readonly<Record<string, readonly T[]>>>;
  readonly #none: readonly T[] = [];

  constructor(key: string) {
    this.#lists = browserSignal(key, {});
  }

  get(program = ''): readonly T[] {
    return this.#lists.value[`:${program}`] ?? this.#none;
  }

  set(program: string | undefined, list: readonly T[]): void {
    const key = `:${program ?? ''}`;
    const others = Object.entries(this.#lists.value).filter(([other]) => other !== key);
    this.#lists.value = Object.fromEntries([...others, [key, list]].slice(-MAX_PROGRAMS));
  }
}

export const savedWatches = new PerProgram<string>('watches');
/** Each list holds one Natvis text, or none. */
export const savedViews = new PerProgram<string>('views');
export const savedBreakpoints = new PerProgram<BreakpointRequest>('breakpoints');
