/** The parser and compiler for the language in which an expression was typed. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import type { Unit } from '../expressions/compiler.js';
import { retried } from '../expressions/evaluation.js';
import type { Operand } from '../expressions/operand.js';
import { type IsType, parseExpression } from '../expressions/parser.js';
import { type Expression, ExpressionError } from '../expressions/syntax.js';
import type { Types } from '../expressions/types.js';
import { LookupCompiler, type Surroundings } from './compiler.js';
import { RustCompiler } from './rust-compiler.js';
import { parseRust } from './rust-parser.js';

/** Undefined if it is not an expression that the parser knows. */
export function parsed(text: string, isRust: boolean, isType: IsType): Expression | undefined {
  try {
    return isRust ? parseRust(text) : parseExpression(text, isType);
  } catch (thrown) {
    if (thrown instanceof ExpressionError) return undefined;
    throw thrown;
  }
}

/** The same, where a name is a type if the program has one of that name and no variable hides it. */
export function parsedInScope(
  text: string,
  isRust: boolean,
  types: Types,
  variables: ReadonlyMap<string, unknown>,
): Soon<Expression | undefined> {
  const isType: IsType = (name) =>
    !variables.has(name) && (types.basic(name) !== undefined || types.ask('findType', { name }) !== null);
  return retried(() => parsed(text, isRust, isType));
}

export function compilerFor(
  isRust: boolean,
  unit: Unit,
  self: Operand | undefined,
  surroundings: Surroundings,
): LookupCompiler {
  if (!isRust) return new LookupCompiler(unit, self, surroundings);
  return new RustCompiler(unit, self, { ...surroundings, miscomputes: undefined });
}

/** Whether that operand of the node is used for its truth. Rust takes nothing but a `bool` for one. */
export function isTestIn(node: Expression, position: number, isRust: boolean): boolean {
  if (node.kind === 'conditional') return position === 0;
  if (node.kind === 'unary') return node.operator === '!' && !isRust;
  return node.kind === 'binary' && (node.operator === '&&' || node.operator === '||');
}
