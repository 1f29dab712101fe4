import type { Run } from '../expressions/evaluation.js';
import type { Guarded } from './scope.js';

/** A number has 53 bits, one for each condition. */
const MAX_CONDITIONS = 53;
const MAX_REMEMBERED = 256;

/**
 * Gives what `make` makes of those elements whose conditions hold for a value. The values of a type mostly fall
 * into a few cases, so each case is made once.
 */
export function byConditions<T, U>(elements: readonly Guarded<T>[], make: (holding: T[]) => U): Run<U> {
  const conditions = elements.flatMap(({ holds }) => holds ?? []);
  const afresh: Run<U> = (state) =>
    make(elements.filter(({ holds }) => !holds || holds(state)).map(({ content }) => content));
  if (conditions.length > MAX_CONDITIONS) return afresh;
  if (conditions.length === 0) {
    const always = make(elements.map(({ content }) => content));
    return () => always;
  }
  const cases = new Map<number, U>();
  return (state) => {
    let key = 0;
    for (const holds of conditions) key = 2 * key + (holds(state) ? 1 : 0);
    let made = cases.get(key);
    if (made === undefined) {
      made = afresh(state);
      if (cases.size < MAX_REMEMBERED) cases.set(key, made);
    }
    return made;
  };
}
