import { VarwalkError } from '../../models/errors.js';

/** The numbers by which an editor names things. None is given twice, so a stale one finds nothing. */
export class Handles<T> {
  readonly #things = new Map<number, T>();
  #last = 0;

  /** `what` names a thing in an error: "frame". */
  constructor(private readonly what: string) {}

  add(thing: T): number {
    this.#things.set(++this.#last, thing);
    return this.#last;
  }

  get(handle: number): T {
    const thing = this.#things.get(handle);
    if (thing !== undefined) return thing;
    throw new VarwalkError(
      'invalid_request',
      `There is no ${this.what} ${handle}. The program may have moved on.`,
    );
  }

  clear(): void {
    this.#things.clear();
  }
}
