/** Steps through lists that can only be walked in order, counts them, and notices when they loop. */
import type { Soon, Word } from '../../../../models/interfaces/value-source.js';
import { Evaluation, type Run, retried } from '../../expressions/evaluation.js';
import { damaged, Fault } from '../../faults.js';
import { type Children, type Item, NO_CHILDREN } from '../../item.js';
import { BOOKMARK_STEPS, type Trail } from '../../memory/bookmarks.js';
import { STEPS_PER_TURN } from '../../reader.js';
import type { Child } from '../items.js';
import { type Elements, type List, packChildren } from './list.js';

/** Elements beyond those that the walk can show are counted for this long at most. */
const COUNTING_MS = 500;
/** Any count gets this share of the walk's remaining time, and little once one of the same list has run out. */
const SHARE = 1 / 4;
const LATER_MS = 10;

const LOOPS = damaged('its links form a loop');

export interface Stack {
  readonly node: Word;
  readonly depth: number;
  readonly below: Stack | undefined;
}

/** How one list is stepped through. All that a step keeps is in the cursor and in the list's slots. */
export interface Stepping {
  /** The slots that the list uses, from the first up to `end`. */
  readonly slots: readonly [first: number, end: number];
  /** The slots that decide what comes next: if they are as they once were, the list goes round for ever. */
  readonly decisive: readonly number[];
  readonly child: Child;
  start(state: Evaluation): void;
  /** Moves to the next element; false at the end. It is consistent at each read, which may throw a `Wait`. */
  step(state: Evaluation, cursor: Cursor): boolean;
}

interface Bookmark {
  readonly slots: readonly Word[];
  readonly stack: Stack | undefined;
  readonly landmark: readonly Word[];
}

export class Cursor implements Children {
  /** -1 before the first step. */
  position = -1;
  /** For a tree: the nodes whose left subtree is being visited. */
  stack: Stack | undefined;
  /** How many statements have run since the last element. */
  idle = 0;
  /** Where the list is known to go round, once that has been worked out. */
  loopsAt = -1;
  /** The decisive slots at an earlier element, moved up at each power of two (Brent's method). */
  #landmark: readonly Word[] = [];
  #trail: Trail<Bookmark> | undefined;

  constructor(
    private readonly state: Evaluation,
    private readonly stepping: Stepping,
    private readonly serial: number,
  ) {
    stepping.start(state);
  }

  /** A value that is not in memory has no address to be known by, so its trail is its cursor's alone. */
  get trail(): Trail<Bookmark> {
    const { reader, item } = this.state;
    this.#trail ??= item.block.held
      ? { states: [] }
      : reader.memory.bookmarks.trailOf(`view ${this.serial} ${item.address}`);
    return this.#trail;
  }

