import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Variant } from '../../../src/models/variant/index.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { basicSample, build, containerSample, type Sample, samples, suspectBytes } from './arbitraries.js';
import { askGlib, describeVariant, fromHex, toHex } from './glib.js';

function expectBuiltAsGlibDoes(cases: Sample[]) {
  askGlib(cases.map((sample) => ['build', sample.recipe])).forEach((glib, index) => {
    const sample = cases[index]!;
    const built = build(sample);
    expect(describeVariant(built)).toEqual(glib);
    const read = Variant.deserialise(glib.type, fromHex(glib.hex));
    expect(describeVariant(read)).toEqual(glib);
    expect(comparable(read.unpack())).toEqual(comparable(sample.plain));
    expect([read.equals(built), read.hash()]).toEqual([true, built.hash()]);
  });
}

function comparable(plain: unknown): unknown {
  if (plain instanceof Variant) return { boxed: plain.type, value: comparable(plain.unpack()) };
  if (plain instanceof Map) return { entries: comparable([...plain]) };
  if (Array.isArray(plain)) return plain.map(comparable);
  return plain && typeof plain === 'object' && 'just' in plain ? { just: comparable(plain.just) } : plain;
}

function expectReadAsGlibDoes(cases: [string, Uint8Array][]) {
  const answers = askGlib(cases.map(([type, bytes]) => ['read', type, toHex(bytes)]));
  cases.forEach(([type, bytes], index) => {
    expect(describeVariant(Variant.deserialise(type, bytes)), `${type} ${toHex(bytes)}`).toEqual(
      answers[index],
    );
  });
  return answers;
}

describe('bytes, against GLib', () => {
  it('agrees on random values: bytes both ways, text, byteswap and hash', () => {
    expectBuiltAsGlibDoes(fc.sample(samples, fuzzRuns(1500)));
  });

  it('agrees where framing offsets grow from one byte to two, and to four', () => {
    const lengths = [250, 65_526].flatMap((from) => Array.from({ length: 8 }, (_, step) => from + step));
    const strings = (length: number) => [basicSample('s', 'x'.repeat(length)), basicSample('s', '')];
    expectBuiltAsGlibDoes(
      lengths.flatMap((length) => ['as', '(ss)'].map((type) => containerSample(type, strings(length)))),
    );
  });

  it('agrees on random malformed bytes', () => {
    const answers = expectReadAsGlibDoes(fc.sample(suspectBytes, fuzzRuns(4000)));
    expect(answers.filter((answer) => !answer.isNormal).length).toBeGreaterThan(answers.length / 2);
  });

  it('agrees on every short run of small bytes, for types that are mostly framing', () => {
    const runs: number[][] = [[]];
    for (const run of runs) if (run.length < 4) for (const byte of [0, 1, 2, 3, 9]) runs.push([...run, byte]);
    const types = ['aay', '(ayayay)', '(ayyay)', '(yayy)', '(ayayn)', 'a(ayay)', 'mmay', 'amb'];
    expectReadAsGlibDoes(
      types.flatMap((type) => runs.map((run): [string, Uint8Array] => [type, Uint8Array.from(run)])),
    );
  });

  it('agrees on offsets wider than they need be, and on text that is not UTF-8', () => {
    const padded = (length: number, tail: string) => fromHex('61'.repeat(length) + tail);
    expectReadAsGlibDoes([
      ['aay', new Uint8Array(256)],
      ['aay', padded(254, 'fe00')],
      ['(ayay)', padded(254, '0100')],
      ...['c080', 'eda080', 'f4908080', 'e282', 'efbbbf', 'efbfbf'].map((text): [string, Uint8Array] => [
        's',
        fromHex(`${text}00`),
      ]),
    ]);
  });

  it('agrees around the depth limit', () => {
    const boxes = (inner: string, count: number): [string, Uint8Array] => [
      'v',
      fromHex(inner + '0076'.repeat(count)),
    ];
    const depths = [120, 123, 124, 125, 126, 127, 128, 129, 1000];
    const answers = expectReadAsGlibDoes([
      ...depths.map((count) => boxes('070079', count)),
      ...depths.map((count) => boxes('0701006161 79', count)),
    ]);
    expect(new Set(answers.map((answer) => answer.isNormal))).toEqual(new Set([true, false]));
  });
});
