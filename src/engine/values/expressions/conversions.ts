/** C's implicit conversions, and casts. */
import { Fault } from '../faults.js';
import { plus, toWord } from '../memory/addresses.js';
import { toSingle, wrapper } from './arithmetic.js';
import type { Run } from './evaluation.js';
import { baseOffset, findBase } from './members.js';
import { addressOf, computed, isArithmetic, numberOf, type Operand, objectAt } from './operand.js';
import { ExpressionError } from './syntax.js';
import type { Type, Types } from './types.js';

/** An array stands for a pointer to its first element. */
export function decayed(types: Types, operand: Operand): Operand {
  const { type } = operand;
  if (type.kind !== 'array') return operand;
  return { type: types.pointerTo(types.inner(type)), value: addressOf(operand) };
}

/** The type in which an operand takes part in arithmetic. */
export function promotedType(types: Types, { type, bits }: Operand): Type {
  if (type.kind === 'float') return types.float(type.size as 4 | 8);
  if (type.kind !== 'integer') throw new ExpressionError(`A value of type ${type.name} is not a number.`);
  const width = bits?.[1] ?? 8 * type.size;
  if (width < 32 || (width === 32 && type.signed) || type.promotesToInt) return types.int;
  return types.integer(width === 32 ? 4 : type.size, type.signed === true);
}

/** The usual arithmetic conversions. */
export function commonType(types: Types, left: Operand, right: Operand): Type {
  const [first, second] = [promotedType(types, left), promotedType(types, right)];
  if (first.kind !== second.kind) return first.kind === 'float' ? first : second;
  if (first.size !== second.size) return first.size > second.size ? first : second;
  return first.signed ? second : first;
}

/** 1 or 0. */
export function truthOf(types: Types, operand: Operand): Operand {
  if (operand.type === types.bool && operand.value) return operand;
  const value = numberOf(decayed(types, operand));
  return computed(types.bool, (state) => (value(state) === 0 ? 0 : 1), operand);
}

function numberAs(value: Run, from: Type, to: Type): Run {
  if (to.kind === 'float') {
    return to.size === 4 ? (state) => toSingle(value(state)) : (state) => Number(value(state));
  }
  const wrap = wrapper(to);
  if (from.kind === 'float') {
    return (state) => {
      const number = value(state) as number;
      if (!Number.isFinite(number)) throw new Fault(`${number} cannot be converted to ${to.name}.`);
      return wrap(Math.trunc(number) + 0);
    };
  }
  const keepsSign = !from.signed === !to.signed && to.size >= from.size;
  return keepsSign || (!from.signed && to.size > from.size) ? value : (state) => wrap(value(state));
}

/** Moves a pointer between a class and its base, either way. Null stays null. */
function pointerAs(types: Types, pointer: Operand, to: Type): Run {
  const value = numberOf(pointer);
  const [source, target] = [types.inner(pointer.type), types.inner(to)];
  if (source.kind !== 'record' || target.kind !== 'record') return value;
  const up = baseOffset(types, source, target);
  const shift = up ?? -(baseOffset(types, target, source) ?? 0);
  const virtual = up === undefined && findBase(types, objectAt(source, value), target);
  if (virtual) {
    const address = addressOf(virtual);
    return (state) => (value(state) === 0 ? 0 : address(state));
  }
  if (shift === 0) return value;
  return (state) => {
    const address = value(state);
    return address === 0 ? 0 : plus(address, shift);
  };
}

/** A cast. With `reinterpret`, a pointer keeps its address even between related classes. */
export function converted(types: Types, given: Operand, to: Type, reinterpret = false): Operand {
  if (to.kind === 'reference') {
    const inner = types.inner(to);
    const pointer = { type: types.pointerTo(given.type), value: addressOf(given) };
    return objectAt(inner, numberOf(converted(types, pointer, types.pointerTo(inner), reinterpret)));
  }
  const refused = (): Error => new ExpressionError(`${given.type.name} cannot be converted to ${to.name}.`);
  if (to.kind === 'record') {
    const part = findBase(types, given, to);
    if (!part) throw refused();
    return part;
  }
  if (to.boolean) return { ...truthOf(types, given), type: to, slot: undefined };
  const operand = decayed(types, given);
  const from = operand.type;
  if (to.kind === 'pointer' && from.kind === 'pointer') {
    return computed(to, reinterpret ? numberOf(operand) : pointerAs(types, operand, to), operand);
  }
  const kinds = [from.kind, to.kind];
  const fits = kinds.includes('pointer') ? kinds.includes('integer') : isArithmetic(from) && isArithmetic(to);
  if (!fits) throw refused();
  return computed(to, numberAs(numberOf(operand), from, to), operand);
}

/** The number of type `to` that has the same bits. Both types have 4 bytes, or both 8. */
export function withSameBits(operand: Operand, to: Type): Operand {
  const from = operand.type;
  if (!isArithmetic(from) || !isArithmetic(to) || from.size !== to.size || (to.size !== 4 && to.size !== 8)) {
    throw new ExpressionError(`A computed value of type ${from.name} cannot be read as ${to.name}.`);
  }
  const [value, wrap, bytes] = [numberOf(operand), wrapper(to), Buffer.alloc(8)];
  const run: Run = (state) => {
    const number = value(state);
    if (from.kind !== 'float') bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(number)));
    else bytes[to.size === 4 ? 'writeFloatLE' : 'writeDoubleLE'](number as number);
    if (to.kind === 'float') return to.size === 4 ? bytes.readFloatLE() : bytes.readDoubleLE();
    return wrap(to.size === 4 ? bytes.readUInt32LE() : toWord(bytes.readBigUInt64LE()));
  };
  return computed(to, run, operand);
}

/** Whether C++ would pass the operand for a parameter of that type, with no cast. */
export function convertsImplicitly(types: Types, operand: Operand, to: Type): boolean {
  if (to.kind === 'reference' || to.kind === 'record') {
    const wanted = to.kind === 'record' ? to : types.inner(to);
    return types.same(operand.type, wanted) || findBase(types, operand, wanted) !== undefined;
  }
  const from = decayed(types, operand).type;
  if (to.kind !== 'pointer') return isArithmetic(from) || (to.boolean === true && from.kind === 'pointer');
  if (operand.constant === 0) return true;
  if (from.kind !== 'pointer') return false;
  const [source, target] = [types.inner(from), types.inner(to)];
  return (
    target.kind === 'void' || types.same(source, target) || baseOffset(types, source, target) !== undefined
  );
}
