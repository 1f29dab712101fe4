/** A name with an enumerator among its template arguments matches a number only if the program says they are equal. */
import { Compiler, type Unit } from '../expressions/compiler.js';
import { ExpressionError } from '../expressions/syntax.js';
import type { Match } from './catalogue.js';

/** Whether a match's proviso holds. */
export function meetsProviso(unit: Unit, { proviso }: Match): boolean {
  try {
    return proviso === undefined || new Compiler(unit, undefined).compileText(proviso).constant === 1;
  } catch (thrown) {
    if (thrown instanceof ExpressionError) return false;
    throw thrown;
  }
}
