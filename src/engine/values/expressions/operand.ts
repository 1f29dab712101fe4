/** A compiled expression with its type, and how its value is read. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { plus, toWord } from '../memory/addresses.js';
import { wrapper } from './arithmetic.js';
import type { Evaluation, Run } from './evaluation.js';
import { ExpressionError } from './syntax.js';
import type { Type } from './types.js';

/** An address. The offsets of members of members are added up while compiling. */
export interface Location {
  readonly base: Run;
  readonly offset: number;
}

/** It has a `location` if it is an object of the program, and a `value` if it is computed. */
export interface Operand {
  readonly type: Type;
  readonly location?: Location | undefined;
  /** For a bitfield: the bits before it in its first byte, and its width. */
  readonly bits?: readonly [skip: number, width: number] | undefined;
  /** It was reached through a pointer or reference, so it may be part of an object of a derived class. */
  readonly mayBeDerived?: boolean | undefined;
  readonly value?: Run | undefined;
  readonly constant?: Word | undefined;
  /** For a variable that may be assigned: where it is kept. */
  readonly slot?: number | undefined;
  /** For a string literal: its UTF-8, one character for each byte. */
  readonly text?: string | undefined;
  /** For what was found in a container: its node. */
  readonly item?: Run<Item> | undefined;
}

export function constant(type: Type, value: Word): Operand {
  return { type, value: () => value, constant: value };
}

/** A value that depends on nothing but `inputs`. If they are constants, so is it. */
export function computed(type: Type, value: Run, ...inputs: Operand[]): Operand {
  if (inputs.length === 0 || inputs.some((input) => input.constant === undefined)) return { type, value };
  try {
    return constant(type, value(undefined as unknown as Evaluation));
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    return { type, value };
  }
}

export function objectAt(type: Type, base: Run, mayBeDerived = false): Operand {
  return { type, location: { base, offset: 0 }, mayBeDerived };
}

/** Stands for any object of the type, where only members' types and offsets matter. It must not be read. */
export function anyObjectOf(type: Type): Operand {
  return objectAt(type, () => 0);
}

export function addressOf({ location, type }: Operand): Run {
  if (!location) throw new ExpressionError(`A computed value of type ${type.name} has no address.`);
  const { base, offset } = location;
  return offset === 0 ? base : (state) => plus(base(state), offset);
}

export function isArithmetic({ kind }: Type): boolean {
  return kind === 'integer' || kind === 'float';
}

function bitfieldReader({ base, offset }: Location, type: Type, skip: number, width: number): Run {
  const { signed, little = true } = type;
  const bytes = Math.ceil((skip + width) / 8);
  const shift = little ? skip : 8 * bytes - skip - width;
  const spare = 32 - width;
  return (state) => {
    const at = state.seek(plus(base(state), offset), bytes);
    const { block } = state;
    if (bytes > 4) {
      return toWord(
        BigInt[signed ? 'asIntN' : 'asUintN'](width, block.wide(at, bytes, little) >> BigInt(shift)),
      );
    }
    const top = (block.bytes[little ? 'readUIntLE' : 'readUIntBE'](at, bytes) >>> shift) << spare;
    return signed ? top >> spare : top >>> spare;
  };
}

function reader({ base, offset }: Location, type: Type): Run {
  const { size, little = true } = type;
  const seek: Run<number> = (state) => state.seek(plus(base(state), offset), size);
  if (type.kind === 'float') {
    return (state) => {
      const at = seek(state);
      return size === 4 ? state.block.view.getFloat32(at, little) : state.block.view.getFloat64(at, little);
    };
  }
  const wrap = wrapper(type);
  if (size > 8 || size === 3 || (size > 4 && size < 8)) {
    return (state) => {
      const at = seek(state);
      return wrap(state.block.wide(at, size, little));
    };
  }
  const unsigned: Run = (state) => {
    const at = state.seek(plus(base(state), offset), size);
    return state.block.unsigned(at, size, little);
  };
  return type.signed ? (state) => wrap(unsigned(state)) : unsigned;
}

/** The number that it holds: an integer, a float or an address. */
export function numberOf(operand: Operand): Run {
  const { type, location, bits, value } = operand;
  if (value) return value;
  const isNumber = isArithmetic(type) || type.kind === 'pointer' || type.kind === 'reference';
  if (!location || !isNumber) throw new ExpressionError(`A value of type ${type.name} is not a number.`);
  return bits ? bitfieldReader(location, type, ...bits) : reader(location, type);
}
