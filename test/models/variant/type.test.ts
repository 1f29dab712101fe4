import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Variant, VariantType } from '../../../src/models/variant/index.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { anyTypes, definiteTypes } from './arbitraries.js';
import { askGlib } from './glib.js';

function holds(type: 'o' | 'g', text: string): boolean {
  return Variant.deserialise(type, Buffer.from(`${text}\0`)).isNormal();
}

function facts(text: string, supertype: string) {
  const type = VariantType.tryParse(text);
  return {
    signature: holds('g', text),
    objectPath: holds('o', text),
    definite: type?.isDefinite,
    basic: type?.isBasic,
    container: type?.isContainer,
    subtype: type?.isSubtypeOf(supertype),
  };
}

describe('VariantType', () => {
  it('agrees with GLib on validity, kinds, matching, signatures and object paths', () => {
    const noise = (alphabet: string) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 6 });
    const texts = fc.oneof(anyTypes, definiteTypes, noise('am(){}isv*?rz'), noise('//a_0-é'));
    const blurred = anyTypes.map((type): [string, string] => [
      type,
      type.replace(/\(\)/g, 'r').replace(/i/g, '?').replace(/v/g, '*'),
    ]);
    const deep = [127, 128, 129].flatMap((depth) => [
      `${'a'.repeat(depth)}i`,
      '('.repeat(depth) + ')'.repeat(depth),
    ]);
    const cases = [
      ...fc.sample(fc.oneof(fc.tuple(texts, anyTypes), blurred), fuzzRuns(4000)),
      ...deep.map((type): [string, string] => [type, '*']),
    ];
    askGlib(cases.map((pair) => ['types', ...pair])).forEach((glib, index) => {
      expect(facts(...cases[index]!), cases[index]!.join(' against ')).toEqual(glib);
    });
  });

  it.each([
    ['y', 1, 1],
    ['s', 1, 0],
    ['v', 8, 0],
    ['()', 1, 1],
    ['(iy)', 4, 8],
    ['{yd}', 8, 16],
    ['mq', 2, 0],
    ['(uutqsssv)', 8, 0],
  ])('lays out %s with alignment %i and fixed size %i', (text, alignment, fixedSize) => {
    expect(VariantType.parse(text)).toMatchObject({ alignment, fixedSize });
  });

  it('names a bad type', () => {
    expect(() => VariantType.parse('a{vs}')).toThrow('"a{vs}" is not one GVariant type');
    expect(() => VariantType.parse('i').element).toThrow('"i" is not an array or a maybe');
    expect(VariantType.isValid('ii')).toBe(false);
  });
});
