/** Finds keys in containers. They are compared by value, since the program's own comparison would need a call. */
import { quoted } from '../../../models/errors.js';
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { whenReady } from '../expressions/evaluation.js';
import { ExpressionError } from '../expressions/syntax.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { plus, toWord } from '../memory/addresses.js';
import { STEPS_PER_TURN } from '../reader.js';
import { summary } from '../views/display-strings.js';
import { listedIn } from '../views/expansion.js';
import { innermost } from '../views/presenters.js';
import { bytesOfText, elementAt, notA, numberIn, pointee, requireContiguous, sound } from './contents.js';
import { keyIn, shortcut } from './shortcuts.js';

/** The number as C++ would convert it to the type of the container's own key. */
function asKeyLike({ layout: { spec }, size, valueType }: Item, number: Word, isFloat: boolean): Word {
  if (valueType === 'd') return size === 4 ? Math.fround(Number(number)) : Number(number);
  if (spec.form !== 'integer' || !Number.isFinite(Number(number))) return number;
  if (spec.boolean) return Number(number !== 0);
  if (!isFloat && number >= 0 && number < 2 ** (8 * size - 1)) return number;
  const whole = typeof number === 'bigint' ? number : BigInt(Math.trunc(number));
  return toWord(BigInt[spec.signed ? 'asIntN' : 'asUintN'](8 * size, whole));
}

/** Rust's references and smart pointers are equal if their targets are. The debugger spells a reference `*mut`. */
function comparesTarget({ kind, type }: Item, other: Item): boolean {
  return kind === 'pointer' && (/^(&|alloc::)/.test(type) || (type.startsWith('*') && other.kind !== kind));
}

/** Undefined unless both are text or both are numbers. */
function leavesEqual(own: Item, key: Item): boolean | undefined {
  if (own.kind === 'string' && key.kind === 'string') {
    return typeof own.value === 'string' && typeof key.value === 'string'
      ? own.value === key.value
      : bytesOfText(own) === bytesOfText(key);
  }
  if (comparesTarget(own, key) || comparesTarget(key, own)) return undefined;
  const [first, second] = [numberIn(own), numberIn(key)];
  // A null `char *` among others that are text.
  if (own.kind === 'string' && key.kind === 'pointer' && second === 0) return false;
  if (own.kind === 'pointer' && key.kind === 'string' && first === 0) return false;
  if (first === undefined || second === undefined) return undefined;
  const wanted = asKeyLike(own, second, key.valueType === 'd');
  return first <= wanted && first >= wanted;
}

async function areEqual(own: Item, key: Item): Promise<boolean> {
  const same = leavesEqual(own, key);
  if (same !== undefined) return same;
  if (comparesTarget(own, key)) return areEqual(sound(await pointee(own)), key);
  if (comparesTarget(key, own)) return areEqual(own, sound(await pointee(key)));
  // The values of a variant or of a Rust enum differ in their kinds, or in the names of their parts.
  const isOneType = own.bareType !== '' && own.bareType === key.bareType;
  if (own.kind !== key.kind) {
    if (isOneType) return false;
    throw new Fault(`The keys are of type ${own.type}, which ${await summary(key)} is not.`);
  }
  if (own.childCount === 0 && key.childCount === 0) return own.value === key.value;
  if (own.childCount !== key.childCount) return false;
  for (let position = 0; position < own.childCount; position++) {
    const [part, wanted] = [sound(await own.child(position)), sound(await key.child(position))];
    if ((isOneType && part.name !== wanted.name) || !(await areEqual(part, wanted))) return false;
  }
  return true;
}

function valueIn(element: Item): Soon<Item> {
  return element.kind === 'entry' ? (element.child(1) as Soon<Item>) : element;
}

/** The values that a map has for a key, or the elements of a set that equal it; `most` of them at most. */
export async function matches(container: Item, key: Item, most: number): Promise<Item[]> {
  const range = listedIn(container);
  if (!range) throw notA('a container', container);
  const direct = await shortcut(innermost(container), (own) => {
    if (own.kind === 'string') return key.kind === 'string' ? bytesOfText(key) : undefined;
    const number = key.kind === 'pointer' ? undefined : numberIn(key);
    return number === undefined ? undefined : asKeyLike(own, number, key.valueType === 'd');
  });
  if (direct) return Promise.all(direct.map(valueIn));
  const found: Item[] = [];
  // A view that names its items writes the key into the name.
  const texts = container.kind === 'struct' ? [await summary(key), await summary(key, { bare: true })] : [];
  const names = texts.flatMap((text) => [text, `[${text}]`]);
  for (let position = 0; position < range.count && found.length < most; position++) {
    const coming = container.child(range.first + position);
    const child = (coming instanceof Promise ? await coming : coming) as Item;
    if (container.kind === 'struct') {
      if (names.includes(`${child.name}`)) found.push(await mappedIn(child));
    } else {
      const half = keyIn(child);
      const own = sound(half instanceof Promise ? await half : half);
      if (leavesEqual(own, key) ?? (await areEqual(own, key))) found.push(await valueIn(child));
    }
    if (position % STEPS_PER_TURN === STEPS_PER_TURN - 1) await container.reader.pause().until;
  }
  return found;
}

/** Views of maps often show each entry as its pair. */
async function mappedIn(item: Item): Promise<Item> {
  const second =
    item.childCount === 2 && /\bpair</.test(item.layout.spec.identity) ? await item.child(1) : undefined;
  return second?.name === 'second' ? second : item;
}

/** What `container[key]` is. */
export function subscripted(container: Item, key: Item): Soon<Item> {
  const index = key.valueType === 'd' ? undefined : numberIn(key);
  if (container.kind === 'pointer' && index !== undefined) {
    requireContiguous(container.layout.spec.identity);
    return whenReady(pointee(container), ({ reader, layout, address }) =>
      reader.read(layout, '', 0, plus(address, Number(index) * layout.size)),
    );
  }
  const byKey = async (): Promise<Item> => {
    const [found] = await matches(container, key, 1);
    if (!found)
      throw new Fault(
        `There is no key ${key.kind === 'string' ? quoted(`${key.value}`) : await summary(key)}.`,
      );
    return found;
  };
  const range = listedIn(container);
  if (container.kind === 'map' || (container.kind === 'struct' && index === undefined)) return byKey();
  if (index === undefined) throw new ExpressionError(`${container.type} is not indexed by that.`);
  if (!range?.count) return elementAt(container, index);
  return whenReady(container.child(range.first), (first) => {
    if (typeof first?.name === 'number') return elementAt(container, index, first.name);
    return container.kind === 'struct' ? byKey() : elementAt(container, index);
  });
}
