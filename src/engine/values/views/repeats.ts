/** For templates with any number of arguments, such as tuples and variants: `v:Repeat` and `__follow`. */
import { findMember } from '../expressions/members.js';
import type { Operand } from '../expressions/operand.js';
import { type Expression, ExpressionError } from '../expressions/syntax.js';
import type { Element } from './elements.js';
import type { Scope } from './scope.js';

const MAX_REPEATS = 1024;

function countOf({ constant }: Operand): number {
  if (Number.isInteger(constant) && (constant as number) >= 0 && (constant as number) <= MAX_REPEATS)
    return constant as number;
  throw new ExpressionError(`A number of repeats must be a constant from 0 to ${MAX_REPEATS}.`);
}

/** An element with `v:Repeat` stands for that many copies, each with its number in place of `$n`. */
export function repeated(scope: Scope, element: Element): Element[] {
  const { 'v:Repeat': count } = element.attributes;
  if (count === undefined) return [element];
  const length = scope.at(element, () => countOf(scope.compileText(count)));
  return Array.from({ length }, (_, index) => {
    const numbered = (text = ''): string => text.replace(/\$n\b/g, `${index}`);
    const attributes = Object.entries(element.attributes).map(([name, text]) => [name, numbered(text)]);
    return { ...element, text: numbered(element.text), attributes: Object.fromEntries(attributes) };
  });
}

/** `__follow(object, tail, 2)` is `object.tail.tail`, where each may be of another type. */
export function followed(scope: Scope, [first, link, count, extra]: readonly Expression[]): Operand {
  if (!first || link?.kind !== 'name' || !count || extra)
    throw new ExpressionError('__follow() takes an object, the name of a member and a number.');
  let object = scope.compile(first);
  for (let left = countOf(scope.compile(count)); left > 0; left--) {
    const next = findMember(scope.types, object, link.name);
    if (!next) throw new ExpressionError(`${object.type.name} has no member "${link.name}".`);
    object = next;
  }
  return object;
}
