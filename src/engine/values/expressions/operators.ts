/** C's operators on numbers and pointers. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { toWord } from '../memory/addresses.js';
import { COMPARISONS, floatOperation, integerOperation, masked, shiftCount, wrapper } from './arithmetic.js';
import { commonType, converted, convertsImplicitly, decayed, promotedType, truthOf } from './conversions.js';
import { HELD_ADDRESS, type Run } from './evaluation.js';
import { addressOf, computed, constant, isArithmetic, numberOf, type Operand, objectAt } from './operand.js';
import { ExpressionError } from './syntax.js';
import type { Type, Types } from './types.js';

/** As in GCC, a `void *` moves by bytes. */
export function strideOf(types: Types, pointer: Type): number {
  const { kind, size, name } = types.inner(pointer);
  if (size === 0 && kind === 'record') throw new ExpressionError(`The size of ${name} is not known.`);
  return kind === 'void' ? 1 : size;
}

function moved(types: Types, pointer: Operand, count: Operand, sign: 1 | -1): Operand {
  if (count.type.kind !== 'integer')
    throw new ExpressionError(`A pointer cannot move by a ${count.type.name}.`);
  const stride = sign * strideOf(types, pointer.type);
  const [base, steps] = [numberOf(pointer), numberOf(count)];
  const wrap = wrapper(pointer.type);
  const beyond = Math.min(2 ** (8 * pointer.type.size), 2 ** 52);
  const run: Run = (state) => {
    const start = base(state);
    const number = steps(state);
    if (typeof start === 'number' && typeof number === 'number') {
      const address = start + number * stride;
      if (address >= 0 && (address < beyond || (start >= HELD_ADDRESS && address < 2 ** 52))) return address;
    }
    return wrap(BigInt(start) + BigInt(number) * BigInt(stride));
  };
  return computed(pointer.type, run, pointer, count);
}

function between(types: Types, left: Operand, right: Operand): Operand {
  const stride = strideOf(types, left.type);
  if (stride !== strideOf(types, right.type)) {
    throw new ExpressionError(`${right.type.name} cannot be subtracted from ${left.type.name}.`);
  }
  const { difference } = types;
  const bytes = integerOperation('-', difference, numberOf(left), numberOf(right));
  return computed(
    difference,
    integerOperation('/', difference, bytes, () => stride),
    left,
    right,
  );
}

/** The type in which two operands, of which one is a pointer, meet. */
function commonPointer(types: Types, left: Operand, right: Operand): Type {
  if (left.type.kind !== 'pointer') return right.type;
  if (right.type.kind !== 'pointer' || right.constant === 0) return left.type;
  return convertsImplicitly(types, left, right.type) ? right.type : left.type;
}

export function binary(types: Types, operator: string, first: Operand, second: Operand): Operand {
  const [left, right] = [decayed(types, first), decayed(types, second)];
  const [isLeftPointer, isRightPointer] = [left.type.kind === 'pointer', right.type.kind === 'pointer'];
  const as = (type: Type): [Run, Run] => [
    numberOf(converted(types, left, type)),
    numberOf(converted(types, right, type)),
  ];
  const compare = COMPARISONS[operator];
  if (compare) {
    const type = (isLeftPointer || isRightPointer ? commonPointer : commonType)(types, left, right);
    return computed(types.bool, compare(...as(type)), left, right);
  }
  if (operator === '-' && isLeftPointer) {
    return isRightPointer ? between(types, left, right) : moved(types, left, right, -1);
  }
  if (operator === '+' && isLeftPointer) return moved(types, left, right, 1);
  if (operator === '+' && isRightPointer) return moved(types, right, left, 1);

  const isShift = operator === '<<' || operator === '>>';
  const common = commonType(types, left, right);
  const type = isShift ? promotedType(types, left) : common;
  let run: Run | undefined;
  if (operator === '@') run = undefined;
  else if (common.kind === 'float') run = floatOperation(operator, type, ...as(type));
  else if (isShift) run = integerOperation(operator, type, numberOf(left), shiftCount(numberOf(right), type));
  else {
    const mask = operator === '&' ? converted(types, right, type).constant : undefined;
    run =
      typeof mask === 'bigint' ? masked(as(type)[0], mask) : integerOperation(operator, type, ...as(type));
  }
  if (!run) throw new ExpressionError(`"${operator}" does not take a value of type ${common.name}.`);
  return computed(type, run, left, right);
}

export function dereferenced(types: Types, operand: Operand): Operand {
  const pointer = decayed(types, operand);
  const inner = pointer.type.kind === 'pointer' ? types.inner(pointer.type) : undefined;
  if (!inner || inner.kind === 'void') {
    throw new ExpressionError(`A value of type ${operand.type.name} cannot be dereferenced.`);
  }
  return objectAt(inner, numberOf(pointer), operand.type.kind === 'pointer');
}

