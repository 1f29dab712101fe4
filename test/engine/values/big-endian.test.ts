// The test machine's GDB knows no big-endian target, so here its answers are written out.
import { expect, test } from 'vitest';
import type { Form } from '../../../src/engine/values/layouts/spec.js';
import type { Value } from '../../../src/models/interfaces/value-source.js';
import { decodeAt, memoryOf, sourceOf } from './bytes.js';

const PAGE = 4096;
const integer = (signed: boolean): Form => ({ form: 'integer', signed, little: false });
const PARTS: [size: number, form: Form][] = [
  [2, integer(true)],
  [4, integer(false)],
  [1, { form: 'integer', signed: false, little: false, boolean: true }],
];

/** The value of that form whose bytes start at address 0x1000 of a 32-bit target. */
async function decode(form: Form, size: number, hex: string): Promise<Value> {
  const bytes = Buffer.alloc(PAGE);
  bytes.write(hex.replaceAll(' ', ''), 'hex');
  const memory = await memoryOf([sourceOf(PAGE, bytes)]);
  return decodeAt(memory, PAGE, [...PARTS, [size, form]], { pointerSize: 4, little: false });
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
