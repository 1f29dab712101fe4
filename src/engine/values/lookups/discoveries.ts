/**
 * The type of what a container holds is known only once an element has been found in it. So an expression is
 * compiled as far as the first such place, run to there, and compiled again with what that has shown.
 */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { type Evaluation, type Run, retried } from '../expressions/evaluation.js';
import { type Operand, objectAt } from '../expressions/operand.js';
import { ExpressionError } from '../expressions/syntax.js';
import type { Type, Types } from '../expressions/types.js';
import { Fault, Wait } from '../faults.js';
import type { Item } from '../item.js';
import { toWord } from '../memory/addresses.js';
import { numberIn, sound } from './contents.js';

/** Thrown while compiling. `run` goes as far as the place whose type is not known. */
export class Undiscovered {
  constructor(readonly run: Run) {}
}

/** Thrown while running: compile again. */
export const DISCOVERED = Symbol('discovered');

const NO_TYPE: Type = { kind: 'other', name: 'a part of a view', size: 0 };

/** The layout's number, and whether a value of it has an address. */
function signatureOf({ layout, address, block }: Item): number {
  return 2 * layout.id + (address !== 0 && !layout.bits && block.held === undefined ? 1 : 0);
}

/** What has been found at the places of one expression. */
export class Discoveries {
  readonly #places = new Map<string, number>();
  readonly #facts: (number | string | undefined)[] = [];
  /** For the code that is being compiled: what must still be so for it to be right. */
  guards: Run[] = [];

  /** The same text whenever the expression compiles to the same code. */
  get state(): string {
    return this.#facts.join();
  }

  /** Makes `find` run once in an evaluation, and turns its promise into a `Wait`. */
  once<T>(place: string, find: Run<Soon<T>>): Run<T> {
    const index = this.#indexOf(place);
    return (state: Evaluation) => {
      state.found ??= [];
      const { found } = state;
      if (found[index] === undefined) {
        const coming = find(state);
        if (coming instanceof Promise) throw new Wait(coming.then((result) => (found[index] = result)));
        found[index] = coming;
      }
      return found[index] as T;
    };
  }

  /** The value that `find` gives, with the type that it had the last time. */
  operand(types: Types, place: string, find: Run<Soon<Item>>): Operand {
    const [index, found] = [this.#indexOf(place), this.once(place, find)];
    const expected = this.#facts[index] as number | undefined;
    const item: Run<Item> = (state) => {
      const one = found(state);
      const signature = signatureOf(one);
      if (one.layout.id < 0 || one.address === 0) sound(one);
      if (signature === expected) return one;
      this.#facts[index] = signature;
      throw DISCOVERED;
    };
    if (expected === undefined) throw new Undiscovered((state) => item(state).address);
    if (expected < 0) return { type: NO_TYPE, item };
    const type = types.get(expected >> 1);
    if (expected & 1) return objectAt(type, (state) => item(state).address);
    if (type.kind === 'pointer') return { type, item, value: (state) => item(state).word(0) };
    if (type.kind !== 'integer' && type.kind !== 'float') return { type, item };
    const value: Run = (state) => {
      const number = numberIn(item(state));
      if (number === undefined) throw new Fault(`The ${type.name} does not show as a number.`);
      return typeof number === 'bigint' ? toWord(number) : number;
    };
    return { type, item, value };
  }

  /** What `find` gave the last time. It adds a guard that checks this. */
  fact<T extends number | string>(place: string, find: Run<Soon<T>>): T {
    const [index, found] = [this.#indexOf(place), this.once(place, find)];
    const expected = this.#facts[index];
    const guard: Run<number> = (state) => {
      if (found(state) === expected) return 0;
      this.#facts[index] = found(state);
      throw DISCOVERED;
    };
    if (expected === undefined) throw new Undiscovered(guard);
    this.guards.push(guard);
    return expected as T;
  }

  /** Adds a guard that runs code which the expression itself may not reach, only to discover its type if it can. */
  explore(place: string, { run }: Undiscovered): void {
    const hasNews = this.once(`${place} ${this.state}`, async (state) => {
      try {
        await retried(() => run(state));
        return false;
      } catch (thrown) {
        if (thrown === DISCOVERED || thrown instanceof Fault || thrown instanceof ExpressionError)
          return thrown === DISCOVERED;
        throw thrown;
      }
    });
    this.guards.push((state) => {
      if (hasNews(state)) throw DISCOVERED;
      return 0;
    });
  }

  #indexOf(place: string): number {
    const index = this.#places.get(place) ?? this.#places.size;
    this.#places.set(place, index);
    return index;
  }
}