export function indexed(types: Types, object: Operand, index: Operand): Operand {
  const { type, location } = object;
  if (type.kind === 'array' && location && typeof index.constant === 'number') {
    const inner = types.inner(type);
    return { type: inner, location: { ...location, offset: location.offset + index.constant * inner.size } };
  }
  if (![type, index.type].some(({ kind }) => kind === 'array' || kind === 'pointer')) {
    throw new ExpressionError(`A value of type ${type.name} cannot be indexed.`);
  }
  return { ...dereferenced(types, binary(types, '+', object, index)), mayBeDerived: false };
}

export function unary(types: Types, operator: string, operand: Operand): Operand {
  if (operator === '*') return dereferenced(types, operand);
  if (operator === '&') {
    if (operand.bits) throw new ExpressionError('A bitfield has no address.');
    return { type: types.pointerTo(operand.type), value: addressOf(operand) };
  }
  if (operator === '!') {
    const value = numberOf(decayed(types, operand));
    return computed(types.bool, (state) => (value(state) === 0 ? 1 : 0), operand);
  }
  const type = promotedType(types, operand);
  const promoted = converted(types, operand, type);
  if (operator === '+') return promoted;
  if (operator === '~') return binary(types, '^', promoted, converted(types, constant(types.int, -1), type));
  if (type.kind === 'integer') return binary(types, '-', constant(type, 0), promoted);
  const value = numberOf(promoted);
  return computed(type, (state) => -value(state), promoted);
}

export function logical(types: Types, operator: '&&' | '||', first: Operand, second: Operand): Operand {
  const [left, right] = [numberOf(truthOf(types, first)), numberOf(truthOf(types, second))];
  const run: Run =
    operator === '&&' ? (state) => left(state) && right(state) : (state) => left(state) || right(state);
  return computed(types.bool, run, first, second);
}

export function conditional(types: Types, test: Operand, first: Operand, second: Operand): Operand {
  const holds = numberOf(test);
  const pick =
    (yes: Run, no: Run): Run =>
    (state) =>
      holds(state) ? yes(state) : no(state);
  const isSame = types.same(first.type, second.type);
  if (isSame && [first, second].every(({ location, bits }) => location && !bits)) {
    return objectAt(first.type, pick(addressOf(first), addressOf(second)), first.mayBeDerived);
  }
  const [yes, no] = [decayed(types, first), decayed(types, second)];
  let type = yes.type;
  if (!isArithmetic(yes.type) || !isArithmetic(no.type)) type = commonPointer(types, yes, no);
  else if (!isSame || yes.type.boolean !== no.type.boolean) type = commonType(types, yes, no);
  const run = pick(numberOf(converted(types, yes, type)), numberOf(converted(types, no, type)));
  return computed(type, run, test, yes, no);
}

const INTEGER_LITERAL = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|z|i64)?|(?:ll?|z)u)$/;
const FLOAT_LITERAL = /^((?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[+-]?\d+)?)(f?)$/;
const HEX_FLOAT_LITERAL = /^0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)(f?)$/;

function floatLiteral(text: string): [value: number, suffix: string | undefined] | undefined {
  const decimal = FLOAT_LITERAL.exec(text);
  if (decimal) return [Number(decimal[1]), decimal[2]];
  const [, whole, fraction = '', power, suffix] = HEX_FLOAT_LITERAL.exec(text) ?? [];
  if (power === undefined) return undefined;
  return [Number(`0x0${whole}${fraction}`) * 2 ** (Number(power) - 4 * fraction.length), suffix];
}

/** An integer has the first type that holds it, among those that its base and suffix allow. */
export function numberLiteral(types: Types, spelt: string): Operand {
  const text = spelt.toLowerCase().replaceAll("'", '');
  const float = floatLiteral(text);
  if (float)
    return float[1] ? constant(types.float(4), Math.fround(float[0])) : constant(types.float(8), float[0]);
  const [, digits, suffix = ''] = INTEGER_LITERAL.exec(text) ?? [];
  if (digits === undefined) throw new ExpressionError(`${spelt} is not a number.`);
  const value: Word = toWord(BigInt(digits.replace(/^0(?=\d)/, '0o')));
  const least = /ll|i64/.test(suffix) ? 8 : /[lz]/.test(suffix) ? types.size.size : 4;
  for (const size of [least, 8]) {
    if (!suffix.includes('u') && value < 2 ** (8 * size - 1))
      return constant(types.integer(size, true), value);
    const mayBeUnsigned = suffix.includes('u') || digits.startsWith('0') || size === 8;
    if (mayBeUnsigned && value < 2 ** (8 * size)) return constant(types.integer(size, false), value);
  }
  throw new ExpressionError(`${spelt} is too large.`);
}
