import fc from 'fast-check';
import { Variant, VariantType } from '../../../src/models/variant/index.js';
import { toHex } from './glib.js';

/** One value twice over: plain for `Variant.of`, and as a recipe for GLib's constructors. */
export interface Sample {
  type: string;
  plain: unknown;
  recipe: [string, unknown];
}

function typesOf(depth: number, basic: string, other: string): fc.Arbitrary<string> {
  const leaf = fc.constantFrom(...basic, ...other);
  if (depth === 0) return leaf;
  const inner = typesOf(depth - 1, basic, other);
  const entry = fc.tuple(fc.constantFrom(...basic), inner).map(([key, value]) => `{${key}${value}}`);
  const tuple = fc.array(inner, { maxLength: 4 }).map((members) => `(${members.join('')})`);
  const prefixed = (prefix: string, element: fc.Arbitrary<string>) => element.map((type) => prefix + type);
  return fc.oneof(
    leaf,
    leaf,
    tuple,
    tuple,
    entry,
    prefixed('a', entry),
    prefixed('a', inner),
    prefixed('m', inner),
  );
}

export const definiteTypes = typesOf(3, 'bynqiuxthdsssog', 'vv');
export const anyTypes = typesOf(2, 'is?', 'v*r');
const flatTypes = typesOf(2, 'bynqiuxthdsog', '');

/** Any character but those assigned so lately that Node and GLib may disagree on printing them. */
const characters = fc.oneof(
  fc.integer({ min: 1, max: 0x2ff }).map((point) => String.fromCodePoint(point)),
  fc.constantFrom(...'\'"\\\n a漢😀\u200b\u2028\ufeff\uffff\ue000\u{e0001}\u{10ffff}'),
);

export const doubles = fc.oneof(
  fc.double(),
  fc.integer().map((whole) => whole / 1000),
  fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: -70, max: 70 })).map(([m, e]) => m * 2 ** e),
  fc.bigUint64Array({ minLength: 1, maxLength: 1 }).map((bits) => new Float64Array(bits.buffer)[0] || 0),
);

const BASIC: Record<string, fc.Arbitrary<unknown>> = {
  b: fc.boolean(),
  y: fc.nat(0xff),
  n: fc.integer({ min: -0x8000, max: 0x7fff }),
  q: fc.nat(0xffff),
  i: fc.integer(),
  h: fc.integer(),
  u: fc.integer({ min: 0, max: 0xffff_ffff }),
  x: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  t: fc.bigInt(0n, 2n ** 64n - 1n),
  d: doubles,
  s: fc.oneof(fc.string({ unit: characters }), fc.string(), fc.string({ unit: characters, size: 'medium' })),
  o: fc.array(fc.constantFrom('a', 'org', '_0', 'Z9')).map((parts) => `/${parts.join('/')}`),
  g: fc.array(flatTypes, { maxLength: 2 }).map((types) => types.join('').replaceAll('m', 'a')),
};

export function basicSample(type: string, plain: unknown): Sample {
  if (type === 'd')
    return { type, plain, recipe: [type, toHex(new Uint8Array(Float64Array.of(plain as number).buffer))] };
  return { type, plain, recipe: [type, typeof plain === 'bigint' ? String(plain) : plain] };
}

export function containerSample(type: string, children: Sample[]): Sample {
  return { type, plain: plainOf(type, children), recipe: [type, children.map((child) => child.recipe)] };
}

function plainOf(type: string, children: Sample[]): unknown {
  const items = children.map((child) => child.plain);
  if (type === 'v') return build(children[0]!);
  if (type === 'ay') return Uint8Array.from(items as number[]);
  if (type.startsWith('a{')) return new Map(items as [unknown, unknown][]);
  if (!type.startsWith('m')) return items;
  if (items.length === 0) return null;
  return type.startsWith('mm') ? { just: items[0] } : items[0];
}

export const build = (sample: Sample) => Variant.of(sample.type, sample.plain);

function childrenOf(type: VariantType, boxes: number): fc.Arbitrary<Sample[]> {
  if (type.code === 'v') {
    const content = boxes > 0 ? definiteTypes : flatTypes;
    return content.chain((inner) => fc.tuple(samplesOf(inner, boxes - 1)));
  }
  const members = type.members.map((member) => samplesOf(member.text, boxes));
  if (type.code === '(' || type.code === '{') return fc.tuple(...members);
  if (type.text === 'ay') {
    const bytes = fc.oneof(
      fc.array(fc.nat(0xff)),
      fc.array(fc.nat(0xff)).map((text) => [...text, 0]),
    );
    return bytes.map((items) => items.map((byte) => basicSample('y', byte)));
  }
  const items = fc.array(members[0]!, { maxLength: type.code === 'm' ? 1 : 4 });
  if (!type.isDictionary) return items;
  // A Map holds each key once, and turns a key of -0 into 0.
  const keyOf = (entry: Sample) => (entry.plain as unknown[])[0];
  return items.map((entries) => [
    ...new Map(
      entries.filter((entry) => !Object.is(keyOf(entry), -0)).map((entry) => [keyOf(entry), entry]),
    ).values(),
  ]);
}

