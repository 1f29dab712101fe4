import { expect, test } from 'vitest';
import { Client } from '../../../../src/client/index.js';
import { nodesAsJson } from '../../../../src/models/walk/json-nodes.js';
import { longNodeAsJson, longNodeAsVariant } from '../../../../src/models/walk/long-values.js';
import { nodesAsVariant } from '../../../../src/models/walk/variant-nodes.js';
import { serverForFile } from '../../../support/server.js';
import { rootOf, stoppedIn } from '../../../support/walks.js';

const COUNT = 600_000;
const WHOLE = { pack: true, maxChildren: COUNT, maxString: 2 * COUNT };
// Smaller than any of these nodes, none of which may get its reader dropped.
const server = await serverForFile({ socketBufferMb: 1 });
const session = await stoppedIn(server, 'walker/long-values.cc');

const TEXT = '"é😀'.repeat(Math.ceil(COUNT / 7));
const WIDE = '世😀\n'.repeat(COUNT / 3);
const numbers = (value: (index: number) => number) =>
  Array.from({ length: COUNT }, (_, index) => value(index)).join();
const VALUES = {
  doubles: numbers((index) => index / 3),
  floats: numbers((index) => index + 0.5),
  longs: numbers((index) => -index),
  bytes: numbers((index) => index % 256),
  text: TEXT,
  binary: Buffer.from(`${TEXT}\0`).join(),
  pairs: 'a😀'.repeat(COUNT / 3),
  wide: WIDE,
  terminated: TEXT,
  wideTerminated: WIDE,
};
const expressions = Object.keys(VALUES);
const wrongOnes = (nodes: { name: string; value: unknown }[]) =>
  Object.entries(VALUES).flatMap(([name, right], at) =>
    nodes[at]?.name === name && `${nodes[at].value}` === right ? [] : [name],
  );

test('long values come whole in a response', async () => {
  const { nodes, status } = await session.post('/variables', { expressions, ...WHOLE });
  expect([status, wrongOnes(nodes)]).toEqual(['complete', []]);
});

test.each(['gvariant', 'json'] as const)('long values come whole over a %s socket', async (encoding) => {
  const events = await new Client(`${server.url}/#token=${server.token}`)
    .session(session.id)
    .connect({ encoding });
  const { nodes, status } = await events.walk({ expressions, ...WHOLE, timeoutMs: 60_000 }).collect();
  await events.close();
  expect([status, wrongOnes(nodes)]).toEqual(['complete', []]);
});

test('long text that is cut ends between two characters', async () => {
  const text = await rootOf(session, 'text', { maxString: 7 * 40_000 + 5 });
  const pairs = await rootOf(session, 'pairs', { maxString: 3 * 80_000 + 2 });
  expect([text.flags, text.value === `${'"é😀'.repeat(40_000)}"é`]).toEqual([1, true]);
  expect([pairs.flags, pairs.value === `${'a😀'.repeat(80_000)}a`]).toEqual([1, true]);
});

test('a change at the very end of a long value is flagged', async () => {
  const spec = { expressions: ['doubles', 'floats', 'text', 'wide'], ...WHOLE };
  await session.post('/variables', spec);
  await session.exec('continue');
  const { nodes } = await session.post('/variables', spec);
  expect(nodes.map(({ flags }: { flags: number }) => flags)).toEqual([4, 0, 4, 0]);
});

test.each([
  ['s', `${'x'.repeat(2 ** 16 - 1)}😀\0\ud800"`],
  ['s', 'x'.repeat(2 ** 16 - 60)],
  ['ay', new Uint8Array(2 ** 15).fill(7)],
  ['ax', new BigInt64Array(70_001).fill(-3n)],
  ['ad', new Float64Array(2 ** 15).fill(Number.NaN)],
] as const)('a long %s in pieces is the same message as in one go', (valueType, value) => {
  const shown = {
    kind: 'array',
    name: ',"value":',
    type: 'é',
    valueType,
    value,
    address: 2n ** 63n,
    size: 8,
    flags: 0,
    note: 'n',
  } as const;
  const visit = { id: 3, parent: 1, flags: 4, shown };
  expect(Buffer.concat([...longNodeAsVariant('walk', visit)]).equals(nodesAsVariant('walk', [visit]))).toBe(
    true,
  );
  expect([...longNodeAsJson(visit)].join('') === nodesAsJson([visit])).toBe(true);
});
