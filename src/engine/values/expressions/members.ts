/** Finds members and base classes in objects. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { plus } from '../memory/addresses.js';
import type { MemberSpec } from '../type-info.js';
import { addressOf, anyObjectOf, numberOf, type Operand, objectAt } from './operand.js';
import { ExpressionError } from './syntax.js';
import { isOnlyDeclared, type Type, type Types } from './types.js';

/** A reference stands for its referent. */
export function referent(types: Types, operand: Operand): Operand {
  const { type } = operand;
  return type.kind === 'reference' ? objectAt(types.inner(type), numberOf(operand), true) : operand;
}

/** A virtual base lies at the same offset in all objects that share a vtable. */
function virtualBase(object: Operand, type: Type, index: number): Operand {
  const address = addressOf(object);
  const offsets = new Map<Word, number>();
  return objectAt(type, (state) => {
    const { reader } = state;
    const start = address(state);
    const where = { layout: object.type.id as number, address: `${start}` };
    return plus(
      start,
      reader.remembered(offsets, reader.word(start), () => reader.debugInfo.virtualBaseOffset(where, index)),
    );
  });
}

export function partOf(
  types: Types,
  object: Operand,
  { type: id, offset, index, bits }: MemberSpec,
): Operand {
  const type = types.get(id);
  const { location } = object;
  if (!location) throw new ExpressionError(`A computed value of type ${object.type.name} has no members.`);
  if (offset === undefined) return virtualBase(object, type, index as number);
  return { type, bits, location: { base: location.base, offset: location.offset + offset } };
}

/** The object and then its base classes, nearest first. */
export function withBases(types: Types, object: Operand): Operand[] {
  const all = [object];
  for (const one of all) {
    for (const member of one.type.members ?? []) if (member.base) all.push(partOf(types, one, member));
  }
  return all;
}

/** Looks through unnamed members and bases, as the compiler does. */
export function findMember(types: Types, object: Operand, name: string): Operand | undefined {
  const members = object.type.members ?? [];
  const own = members.find((member) => member.name === name && !member.base);
  if (own) return referent(types, partOf(types, object, own));
  for (const member of [...members.filter(({ name }) => !name), ...members.filter(({ base }) => base)]) {
    const found = findMember(types, partOf(types, object, member), name);
    if (found) return found;
  }
  return undefined;
}

/**
 * The member that `Base::name` means whichever base class `Base` is: the object has one direct base, and only one
 * class in it or above it has such a member.
 */
export function onlyInherited(types: Types, object: Operand, name: string): Operand | undefined {
  const parts = withBases(types, object);
  const holders = parts.filter(({ type }) => type.members?.some((one) => one.name === name && !one.base));
  const isCertain =
    object.type.members?.filter(({ base }) => base).length === 1 &&
    holders.length === 1 &&
    holders[0] !== object &&
    !parts.some(({ type }) => isOnlyDeclared(type));
  return isCertain ? findMember(types, holders[0] as Operand, name) : undefined;
}

export function findBase(types: Types, object: Operand, base: Type): Operand | undefined {
  if (object.type.kind !== 'record' || base.kind !== 'record') return undefined;
  return withBases(types, object).find(({ type }) => types.same(type, base));
}

/** Where `base` lies in `derived`. Undefined if it is no base of it, or a virtual one. */
export function baseOffset(types: Types, derived: Type, base: Type): number | undefined {
  const whole = anyObjectOf(derived);
  const location = findBase(types, whole, base)?.location;
  return location?.base === whole.location?.base ? location?.offset : undefined;
}
