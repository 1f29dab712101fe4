/**
 * C's arithmetic on `Word`s. An integer is a number below 2^52 and a bigint from there, so equal integers are
 * identical, and bigints are made only for values that need them.
 */
import type { Word } from '../../../models/interfaces/value-source.js';
import { Fault } from '../faults.js';
import { toWord } from '../memory/addresses.js';
import type { Run } from './evaluation.js';
import type { Type } from './types.js';

const EXACT = 2 ** 52;
const HALF = 2 ** 32;
const DIVISION_BY_ZERO = new Fault('Division by zero');

/** Brings any integer into the type's range, by dropping high bits. */
export function wrapper({ size, signed }: Pick<Type, 'size' | 'signed'>): (value: Word) => Word {
  const bits = 8 * size;
  const slowly = (value: Word): Word => toWord(BigInt[signed ? 'asIntN' : 'asUintN'](bits, BigInt(value)));
  if (size > 4) {
    const lowest = signed ? 1 - EXACT : 0;
    return (value) => (typeof value === 'number' && value >= lowest && value < EXACT ? value : slowly(value));
  }
  const spare = 32 - bits;
  if (signed) return (value) => (typeof value === 'number' ? (value << spare) >> spare : slowly(value));
  return (value) => (typeof value === 'number' ? (value << spare) >>> spare : slowly(value));
}

function nonZero<T extends Word>(divisor: T): T {
  if (divisor === 0 || divisor === 0n) throw DIVISION_BY_ZERO;
  return divisor;
}

type Operation<T> = (left: T, right: T) => T;

function byHalves(operation: Operation<number>): Operation<number> {
  return (left, right) =>
    operation(Math.floor(left / HALF), Math.floor(right / HALF)) * HALF + (operation(left, right) >>> 0);
}

/** The first is exact whenever its result is below 2^52. Adding 0 turns -0 into 0. */
const INTEGER: Readonly<Record<string, readonly [Operation<number>, Operation<bigint>]>> = {
  '+': [(a, b) => a + b, (a, b) => a + b],
  '-': [(a, b) => a - b, (a, b) => a - b],
  '*': [(a, b) => a * b + 0, (a, b) => a * b],
  '/': [(a, b) => Math.trunc(a / nonZero(b)) + 0, (a, b) => a / nonZero(b)],
  '%': [(a, b) => (a % nonZero(b)) + 0, (a, b) => a % nonZero(b)],
  '&': [byHalves((a, b) => a & b), (a, b) => a & b],
  '|': [byHalves((a, b) => a | b), (a, b) => a | b],
  '^': [byHalves((a, b) => a ^ b), (a, b) => a ^ b],
  '<<': [(a, b) => a * 2 ** b, (a, b) => a << b],
  '>>': [(a, b) => Math.floor(a / 2 ** b), (a, b) => a >> b],
};

/** Both operands have the type already, but for a shift's count, which `shiftCount` has checked. */
export function integerOperation(operator: string, type: Type, left: Run, right: Run): Run {
  const [quick, exact] = INTEGER[operator] as [Operation<number>, Operation<bigint>];
  const wrap = wrapper(type);
  if (type.size === 4 && type.signed && (operator === '+' || operator === '-')) {
    const sign = operator === '+' ? 1 : -1;
    return (state) => ((left(state) as number) + sign * (right(state) as number)) | 0;
  }
  const lowest = type.signed ? Math.max(1 - EXACT, -(2 ** (8 * type.size - 1))) : 0;
  const beyond = Math.min(EXACT, 2 ** (8 * type.size - (type.signed ? 1 : 0)));
  return (state) => {
    const a = left(state);
    const b = right(state);
    if (typeof a === 'number' && typeof b === 'number') {
      const result = quick(a, b);
      if (result >= lowest && result < beyond) return result;
      if (Math.abs(result) < EXACT) return wrap(result);
    }
    return wrap(exact(BigInt(a), BigInt(b)));
  };
}

/** `value & mask` for a mask such as `~7ul`, with no bigint unless the value is one. */
export function masked(value: Run, mask: bigint): Run {
  const low = Number(BigInt.asUintN(52, mask));
  const [and] = INTEGER['&'] as [Operation<number>, unknown];
  return (state) => {
    const a = value(state);
    return typeof a === 'number' && a >= 0 ? and(a, low) : toWord(BigInt(a) & mask);
  };
}

/** C leaves other counts undefined, and processors differ on them. */
export function shiftCount(count: Run, { size }: Type): Run {
  return (state) => {
    const bits = count(state);
    if (bits < 0 || bits >= 8 * size) throw new Fault(`A shift by ${bits} is outside the ${8 * size} bits.`);
    return bits;
  };
}

const FLOAT: Readonly<Record<string, Operation<number>>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

/** Undefined if the operator takes only integers. */
export function floatOperation(operator: string, { size }: Type, left: Run, right: Run): Run | undefined {
  const operation = FLOAT[operator];
  if (!operation) return undefined;
  const run: Run<number> = (state) => operation(left(state) as number, right(state) as number);
  return size === 4 ? (state) => Math.fround(run(state)) : run;
}

/** Rounds once: a large integer that went through a double first could be rounded twice. */
export function toSingle(value: Word): number {
  if (typeof value === 'number') return Math.fround(value);
  const size = value < 0n ? -value : value;
  const dropped = BigInt(Math.max(0, size.toString(2).length - 50));
  const sticky = BigInt.asUintN(Number(dropped), size) === 0n ? 0n : 1n;
  return Math.fround(Number(((size >> dropped) | sticky) << dropped)) * (value < 0n ? -1 : 1);
}

export const COMPARISONS: Readonly<Record<string, (left: Run, right: Run) => Run>> = {
  '==': (left, right) => (state) => (left(state) === right(state) ? 1 : 0),
  '!=': (left, right) => (state) => (left(state) !== right(state) ? 1 : 0),
  '<': (left, right) => (state) => (left(state) < right(state) ? 1 : 0),
  '>': (left, right) => (state) => (left(state) > right(state) ? 1 : 0),
  '<=': (left, right) => (state) => (left(state) <= right(state) ? 1 : 0),
  '>=': (left, right) => (state) => (left(state) >= right(state) ? 1 : 0),
};
