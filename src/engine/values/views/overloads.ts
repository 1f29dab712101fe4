/** Several `Intrinsic`s or typedefs may have one name, each for another version of a type. */
import type { Unit } from '../expressions/compiler.js';
import { ExpressionError, MissingName } from '../expressions/syntax.js';

/** What a failure counts as, in operations. Overloads that lead to each other must soon reach the limit on those. */
const FAILURE_NODES = 50;

/** The first alternative that compiles. If none does, the error is the first of a missing name, or else the first. */
export function firstThatFits<T>(unit: Unit, alternatives: readonly (() => T)[]): T | undefined {
  let failure: ExpressionError | undefined;
  for (const compile of alternatives) {
    try {
      return compile();
    } catch (thrown) {
      if (!(thrown instanceof ExpressionError)) throw thrown;
      unit.nodes += FAILURE_NODES;
      if (!failure || (thrown instanceof MissingName && !(failure instanceof MissingName))) failure = thrown;
    }
  }
  if (failure) throw failure;
  return undefined;
}
