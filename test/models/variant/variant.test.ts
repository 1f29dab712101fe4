import { describe, expect, it } from 'vitest';
import { framedSize, Variant, VariantError, writeOffset } from '../../../src/models/variant/index.js';
import { fromHex, toHex } from './glib.js';

const loosely = (type: string, value: unknown) => Variant.of(type, value);

describe('Variant.of', () => {
  it('takes looser shapes than it gives', () => {
    const one = Variant.of('i', 1);
    expect(Variant.of('a{sv}', { a: one }).print()).toBe("{'a': <1>}");
    expect(Variant.of('t', 7).get('t')).toBe(7n);
    expect(Variant.of('ay', [1, 2]).get('ay')).toEqual(Uint8Array.of(1, 2));
    expect(Variant.of('ad', Float64Array.of(0.5, 2)).get('ad')).toEqual([0.5, 2]);
  });

  it('tells nested maybes apart', () => {
    const values = [null, { just: null }, { just: 4 }];
    expect(values.map((value) => Variant.of('mmi', value).print())).toEqual(['nothing', 'just nothing', '4']);
  });

  it.each([
    ['y', 256, 'an integer that fits "y", not 256'],
    ['t', -1n, 'an integer that fits "t", not -1n'],
    ['x', 2 ** 53, 'a bigint or a safe integer'],
    ['i', 1.5, 'an integer, not 1.5'],
    ['d', '1', 'a number, not "1"'],
    ['b', 1, 'a boolean, not 1'],
    ['s', 'a\0b', 'without NUL'],
    ['s', '\ud800', 'lone surrogates'],
    ['o', '/a/', 'object path'],
    ['g', 'a', 'signature'],
    ['v', 1, 'a Variant, not 1'],
    ['mi', undefined, 'an integer at [0], not undefined'],
    ['mmi', 1, 'null or {just: …}'],
    ['as', 'abc', 'an array, not "abc"'],
    ['a{ss}', new Set(), 'a Map, not an object'],
    ['(ii)', [1], 'an array of 2, not an array of 1'],
    ['a(is)', [[1, 2]], 'at [0][1], not 2'],
    ['a*', [], 'indefinite type "a*"'],
    ['z', 1, '"z" is not one GVariant type'],
  ])('refuses a bad %s (%s)', (type, value, message) => {
    expect(() => loosely(type, value)).toThrow(VariantError);
    expect(() => loosely(type, value)).toThrow(message);
  });

  it('refuses to nest deeper than a reader would accept', () => {
    let value = Variant.of('y', 1);
    for (let boxes = 0; boxes < 127; boxes++) value = Variant.of('v', value);
    expect(Variant.deserialise('v', value.serialise()).isNormal()).toBe(true);
    expect(() => Variant.of('v', value)).toThrow('more than 128 deep');
    expect(() => Variant.parse(`<${value}>`)).toThrow('more than 128 deep');
  });
});

describe('Variant', () => {
  it('shares no bytes with its callers', () => {
    const input = Buffer.from([9, 1, 2, 3]).subarray(1);
    const values = [Variant.deserialise('ay', input), Variant.of('ay', input)];
    input.fill(0);
    for (const value of values) {
      value.serialise().fill(0);
      value.get('ay').fill(0);
      expect(value.print()).toBe('[0x01, 0x02, 0x03]');
    }
  });

  it('reads an ArrayBuffer, and refuses what is not bytes', () => {
    expect(Variant.deserialise('q', Uint8Array.of(1, 1).buffer).get('q')).toBe(257);
    expect(() => Variant.deserialise('q', '11' as never)).toThrow('must be a Uint8Array or an ArrayBuffer');
  });

  it('checks the type on access, and names both', () => {
    const pair = Variant.parse("(1, ['a'])");
    expect(pair.get('(?a*)')).toEqual([1, ['a']]);
    expect(() => pair.get('(uas)')).toThrow('expected a value of type "(uas)", not "(ias)"');
  });

  it('gives children by position', () => {
    const value = Variant.parse("[('a', <just 1>), ('b', <2.5>)]");
    expect(value.child(1).child(1).child(0).get('d')).toBe(2.5);
    expect(value.children().map(String)).toEqual(["('a', <@mi 1>)", "('b', <2.5>)"]);
    for (const index of [-1, 2, 0.5]) expect(() => value.child(index)).toThrow(`no child ${index}`);
  });

  it('looks up the first value of a key, unboxed', () => {
    const dictionary = Variant.parse("{'a': <1>, 'b': <'x'>, 'a': <2>}");
    expect(dictionary.lookup('a')?.get('i')).toBe(1);
    expect(dictionary.get('a{sv}').get('a')?.get('i')).toBe(1);
    expect(dictionary.lookup('c')).toBeUndefined();
    expect(Variant.parse("{uint64 5: 'x'}").lookup(5)?.get('s')).toBe('x');
    expect(() => Variant.parse('[1]').lookup(0)).toThrow('"a{?*}", not "ai"');
  });

  it('is equal by type and value, whatever bytes it came from', () => {
    const texts = ['1', 'uint32 1', '0.0', '-0.0', "['a']", "['a', 'a']", "['b']", '<1>', '<uint32 1>'];
    for (const a of texts)
      for (const b of texts) expect(Variant.parse(a).equals(Variant.parse(b))).toBe(a === b);
    const [short, long] = ['', '00'].map((hex) => Variant.deserialise('(ayay)', fromHex(hex)));
    expect([short!.equals(long!), short!.hash()]).toEqual([true, long!.hash()]);
  });

  it('normalises malformed bytes', () => {
    const value = Variant.deserialise('(bs)', fromHex('07 ff00'));
    expect([value.isNormal(), value.normalise().isNormal()]).toEqual([false, true]);
    expect(toHex(value.serialise())).toBe('0100');
  });

  it('parses against an indefinite type, and says where text is wrong', () => {
    expect(Variant.parse('[1]', 'a?').type).toBe('ai');
    expect(() => Variant.parse('[1]', 'r')).toThrow('this array cannot have the type "r"');
    expect(() => Variant.parse("[1, 'a']")).toThrow(
      expect.objectContaining({ code: 'no-common-type', position: 4 }),
    );
    for (const text of ["'\\ud800'", "'\\U00110000'", "'\0'"]) {
      expect(() => Variant.parse(text)).toThrow(expect.objectContaining({ code: 'invalid-character' }));
    }
  });
});

describe('framing', () => {
  it.each([254, 255, 65_533, 65_534])('lets an encoder frame a body of %i bytes by hand', (body) => {
    const { size, offsetWidth } = framedSize(body, 1);
    const bytes = new Uint8Array(size);
    writeOffset(bytes, body, body, offsetWidth);
    expect(toHex(bytes)).toBe(toHex(Variant.of('aay', [new Uint8Array(body)]).serialise()));
  });
});
