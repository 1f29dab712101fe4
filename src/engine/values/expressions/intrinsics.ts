/** Functions that are worked out from memory, with no call into the program. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { Fault } from '../faults.js';
import { plus } from '../memory/addresses.js';
import { converted, decayed } from './conversions.js';
import type { Evaluation, Run } from './evaluation.js';
import { computed, constant, numberOf, type Operand, objectAt } from './operand.js';
import { ExpressionError } from './syntax.js';
import type { Types } from './types.js';

export type Intrinsic = (types: Types, args: readonly Operand[]) => Operand;

/** They run in one go, so text with no end must not hold up the server. */
const MAX_TEXT_UNITS = 2 ** 22;

/** The code unit at each position of a literal, or of what a pointer leads to. */
type Text = (state: Evaluation) => (position: number) => Word;

function textOf(types: Types, operand: Operand): Text {
  const { text } = operand;
  if (text !== undefined) return () => (position) => text.charCodeAt(position) || 0;
  const pointer = decayed(types, operand);
  const inner = pointer.type.kind === 'pointer' ? types.inner(pointer.type) : undefined;
  if (inner?.kind !== 'integer' && inner?.kind !== 'void') {
    throw new ExpressionError(`A value of type ${operand.type.name} is not text.`);
  }
  const [start, unit] = [numberOf(pointer), inner.kind === 'void' ? 1 : inner.size];
  return (state) => {
    const address = start(state);
    return (position) => {
      if (position > MAX_TEXT_UNITS) throw new Fault(`The text is longer than ${MAX_TEXT_UNITS} characters.`);
      const at = state.seek(plus(address, position * unit), unit);
      return state.block.unsigned(at, unit, state.reader.target.little);
    };
  };
}

function taking(count: number, intrinsic: Intrinsic): Intrinsic {
  return (types, args) => {
    if (args.length !== count)
      throw new ExpressionError(`The function takes ${count} arguments, not ${args.length}.`);
    return intrinsic(types, args);
  };
}

function limitOf(types: Types, limit: Operand | undefined): Run {
  return limit ? numberOf(converted(types, limit, types.size)) : () => Number.POSITIVE_INFINITY;
}

const length: Intrinsic = (types, [operand, most]) => {
  const [text, limit] = [textOf(types, operand as Operand), limitOf(types, most)];
  return computed(types.size, (state) => {
    const [at, end] = [text(state), limit(state)];
    let position = 0;
    while (position < end && at(position) !== 0) position++;
    return position;
  });
};

/** Like glibc's, it gives the difference of the first units that differ. */
function comparison(ignoresCase: boolean): Intrinsic {
  const fold = (unit: Word): number => Number(unit) + (ignoresCase && unit >= 65 && unit <= 90 ? 32 : 0);
  return (types, [left, right, most]) => {
    const [first, second] = [textOf(types, left as Operand), textOf(types, right as Operand)];
    const limit = limitOf(types, most);
    return computed(types.int, (state) => {
      const [a, b, end] = [first(state), second(state), limit(state)];
      for (let position = 0; position < end; position++) {
        const unit = fold(a(position));
        const difference = unit - fold(b(position));
        if (difference !== 0 || unit === 0) return difference;
      }
      return 0;
    });
  };
}

/** A function of the 64 bits of a number, in halves. */
function ofBits(count: (high: number, low: number) => number): Intrinsic {
  return taking(1, (types, [operand]) => {
    const given = converted(
      types,
      operand as Operand,
      types.integer(operand?.type.size === 8 ? 8 : 4, false),
    );
    const value = numberOf(given);
    const run: Run = (state) => {
      const bits = value(state);
      if (typeof bits === 'number') return count(Math.floor(bits / 2 ** 32), bits >>> 0);
      return count(Number(bits >> 32n), Number(BigInt.asUintN(32, bits)));
    };
    return computed(types.int, run, given);
  });
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
const ones = (bits: number): number => (bits === 0 ? 0 : 1 + ones((bits & (bits - 1)) >>> 0));

/** `__findnonnull(pointers, count)`: the position of the first that is not null, or -1. */
const findNonNull: Intrinsic = (types, [array, count]) => {
  const [start, limit] = [numberOf(decayed(types, array as Operand)), limitOf(types, count)];
  const { pointerSize, little } = types.target;
  return computed(types.int, (state) => {
    const [address, end] = [start(state), limit(state)];
    for (let position = 0; position < end; position++) {
      if (position > MAX_TEXT_UNITS) throw new Fault(`The first ${MAX_TEXT_UNITS} pointers are all null.`);
      const at = state.seek(plus(address, position * pointerSize), pointerSize);
      if (state.block.unsigned(at, pointerSize, little) !== 0) return position;
    }
    return -1;
  });
};

/** `__readable(pointer)`: whether the byte there can be read. */
const readable: Intrinsic = (types, [pointer]) => {
  const byte = numberOf(objectAt(types.integer(1, false), numberOf(decayed(types, pointer as Operand))));
  return computed(types.bool, (state) => {
    try {
      byte(state);
      return 1;
    } catch (thrown) {
      if (thrown instanceof Fault) return 0;
      throw thrown;
    }
  });
};

const NAMED: [names: string, intrinsic: Intrinsic][] = [
  ['strlen wcslen', taking(1, length)],
  ['strnlen wcsnlen', taking(2, length)],
  ['strcmp wcscmp', taking(2, comparison(false))],
  ['strncmp wcsncmp', taking(3, comparison(false))],
  ['strcasecmp _stricmp', taking(2, comparison(true))],
  ['strncasecmp _strnicmp', taking(3, comparison(true))],
  ['__findnonnull', taking(2, findNonNull)],
  ['__readable', taking(1, readable)],
  ['__little_endian', taking(0, (types) => constant(types.bool, Number(types.target.little)))],
  ['__log2', ofBits((high, low) => (high ? 63 - Math.clz32(high) : 31 - Math.clz32(low)))],
  ['__ctz', ofBits((high, low) => (low ? lowestBit(low) : high ? 32 + lowestBit(high) : 64))],
  ['__popcount', ofBits((high, low) => ones(high) + ones(low))],
];

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(
  NAMED.flatMap(([names, intrinsic]) => names.split(' ').map((name) => [name, intrinsic] as const)),
);