  advance(): boolean {
    const { state, stepping } = this;
    if (this.position + 1 === this.loopsAt) throw LOOPS;
    if (!stepping.step(state, this)) return false;
    if (this.position >= 0 && this.isAt(this.#landmark)) throw LOOPS;
    const position = ++this.position;
    if (((position + 1) & position) === 0) this.#landmark = this.place();
    if (position % BOOKMARK_STEPS === 0 && position > 0) {
      const bookmark = {
        slots: state.slots.slice(...stepping.slots),
        stack: this.stack,
        landmark: this.#landmark,
      };
      state.reader.memory.bookmarks.leave(this.trail, position, bookmark);
    }
    return true;
  }

  place(): Word[] {
    return this.stepping.decisive.map((slot) => this.state.slots[slot] as Word);
  }

  isAt(place: readonly Word[]): boolean {
    const { decisive } = this.stepping;
    const { slots } = this.state;
    for (let index = 0; index < decisive.length; index++) {
      if (slots[decisive[index] as number] !== place[index]) return false;
    }
    return true;
  }

  seek(position: number): void {
    if (position < this.position || position - this.position >= BOOKMARK_STEPS) this.#jumpTowards(position);
    for (let steps = 1; this.position < position; steps++) {
      if (!this.advance()) throw damaged('it ends before its length');
      if (steps === STEPS_PER_TURN) throw this.state.reader.pause();
    }
  }

  at(_item: Item, position: number): Soon<Item> {
    this.seek(position);
    return this.stepping.child.show(this.state, position);
  }

  pack(item: Item, first: number, count: number): Promise<Item | undefined> {
    return packChildren(item, this.stepping.child, first, count);
  }

  #jumpTowards(position: number): void {
    const { state, stepping } = this;
    const found =
      position < BOOKMARK_STEPS ? undefined : state.reader.memory.bookmarks.nearest(this.trail, position);
    const from = found?.position ?? -1;
    if (from <= this.position && this.position <= position) return;
    if (found) state.slots.splice(stepping.slots[0], found.state.slots.length, ...found.state.slots);
    else stepping.start(state);
    this.position = from;
    this.stack = found?.state.stack;
    this.#landmark = found?.state.landmark ?? [];
  }
}

/** How many elements come before the first that is a repeat. Brent's method noticed the loop at `noticed`. */
async function distinctElements(
  state: Evaluation,
  open: (state: Evaluation) => Cursor,
  noticed: number,
): Promise<number> {
  const period = noticed - (2 ** Math.floor(Math.log2(noticed)) - 1);
  const another = (): Soon<Cursor> => retried(() => open(new Evaluation(state.item, state.slots.length)));
  const [behind, ahead] = [await another(), await another()];
  for (let position = period; position < noticed; position++) {
    const moved = retried(() => {
      behind.seek(position - period);
      ahead.seek(position);
    });
    if (moved) await moved;
    if (ahead.isAt(behind.place())) return position;
    if (position % STEPS_PER_TURN === 0) await state.reader.pause().until;
  }
  return noticed;
}

/** Steps to the end, for a list that does not state its size. */
function counted(state: Evaluation, open: (state: Evaluation) => Cursor, serial: number): Soon<Elements> {
  const { answers, options } = state.reader;
  const counter = open(state);
  let started = 0;
  const hasTime = (): boolean => {
    const now = performance.now();
    started ||= now;
    const share = answers.has(`slow ${serial}`) ? LATER_MS : SHARE * (options.deadline - started);
    return now - started < (counter.position < options.childLimit ? share : Math.min(share, COUNTING_MS));
  };
  const result = (length: number, more: Partial<Elements> = {}): Elements => ({
    length,
    children: counter,
    ...more,
  });

  return retried((): Soon<Elements> => {
    try {
      while (counter.advance()) {
        if (counter.position === BOOKMARK_STEPS && counter.trail.length !== undefined)
          return result(counter.trail.length);
        if (counter.position % STEPS_PER_TURN !== STEPS_PER_TURN - 1) continue;
        if (hasTime()) throw state.reader.pause();
        answers.set(`slow ${serial}`, true);
        return result(counter.position + 1, { cut: true });
      }
    } catch (thrown) {
      if (!(thrown instanceof Fault) || counter.position < 0 || thrown instanceof Endless) throw thrown;
      const length = counter.position + 1;
      // The step that failed has moved the slots, so the next `seek` must start afresh.
      counter.position = Number.POSITIVE_INFINITY;
      if (thrown !== LOOPS) return result(length, { broken: true });
      return distinctElements(state, open, length).then((distinct) => {
        counter.loopsAt = distinct;
        return result(distinct, { broken: true });
      });
    }
    const length = counter.position + 1;
    if (length > BOOKMARK_STEPS) counter.trail.length = length;
    counter.position = Number.POSITIVE_INFINITY;
    return result(length);
  });
}

/** A loop of the view's own that never ends, which says nothing of the elements before it. */
export class Endless extends Fault {}

let lists = 0;

export function steppedList(stepping: Stepping, size: Run<number | undefined>): List {
  const serial = ++lists;
  const open = (state: Evaluation): Cursor => new Cursor(state, stepping, serial);
  return {
    kind: stepping.child.kind,
    open(state) {
      const length = size(state);
      if (length === undefined) return counted(state, open, serial);
      if (length === 0) return { length, children: NO_CHILDREN };
      const children = open(state);
      // The first step is taken at once, so that a container that was never constructed is a single node.
      return retried(() => {
        children.seek(0);
        return { length, children };
      });
    },
  };
}
