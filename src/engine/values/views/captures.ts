/** What `$T1`, `$T2` and so on stand for: the template arguments that the `*`s of an entry's name have matched. */
import { Compiler } from '../expressions/compiler.js';
import { constant, type Operand } from '../expressions/operand.js';
import { ExpressionError } from '../expressions/syntax.js';
import type { Type } from '../expressions/types.js';
import { toWord } from '../memory/addresses.js';
import type { Match } from './catalogue.js';
import type { Scope } from './scope.js';
import { argumentValue, type Capture, keyOf } from './type-names.js';

export const CAPTURE = /^\$T\d+$/;

export function captureOf({ captures }: Match, name: string): Capture {
  const capture = captures[Number(name.slice(2)) - 1];
  if (!capture) throw new ExpressionError(`The type's name has no "*" for ${name}.`);
  return capture;
}

/** In a string literal, one that stands for nothing stays as it is. */
export function withCaptures({ captures }: Match, text: string): string {
  return text.replace(/\$T(\d+)/g, (name, number) => captures[number - 1]?.text ?? name);
}

export function capturedValue({ types, context: { match } }: Scope, name: string): Operand | undefined {
  if (name === '$Tcount') return constant(types.int, match.captures.length);
  const value = CAPTURE.test(name) ? argumentValue(captureOf(match, name).text) : undefined;
  if (value === undefined) return undefined;
  const type = BigInt.asIntN(32, value) === value ? types.int : types.integer(8, value < 2n ** 63n);
  return constant(type, toWord(value));
}

/** An argument is spelt in full, so no member of the class may be taken for it. */
function typeSpelt(scope: Scope, text: string): Type {
  return (text.includes('<') ? scope : new Compiler(scope.unit, undefined)).typeFromText(text);
}

/** The debug information links a template to its arguments, except those in a parameter pack. */
export function capturedType(scope: Scope, name: string): Type | undefined {
  const { types, context } = scope;
  const { text, path } = captureOf(context.match, name);
  if (argumentValue(text) !== undefined) return undefined;
  let id = path && context.owner.type.id;
  for (const index of path ?? []) {
    const argument = id === undefined ? null : types.ask('templateArgument', { type: id, index });
    if (argument && 'constant' in argument) return undefined;
    id = argument?.type;
  }
  if (id === undefined) return typeSpelt(scope, text);
  // Arguments that are templates have no link either, and those after them move up.
  const linked = types.get(id);
  const isRight =
    linked.kind !== 'record'
      ? !text.includes('<') || /[*&\])]/.test(text)
      : keyOf(linked.name) === keyOf(text.replace(/ (const|volatile)$/, ''));
  return isRight || /[{(]/.test(text) ? linked : typeSpelt(scope, text);
}
