import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  assembleTree,
  decodeBatch,
  EventDecoder,
  NODE_KINDS,
  type NodeValue,
  nodeFromJson,
  parseLink,
  Variant,
  type WalkNode,
} from '../../src/client/index.js';
import { fuzzRuns } from '../support/fuzz.js';

const BATCH = '(sa(uutqsssv))';
const text = fc.oneof(
  fc.string(),
  fc.string({ unit: 'grapheme' }),
  fc.string({ minLength: 200, maxLength: 400 }),
  fc.constant('\ufeffmarked'),
);
const u64 = fc.bigInt(0n, 2n ** 64n - 1n);
const i64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);

const values: Record<string, fc.Arbitrary<NodeValue>> = {
  b: fc.boolean(),
  y: fc.nat(255),
  n: fc.integer({ min: -32768, max: 32767 }),
  q: fc.nat(65535),
  i: fc.integer(),
  u: fc.nat(2 ** 32 - 1),
  x: i64,
  t: u64,
  d: fc.double(),
  s: text,
  '()': fc.constant(null),
  '(sx)': fc.tuple(text, i64),
  ab: fc.array(fc.boolean()),
  ay: fc.uint8Array(),
  an: fc.int16Array(),
  ai: fc.int32Array(),
  at: fc.bigUint64Array(),
  ad: fc.float64Array(),
};

const anyNode: fc.Arbitrary<WalkNode> = fc.constantFrom(...Object.keys(values)).chain((valueType) =>
  fc.record(
    {
      id: fc.nat(2 ** 32 - 1),
      parent: fc.nat(2 ** 32 - 1),
      address: u64,
      flags: fc.nat(63),
      kind: fc.constantFrom(...NODE_KINDS),
      name: text,
      type: text,
      value: values[valueType]!,
      valueType: fc.constant(valueType),
    },
    { noNullPrototype: true },
  ),
);

function batchOf(walk: string, nodes: WalkNode[]): Variant {
  return Variant.of(BATCH, [
    walk,
    nodes.map(({ id, parent, address, flags, kind, name, type, value, valueType }) => {
      const boxed = Variant.of(valueType, value ?? []);
      return [id, parent, address, flags, kind, name, type, boxed] as const;
    }),
  ]);
}

function node(fields: Partial<WalkNode>): WalkNode {
  const base = { id: 1, parent: 0, address: 0n, flags: 0, name: 'x', type: 'int', value: 1, valueType: 'i' };
  return { ...base, kind: 'scalar', ...fields };
}

describe('the quick batch decoder', () => {
  test('reads what the general Variant writer wrote', () => {
    const roundTrip = fc.property(text, fc.array(anyNode), fc.nat(), (walk, nodes, seq) => {
      const bytes = Variant.of('(tsv)', [seq, 'walk.nodes', batchOf(walk, nodes)]).serialise();
      expect(new EventDecoder().decode(bytes)).toEqual({
        seq,
        event: 'walk.nodes',
        payload: { walk, nodes },
      });
    });
    fc.assert(roundTrip, fuzzRuns(300));
  });

  test('reads four-byte offsets, more names than it remembers, and bytes at an odd address', () => {
    const nodes = Array.from({ length: 10_000 }, (_, id) => node({ id, name: `[${id}]` }));
    nodes.push(node({ value: new Float64Array(10_000).fill(0.5), valueType: 'ad' }));
    const shifted = new Uint8Array([0, ...batchOf('w', nodes).serialise()]).subarray(1);
    expect(decodeBatch(shifted)).toEqual({ walk: 'w', nodes });
  });

  test('refuses broken framing', () => {
    const bytes = batchOf('w', [node({}), node({})]).serialise();
    bytes[bytes.length - 3] = 0xfe;
    expect(() => decodeBatch(bytes)).toThrow(RangeError);
    expect(() => decodeBatch(new Uint8Array())).toThrow(RangeError);
  });
});

test.each([
  ['t', '18446744073709551615', 2n ** 64n - 1n],
  ['t', '0xff', 255n],
  ['d', '-Infinity', Number.NEGATIVE_INFINITY],
  ['()', [], null],
  ['(sx)', ['Red', '-1'], ['Red', -1n]],
  ['ad', [1.5, 'NaN'], new Float64Array([1.5, Number.NaN])],
  ['ax', ['-9007199254740993'], new BigInt64Array([-9007199254740993n])],
  ['ay', [0, 255], new Uint8Array([0, 255])],
])('a JSON value of type %s, %j, becomes exact', (valueType, value, expected) => {
  expect(nodeFromJson({ ...node({}), address: '0x10', valueType, value })).toEqual(
    node({ address: 16n, valueType, value: expected as NodeValue }),
  );
});

test('a tree is assembled when children come before their parent, at any depth', () => {
  const depth = 200_000;
  const chain = Array.from({ length: depth }, (_, index) => node({ id: index + 1, parent: index }));
  expect(assembleTree(chain.toReversed()).roots.map((root) => root.height())).toEqual([depth]);
});

test('a link gives its address with the path prefix, its token and its session', () => {
  expect(parseLink('https://host/tools/debug#token=a+b%26c&session=s1')).toEqual({
    url: 'https://host/tools/debug/',
    token: 'a+b&c',
    session: 's1',
  });
  expect(parseLink('http://[::1]:7357/index.html').url).toBe('http://[::1]:7357/');
  expect(() => parseLink('localhost:7357/#token=secret')).toThrow(/^"localhost:7357\/" is not a server's/);
});
