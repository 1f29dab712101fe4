import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Variant } from '../../../src/models/variant/index.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { basicSample, build, doubles, samples, suspectText } from './arbitraries.js';
import { askGlib, describeParse, toHex } from './glib.js';

type Parsed = ReturnType<typeof describeParse>;

/** GLib prints subnormal doubles and then refuses them; here they parse. */
const hasSubnormal = (text: string) =>
  (text.match(/[\d.]+e-\d+/gi) ?? []).some((number) => Number(number) > 0 && Number(number) < 2 ** -1022);

/** GLib trips an assertion on an escape that names no character, and lets a sign or `0x` pass as digits. */
const hasWildEscape = (text: string) =>
  /\\(u[dD][89a-fA-F]|U(?!0010|000[1-9a-fA-F]|0000[^dD])|[uU](\s|[+-]|0[xX]))/.test(text);

function expectParsedAsGlibDoes(all: (readonly [string, string | null])[]) {
  const cases = all.filter(([text]) => !hasSubnormal(text) && !hasWildEscape(text));
  const answers = askGlib<Parsed>(cases.map(([text, type]) => ['parse', text, type]));
  cases.forEach(([text, type], index) => {
    expect(describeParse(text, type), `${JSON.stringify(text)} as ${type}`).toEqual(answers[index]);
  });
  return answers;
}

describe('text, against GLib', () => {
  it('parses what it prints, as GLib does', () => {
    const values = fc.sample(samples, fuzzRuns(800)).map(build);
    for (const value of values) {
      expect(Variant.parse(value.print(true)).equals(value), value.print(true)).toBe(true);
      expect(Variant.parse(value.print(), value.type).equals(value), value.print()).toBe(true);
    }
    expectParsedAsGlibDoes(
      values.flatMap((value) => [
        [value.print(true), null],
        [value.print(), value.type],
        [value.print(), null],
      ]),
    );
  });

  it('infers the same types and reports the same errors for random text', () => {
    const answers = expectParsedAsGlibDoes(fc.sample(suspectText, fuzzRuns(6000)));
    expect(answers.filter((answer) => !answer.error).length).toBeGreaterThan(answers.length / 10);
    expect(new Set(answers.map((answer) => answer.error)).size).toBeGreaterThan(12);
  });

  it('agrees on the corners of the grammar', () => {
    const texts = [
      ...[
        '',
        ' ',
        '(1)',
        '(1,)',
        '(1,2,)',
        '[1,]',
        '{1: 2,}',
        '{1, 2, 3}',
        '<>',
        '1 2',
        'True',
        'justx',
        'x',
        '%i',
      ],
      ...[
        '[1, 2.5]',
        '{1: 1, 2: 2.5}',
        '{1: 1, 2.5: 2}',
        '[nothing, just nothing, 3]',
        '[[], [b"x"]]',
        '{[1]: 2}',
      ],
      ...[
        '@i',
        '@a* []',
        '@z 1',
        '@i@i 1',
        'byte int64 5',
        '[@mi 1, @i 2]',
        "objectpath '//'",
        "signature 'mi'",
      ],
      ...[
        '-',
        '--5',
        '-+5',
        '+5',
        '-0',
        '-2147483648',
        '2147483648',
        'uint64 0xffffffffffffffff',
        '-nan',
        '1e-999',
      ],
      ...[
        'double 0x1.00000000000008p0',
        'double 0x1.00000000000018p0',
        'double 0x1p1024',
        'double -Infinity',
      ],
      ...[
        "'\\u12'",
        "'\\u0000'",
        "'\\U0001F600'",
        "'a\\\nb'",
        "'\\q\\a'",
        "'\\",
        "b'a\\0b'",
        "b'\\777\\18\\a é'",
      ],
      ...[126, 127, 128].flatMap((depth) => [
        `${'['.repeat(depth)}1${']'.repeat(depth)}`,
        `${'just '.repeat(depth)}1`,
        `@${'a'.repeat(depth)}i []`,
      ]),
    ];
    expectParsedAsGlibDoes(texts.map((text) => [text, null]));
  });

  it('prints doubles as C does, exact ties included', () => {
    const edges = [0, -0, 0.1, 1e-4, 1e-5, 1e16, 1e17, 2 ** -25, 3 * 2 ** -25, 5e-324, -Infinity, Number.NaN];
    const numbers = [...edges, ...fc.sample(doubles, fuzzRuns(3000))];
    const answers = askGlib(numbers.map((number) => ['build', basicSample('d', number).recipe]));
    expect(numbers.map((number) => Variant.of('d', number).print())).toEqual(
      answers.map((answer) => answer.plain),
    );
    expect(answers.map((answer) => Variant.parse(answer.plain).get('d'))).toEqual(numbers);
  });

  it('escapes every byte of a bytestring alike', () => {
    const values = Array.from({ length: 256 }, (_, byte) => Variant.of('ay', [byte, 0x31, 0]));
    const answers = askGlib(values.map((value) => ['read', 'ay', toHex(value.serialise())]));
    expect(values.map((value) => value.print())).toEqual(answers.map((answer) => answer.plain));
  });

  it('escapes every character alike, where both know it or neither does', () => {
    let assigned = '';
    for (let point = 1; point <= 0x10ffff; point++) {
      const character = String.fromCodePoint(point);
      if (!/[\p{Cs}\p{Cn}]/u.test(character)) assigned += character;
    }
    const tooNew = new Set(askGlib<number[]>([['unassigned', assigned]])[0]);
    const known = [...assigned].filter((character) => !tooNew.has(character.codePointAt(0)!));
    const text = `${known.join('')}\uffff\u{50000}`;
    const [glib] = askGlib([['build', ['s', text]]]);
    expect(known.length).toBeGreaterThan(250_000);
    expect(Variant.of('s', text).print() === glib!.plain).toBe(true);
    expect(Variant.parse(glib!.plain).get('s') === text).toBe(true);
  });
});
