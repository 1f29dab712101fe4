/** Integers, booleans, enums and bitfields. */
import type { NumberType, Word } from '../../../models/interfaces/value-source.js';
import type { Item } from '../item.js';
import { type Compiler, type Decoder, Layout } from '../layouts/layout.js';
import type { Forms } from '../layouts/spec.js';
import { toWord } from '../memory/addresses.js';

type Form = Readonly<Forms['integer']>;

/** By size: signed, then unsigned. GVariant has no signed byte. */
const TYPES: Readonly<Record<number, readonly [NumberType, NumberType]>> = {
  1: ['n', 'y'],
  2: ['n', 'q'],
  4: ['i', 'u'],
  8: ['x', 't'],
};

export function integerType(size: number, signed: boolean): NumberType | undefined {
  return TYPES[size]?.[signed ? 0 : 1];
}

function readerOf(size: number, { signed, little }: Form): (item: Item) => Word {
  if (!TYPES[size])
    return ({ block, offset }) => narrowed(block.wide(offset, size, little), 8 * size, signed);
  if (!signed) return ({ block, offset }) => block.unsigned(offset, size, little);
  if (size === 4) return ({ block, offset }) => block.view.getInt32(offset, little);
  if (size === 2) return ({ block, offset }) => block.view.getInt16(offset, little);
  if (size === 1) return ({ block, offset }) => block.view.getInt8(offset);
  return ({ block: { view }, offset }) => {
    const high = view.getInt32(little ? offset + 4 : offset, little);
    if (high >= 2 ** 20 || high <= -(2 ** 20)) return toWord(view.getBigInt64(offset, little));
    return high * 2 ** 32 + view.getUint32(little ? offset : offset + 4, little);
  };
}

function narrowed(number: bigint, bits: number, signed: boolean): Word {
  return toWord(signed ? BigInt.asIntN(bits, number) : BigInt.asUintN(bits, number));
}

/** Names a number as `A | B` if the enumerators are flags, and as "" if it has no name. */
function namer(
  enumerators: NonNullable<Form['names']>,
  size: number,
  signed: boolean,
): (number: Word) => string {
  const names = new Map<Word, string>();
  for (const [name, value] of enumerators) {
    const number = narrowed(BigInt(value), 8 * size, signed);
    if (!names.has(number)) names.set(number, name);
  }
  const all = [...names.keys()].map(BigInt).filter((number) => number !== 0n);
  const flags = all.filter((number) => number > 0n && (number & (number - 1n)) === 0n);
  const covered = flags.reduce((mask, flag) => mask | flag, 0n);
  // Masks such as `All = 7` may stand among flags, but a run like 1, 2, 3 is a plain enum.
  const isRun = all.length > flags.length && all.every((number) => number <= all.length);
  const areFlags = !isRun && all.every((number) => number > 0n && (number & ~covered) === 0n);
  return (number) => {
    const name = names.get(number);
    if (name !== undefined || !areFlags || number < 0) return name ?? '';
    const bits = BigInt(number);
    const parts = flags.filter((flag) => bits & flag).map((flag) => names.get(toWord(flag)));
    if (parts.length > 0 && bits & ~covered) parts.push(`0x${(bits & ~covered).toString(16)}`);
    return parts.join(' | ');
  };
}

function decoderOf(form: Form, layout: Layout, read: (item: Item) => Word): Decoder {
  const type = integerType(layout.size, form.signed);
  if (form.names && type) {
    const nameOf = namer(form.names, layout.size, form.signed);
    layout.leaf('enum', '(sx)');
    return (item) => {
      const number = read(item);
      item.value = [nameOf(number), typeof number === 'bigint' ? BigInt.asIntN(64, number) : number];
      return item;
    };
  }
  layout.leaf('scalar', type ?? 's');
  if (!type) return (item) => item.show('scalar', 's', `${read(item)}`);
  if (form.boolean) {
    // A bool that holds neither 0 nor 1 shows as the number that it does hold.
    return (item) => {
      const number = read(item);
      return number > 1 ? item.show('scalar', type, number) : item.show('scalar', 'b', number === 1);
    };
  }
  return (item) => {
    item.value = read(item);
    return item;
  };
}

export const integer: Compiler<'integer'> = (form, layout) =>
  decoderOf(form, layout, readerOf(layout.size, form));

/** The layout of `width` bits of an integer type, which start `skip` bits into a byte. */
export function bitfield(whole: Layout, skip: number, width: number): Layout {
  const form = whole.spec;
  if (form.form !== 'integer') return whole;
  const { signed, little } = form;
  const bytes = Math.ceil((skip + width) / 8);
  const shift = little ? skip : 8 * bytes - skip - width;
  const spare = 32 - width;
  const layout = new Layout(form, 0);
  layout.decode = decoderOf(form, layout, ({ block, offset }) => {
    if (bytes > 4) return narrowed(block.wide(offset, bytes, little) >> BigInt(shift), width, signed);
    let bits = 0;
    for (let index = 0; index < bytes; index++) {
      bits = (bits << 8) | block.view.getUint8(offset + (little ? bytes - 1 - index : index));
    }
    const top = (bits >>> shift) << spare;
    return signed ? top >> spare : top >>> spare;
  });
  layout.needed = bytes;
  layout.bits = [skip, width];
  return layout;
}
