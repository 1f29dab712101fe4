// The test machine's GDB knows no big-endian target, so here its answers are written out.
import { expect, test } from 'vitest';
import type { ValueHost } from '../../../../../src/engine/modules/gdbengine/values/host.js';
import { createValueSource } from '../../../../../src/engine/modules/gdbengine/values/index.js';
import type { Form, LayoutSpec } from '../../../../../src/engine/values/layouts/spec.js';
import type { Value } from '../../../../../src/models/interfaces/value-source.js';

const PAGE = 4096;
const integer = (signed: boolean): Form => ({ form: 'integer', signed, little: false });
const PARTS: [size: number, form: Form][] = [
  [2, integer(true)],
  [4, integer(false)],
  [1, { form: 'integer', signed: false, little: false, boolean: true }],
];

/** The value of that form whose bytes start at address 0x1000 of a 32-bit target. */
async function decode(form: Form, size: number, hex: string): Promise<Value> {
  const layouts = [...PARTS, [size, form] as const].map(
    ([size, form], id): LayoutSpec => ({ ...form, id, size, name: `${id}`, identity: `${id}` }),
  );
  const bytes = Buffer.alloc(PAGE);
  bytes.write(hex.replaceAll(' ', ''), 'hex');
  const roots = [{ name: 'v', key: 'v', layout: PARTS.length, address: `${PAGE}` }];
  const ask = async (operation: string, { size }: { size?: number }) => ({
    result:
      operation === 'read_around' ? `${PAGE}` : { answer: { roots, pointerSize: 4, little: false }, layouts },
    bytes: operation === 'read_exactly' ? bytes.subarray(0, size) : bytes,
  });
  const halt = { signal: new AbortController().signal };
  const host = {
    agent: { ask },
    halt: () => halt,
    context: { settings: {} },
    symbolsVersion: 1,
    memoryVersion: 1,
  } as unknown as ValueHost;
  const options = { threadId: 1, frame: 0, raw: false, allowCalls: false, writable: false };
  const view = createValueSource(host).openView({ ...options, maxString: 99, childLimit: 99, deadline: 0 });
  const { value } = (await view.evaluate(['v']))[0]!;
  return typeof value === 'function' ? value() : value;
}

async function shown(value: Value): Promise<unknown> {
  const children = [];
  for (let position = 0; position < value.childCount; position++)
    children.push((await value.child(position))?.value);
  return value.childCount > 0 ? children : value.value;
}

const BITFIELDS = [
  { name: 'low', offset: 0, layout: 1, bits: [0, 3] },
  { name: 'signed', offset: 0, layout: 0, bits: [3, 7] },
] as const;

test.each<[string, Form, number, string, unknown]>([
  ['a 64-bit integer', integer(true), 8, 'ffffffff fffffffe', -2],
  ['a 128-bit integer', integer(false), 16, `01${'00'.repeat(15)}`, `${2n ** 120n}`],
  ['a double', { form: 'float', format: 'double', little: false }, 8, '3ff80000 00000000', 1.5],
  ['a quad', { form: 'float', format: 'quad', little: false }, 16, 'bfff8000', '-1.5'],
  ['bitfields', { form: 'record', kind: 'struct', fields: BITFIELDS }, 4, 'bf40', [5, -3]],
  ['a span', { form: 'span', element: 0, data: 0, end: 4 }, 8, '00001008 0000100c fffe 0102', [-2, 258]],
  ['UTF-16', { form: 'text', unit: 2, data: 0, length: 4 }, 8, '00001008 00000002 4e16 754c', '世界'],
  ['a bitset', { form: 'bitset', element: 2, wordSize: 4, length: 3 }, 4, '00000006', [false, true, true]],
])('%s', async (_what, form, size, hex, expected) => {
  expect(await shown(await decode(form, size, hex))).toEqual(expected);
});

test('packed numbers are turned round', async () => {
  const array = await decode({ form: 'array', element: 0, length: 2 }, 4, 'fffe 0102');
  expect((await array.packed?.(0, 2))?.value).toEqual(Int16Array.of(-2, 258));
});
