/** Files written for Visual Studio reach into its standard library, as in `items._Mypair._Myval2._Myfirst`. */
import { findMember } from '../expressions/members.js';
import type { Operand } from '../expressions/operand.js';
import type { ExpressionOf } from '../expressions/syntax.js';
import type { Scope } from './scope.js';

type Member = ExpressionOf<'member'>;

const MSVC_NAME = /^_[A-Z][a-z]/;

/**
 * A row of such members, from an object that lacks the first, is the object's `Intrinsic` named after the whole row.
 * builtin/msvc-members.natvis has them. `objectOf` compiles what stands before a member's `.` or `->`.
 */
export function msvcMember(
  scope: Scope,
  last: Member,
  objectOf: (node: Member) => Operand,
): Operand | undefined {
  if (!MSVC_NAME.test(last.name)) return undefined;
  let first = last;
  let row = last.name;
  while (!first.arrow && first.object.kind === 'member' && MSVC_NAME.test(first.object.name)) {
    first = first.object;
    row = `${first.name}.${row}`;
  }
  const object = objectOf(first);
  const isLacking = object.type.kind === 'record' && !findMember(scope.types, object, first.name);
  return isLacking ? scope.method(object, row, []) : undefined;
}