function samplesOf(type: string, boxes: number): fc.Arbitrary<Sample> {
  const basic = BASIC[type];
  if (basic) return basic.map((plain) => basicSample(type, plain));
  return childrenOf(VariantType.parse(type), boxes).map((children) => containerSample(type, children));
}

export const samples = definiteTypes.chain((type) => samplesOf(type, 1));

/** Up to three places in a sequence, each overwritten, added to or cut. Ends are favoured: framing lives there. */
function damaged<Item>(whole: Item[], item: fc.Arbitrary<Item>): fc.Arbitrary<Item[]> {
  const edit = fc.tuple(
    fc.oneof(fc.nat(3), fc.nat(whole.length)),
    fc.nat(1),
    fc.array(item, { maxLength: 1 }),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const result = [...whole];
    for (const [fromEnd, cut, added] of edits)
      result.splice(Math.max(0, result.length - 1 - fromEnd), cut, ...added);
    return result;
  });
}

const likelyBytes = fc.oneof(
  fc.nat(2),
  fc.nat(24),
  fc.nat(0xff),
  fc.constantFrom(...Buffer.from('\0vysa()/')),
);

/** A type with bytes that are noise, or a damaged value of that type. */
export const suspectBytes: fc.Arbitrary<[string, Uint8Array]> = fc
  .oneof(
    fc.tuple(definiteTypes, fc.array(likelyBytes, { maxLength: 24 })),
    samples.chain((sample) =>
      fc.tuple(fc.constant(sample.type), damaged([...build(sample).serialise()], likelyBytes)),
    ),
  )
  .map(([type, bytes]) => [type, Uint8Array.from(bytes)]);

const ATOMS = [
  ...'0 1 -7 300 0x1e 017 09 2.5 1e3 1E3 -inf nan 0x.8p1 4294967296 99999999999999999999 1e999 true'.split(
    ' ',
  ),
  ...['nothing', 'nothing', '[]', '{}', '()', "'s'", '"/o"', "''", "'\\u00e9\\n'", "b'x\\101'"],
];
const PREFIXES =
  'just just byte int64 uint32 double string objectpath signature @mi @as @mmd @a{sv} @v'.split(' ');

/** Text that is well formed, whether or not it has a type. */
const grammatical = fc.letrec<{ value: string }>((tie) => {
  const value = tie('value');
  const atom = fc.constantFrom(...ATOMS);
  const several = (item: fc.Arbitrary<string>) =>
    fc.array(item, { minLength: 1, maxLength: 3 }).map((all) => all.join(', '));
  const pair = (separator: string) =>
    fc.tuple(fc.oneof(atom, atom, value), value).map((both) => both.join(separator));
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: atom, weight: 5 },
      { arbitrary: several(value).map((items) => `[${items}]`), weight: 3 },
      fc.tuple(fc.constantFrom(...PREFIXES), value).map((both) => both.join(' ')),
      pair(', ').map((items) => `(${items})`),
      pair(', ').map((items) => `{${items}}`),
      several(pair(': ')).map((items) => `{${items}}`),
      value.map((item) => `<${item}>`),
    ),
  };
}).value;

const printed = fc.tuple(samples, fc.boolean()).map(([sample, annotate]) => build(sample).print(annotate));
const likelyText = fc.constantFrom(...'[](){}<>,:@\'"\\ \t\n\v.-+0189abejnxuU*?%é');

/** Text that may or may not parse, with or without a type to parse it as. */
export const suspectText: fc.Arbitrary<[string, string | null]> = fc.oneof(
  fc.tuple(grammatical, fc.constant(null)),
  fc.tuple(
    grammatical,
    fc.oneof(flatTypes, fc.constantFrom('d', 'ad', 'amx', 'mms', 'aay', 'a{dd}', '(dmd)')),
  ),
  fc.tuple(
    fc.oneof(grammatical, printed).chain((text) => damaged([...text], likelyText).map((all) => all.join(''))),
    fc.constant(null),
  ),
  fc.tuple(
    fc.string({ unit: fc.constantFrom(...'-+.0179xXeEpPaf'), maxLength: 6 }),
    fc.constantFrom(null, ...'dxty'),
  ),
);
