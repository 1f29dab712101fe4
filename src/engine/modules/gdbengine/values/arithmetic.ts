/** Where GDB's arithmetic differs from C's. An expression that meets one of these is computed by the server. */
import { commonType, promotedType } from '../../../values/expressions/conversions.js';
import { isArithmetic, type Operand } from '../../../values/expressions/operand.js';
import type { Expression, ExpressionOf } from '../../../values/expressions/syntax.js';
import type { Types } from '../../../values/expressions/types.js';
import type { Miscomputes } from '../../../values/lookups/compiler.js';

/** GDB leaves a narrow bitfield its declared type, and takes `sizeof` as signed. */
function hasOtherType(types: Types, node: Expression, operand: Operand): boolean {
  const { type, bits } = operand;
  if (!isArithmetic(type)) return false;
  if (!bits) return node.kind === 'sizeof' || node.kind === 'alignof';
  const promoted = promotedType(types, operand);
  return type.size >= promoted.size && (type.size > promoted.size || type.signed !== promoted.signed);
}

/** GDB shifts in the common type of both operands, and C in that of the left. */
function shiftsOtherwise(
  types: Types,
  { operator }: ExpressionOf<'binary'>,
  left: Operand,
  right: Operand,
): boolean {
  if ((operator !== '<<' && operator !== '>>') || !isArithmetic(left.type) || !isArithmetic(right.type))
    return false;
  const [own, common] = [promotedType(types, left), commonType(types, left, right)];
  return own.size !== common.size || own.signed !== common.signed;
}

/** GDB does not convert the chosen branch of `?:` to the type that both have in common. */
function choosesOtherwise(node: Expression, result: Operand): boolean {
  return node.kind === 'conditional' && isArithmetic(result.type) && !result.location;
}

/** GDB has no arithmetic or order for two `bool`s. */
function refusesBooleans({ operator }: ExpressionOf<'binary'>, left: Operand, right: Operand): boolean {
  return !!left.type.boolean && !!right.type.boolean && /^[-+*/%<>]/.test(operator);
}

export const gdbMiscomputes: Miscomputes = (types, node, result, operandOf) => {
  const isRetyped = (part: Expression): boolean => {
    const operand = operandOf(part);
    return operand !== undefined && hasOtherType(types, part, operand);
  };
  if (node.kind === 'unary') return /[-+~]/.test(node.operator) && isRetyped(node.operand);
  if (node.kind !== 'binary') return choosesOtherwise(node, result);
  const [left, right] = [operandOf(node.left), operandOf(node.right)];
  if (!left || !right || /^(&&|\|\||,)$/.test(node.operator)) return false;
  return (
    isRetyped(node.left) ||
    isRetyped(node.right) ||
    shiftsOtherwise(types, node, left, right) ||
    refusesBooleans(node, left, right)
  );
};
