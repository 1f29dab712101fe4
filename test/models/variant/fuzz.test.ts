import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Variant, VariantError } from '../../../src/models/variant/index.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { definiteTypes, suspectBytes, suspectText } from './arbitraries.js';
import { describeParse, fromHex } from './glib.js';

function expectSound(value: Variant) {
  const again = Variant.deserialise(value.type, value.serialise());
  expect([again.isNormal(), again.equals(value), again.hash()]).toEqual([true, true, value.hash()]);
  expect(value.byteswap().byteswap().equals(value)).toBe(true);
  expect(Variant.parse(value.print(true)).print(true)).toBe(value.print(true));
  expect(Variant.of(value.type, value.unpack()).type).toBe(value.type);
}

describe('the byte parser', () => {
  it('makes a sound value of any bytes', () => {
    const noise = fc.tuple(definiteTypes, fc.uint8Array({ maxLength: 600, size: 'max' }));
    fc.assert(
      fc.property(fc.oneof(suspectBytes, noise), ([type, bytes]) =>
        expectSound(Variant.deserialise(type, bytes)),
      ),
      fuzzRuns(3000),
    );
  });

  it('reads a million unordered offsets in one pass', () => {
    const offsets = Uint32Array.from({ length: 1_000_000 }, (_, index) => (index % 2 ? 4 : 0));
    const value = Variant.deserialise(
      'aay',
      Buffer.concat([fromHex('01020304'), new Uint8Array(offsets.buffer)]),
    );
    expect([value.childCount, value.child(1).size, value.child(999_999).size]).toEqual([1_000_000, 4, 0]);
  });

  it('cuts off a million nested variants', () => {
    const value = Variant.deserialise('v', fromHex(`070079${'0076'.repeat(1_000_000)}`));
    expect(value.print()).toBe(`${'<'.repeat(128)}()${'>'.repeat(128)}`);
  });

  it('refuses a few bytes that stand for billions of default values', () => {
    const type = `a(${'s'.repeat(50_000)})`;
    const bytes = Buffer.concat([new Uint8Array(100_000), Buffer.from(`\0${type}`)]);
    expect(() => Variant.deserialise('v', bytes)).toThrow(
      expect.objectContaining({ code: 'expansion-limit' }),
    );
  });

  it('refuses overlapping members that double at each level', () => {
    let bytes = Buffer.concat([new Uint8Array(256), Buffer.from('\0ay')]);
    for (let level = 0; level < 50; level++) {
      // Last first: an empty member, the first variant, an empty member, and one that is out of bounds.
      const offsets = Uint16Array.of(0, bytes.length, 0, 0xffff);
      bytes = Buffer.concat([bytes, new Uint8Array(offsets.buffer), Buffer.from('\0(ayayvayv)')]);
    }
    expect(() => Variant.deserialise('v', bytes)).toThrow(
      expect.objectContaining({ code: 'expansion-limit' }),
    );
  });
});

describe('the text parser', () => {
  it('gives a sound value or a VariantError for any text', () => {
    const noise = fc.tuple(fc.string({ unit: 'binary' }), fc.constant(null));
    fc.assert(
      fc.property(fc.oneof(suspectText, noise), ([text, type]) => {
        let value: Variant;
        try {
          value = Variant.parse(text, type ?? undefined);
        } catch (error) {
          expect(error).toBeInstanceOf(VariantError);
          expect((error as VariantError).position).toBeLessThanOrEqual(text.length);
          return;
        }
        expectSound(value);
      }),
      fuzzRuns(4000),
    );
  });

  const MANY = 500_000;
  it.each([
    ['open brackets', '['.repeat(MANY), 'recursion'],
    ['annotations', '@i '.repeat(MANY), 'recursion'],
    ['type codes', `@${'a'.repeat(MANY)}i []`, 'invalid-type-string'],
    ['digits', '9'.repeat(MANY), 'number-too-big'],
    ['leading zeros', `${'0'.repeat(MANY)}1`, undefined],
    ['digits of a bad double', `${'0'.repeat(MANY)}.x`, 'invalid-character'],
    ['hexadecimal digits', `0x0.${'f'.repeat(MANY)}`, undefined],
    ['backslashes', `'${'\\'.repeat(MANY + 1)}'`, 'unterminated-string-constant'],
    ['path elements', `objectpath '${'/a'.repeat(MANY)}/'`, 'invalid-object-path'],
    ['items after a wide one', `[(${'1,'.repeat(MANY / 5)}1)${', nothing'.repeat(MANY / 5)}]`, undefined],
  ])('gets through a flood of %s', (_, text, error) => {
    expect(describeParse(text).error).toBe(error);
  });
});
