/** The errors for names that cannot be found. They tell a mistake from a gap in the debug information. */
import { withBases } from './members.js';
import { anyObjectOf } from './operand.js';
import { ExpressionError, MissingMember, MissingName, MissingType } from './syntax.js';
import { isOnlyDeclared, type Type, type Types } from './types.js';

const MAX_NAME = 100;

/** A long name loses its template arguments. */
function briefly({ name }: Type): string {
  return name.length > MAX_NAME ? name.replace(/<.*>/s, '<…>') : name;
}

/** What to do about a missing name. Inside a class, a global one that may be unrelated has been passed over. */
export function remedyFor(types: Types, error: MissingName): string {
  const name = `::${error.missing}`;
  const question = error instanceof MissingType ? 'findType' : 'findValue';
  const isGlobal = /^\w+$/.test(error.missing) && types.ask(question, { name }) !== null;
  const flag = 'GCC keeps unused types and constants with -fno-eliminate-unused-debug-types.';
  return isGlobal ? `${flag} If the global one is meant, write "${name}".` : flag;
}

/** For `object.name`, where the object is of this type. */
export function noMember(types: Types, type: Type, name: string): ExpressionError {
  const message = `${briefly(type)} has no member "${name}".`;
  if (type.kind !== 'record') return new ExpressionError(message);
  const parts = withBases(types, anyObjectOf(type)).map((part) => part.type);
  const declared = parts.find(isOnlyDeclared);
  if (declared) {
    const remedy = 'Clang describes it with -fstandalone-debug.';
    return new ExpressionError(
      `${message} The debug information only declares ${briefly(declared)}: ${remedy}`,
    );
  }
  if (name.includes('::')) return new MissingType(message, name);
  const mayHaveMore = parts.some(
    ({ size, members }) => size === 0 || members?.some((one) => one.name.startsWith('_vptr')),
  );
  return new (mayHaveMore ? ExpressionError : MissingMember)(message);
}

/** For a name that stands alone, inside a class or outside any. */
export function noName(types: Types, inside: Type | undefined, name: string): ExpressionError {
  if (!inside) return new ExpressionError(`There is no symbol "${name}".`);
  if (name.includes('::')) return new MissingType(`The debug information has no "${name}".`, name);
  const { message } = noMember(types, inside, name);
  // In C, a name in small letters is a misspelt member far more often than a constant.
  const mayBeConstant = /[A-Z]/.test(name) || /[:<]/.test(inside.name);
  return mayBeConstant && !isOnlyDeclared(inside)
    ? new MissingName(message, name)
    : new ExpressionError(message);
}
