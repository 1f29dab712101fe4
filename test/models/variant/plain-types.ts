/** Compiled by plain.test.ts, never run. */
import { type Just, Variant, type VariantValue } from '../../../src/models/variant/index.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type AllTrue<Checks extends true[]> = Checks;

export type Checks = AllTrue<
  [
    Same<
      VariantValue<'(sa(uutqsssv))'>,
      [string, [number, number, bigint, number, string, string, string, Variant][]]
    >,
    Same<VariantValue<'a{sv}'>, Map<string, Variant>>,
    Same<VariantValue<'aay'>, Uint8Array[]>,
    Same<VariantValue<'{b()}'>, [boolean, []]>,
    Same<VariantValue<'mmi'>, Just<number | null> | null>,
    Same<VariantValue<'(r*a*)'>, [unknown[], unknown, unknown]>,
    Same<VariantValue<'i' | 's'>, number | string>,
    Same<VariantValue<string>, unknown>,
    Same<VariantValue<`a${string}`>, unknown>,
    Same<VariantValue<'(i'>, never>,
  ]
>;

Variant.of('(tsv)', [1, 'name', Variant.of('a{sv}', { flag: Variant.of('b', true) })]);
Variant.of('a{it}', new Map([[1, 2n]]));
Variant.of('ai', Int32Array.of(1));
// @ts-expect-error: a member is missing
Variant.of('(is)', [1]);
// @ts-expect-error: the element type is wrong
Variant.of('as', [1]);
// @ts-expect-error: a `v` needs a Variant
Variant.of('v', 1);
