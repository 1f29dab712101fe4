/** A pretend GDB, stopped in a pretend program that has the commonest kinds of value, for the rehearsal. */
import type { DynmodContext } from '../../../dynmods/dynmod.js';
import type { Form, LayoutSpec } from '../../../values/layouts/spec.js';
import type { Roots } from './debug-info.js';
import type { Suspension, ValueHost } from './host.js';

const BASE = 0x5555_0000_0000;
const RECORDS = 600;
/** No divisor of a page, so that some values lie across two. */
const RECORD_BYTES = 68;
const MEMORY_BYTES = 2 ** 16;

const TYPES = [
  'int',
  'double',
  'unsigned char',
  'long',
  'Link *',
  'Link',
  'Text',
  'Record',
  'Record[]',
  'Span',
] as const;
const id = (name: (typeof TYPES)[number]): number => TYPES.indexOf(name);

function layouts(): LayoutSpec[] {
  const layout = (name: (typeof TYPES)[number], size: number, form: Form): LayoutSpec => ({
    ...form,
    id: id(name),
    name,
    size,
    identity: name,
  });
  const struct = (...fields: [offset: number, type: (typeof TYPES)[number]][]): Form => ({
    form: 'record',
    kind: 'struct',
    fields: fields.map(([offset, type]) => ({ name: `at${offset}`, offset, layout: id(type) })),
  });
  return [
    layout('int', 4, { form: 'integer', signed: true, little: true }),
    layout('double', 8, { form: 'float', format: 'double', little: true }),
    layout('unsigned char', 1, { form: 'integer', signed: false, little: true }),
    layout('long', 8, { form: 'integer', signed: true, little: true }),
    layout('Link *', 8, { form: 'pointer', at: 0, target: id('Link') }),
    layout('Link', 16, struct([0, 'int'], [4, 'unsigned char'], [8, 'Link *'])),
    layout('Text', 16, { form: 'text', unit: 1, data: 0, length: 8 }),
    layout(
      'Record',
      RECORD_BYTES,
      struct([0, 'Link'], [16, 'double'], [24, 'double'], [32, 'Text'], [40, 'long']),
    ),
    layout('Record[]', RECORDS * RECORD_BYTES, { form: 'array', element: id('Record'), length: RECORDS }),
    layout('Span', 16, { form: 'span', element: id('int'), data: 0, fixedLength: 2 * RECORDS }),
  ];
}

function memory(): Buffer {
  const bytes = Buffer.alloc(MEMORY_BYTES);
  for (let index = 0; index < RECORDS; index++) {
    const at = index * RECORD_BYTES;
    bytes.writeInt32LE(index, at);
    bytes.writeBigUInt64LE(BigInt(BASE + ((index + 1) % RECORDS) * RECORD_BYTES), at + 8);
    bytes.writeDoubleLE(index / 2, at + 16);
    bytes.writeBigUInt64LE(BigInt(BASE + at + 48), at + 32);
    bytes.writeUInt32LE(bytes.write('made up', at + 48), at + 40);
  }
  return bytes;
}

export function warmUpHost(context: DynmodContext): ValueHost {
  const bytes = memory();
  const root = (type: (typeof TYPES)[number], at: number): Roots['roots'][number] => ({
    layout: id(type),
    address: `${BASE + at}`,
    name: type,
    key: type,
  });
  const answer: Roots = {
    roots: [root('Record[]', 0), root('Span', 8), root('Link *', 8)],
    pointerSize: 8,
    little: true,
  };
  const suspension: Suspension = { threadId: 1, signal: context.signal, hidden: false, localPid: undefined };
  return {
    context,
    agent: {
      async ask<T>(operation: string, { address = '', size = 0 }: { address?: string; size?: number } = {}) {
        const start = Number(address) - BASE;
        if (operation === 'read_pages')
          return { result: null as T, bytes: bytes.subarray(start, start + size) };
        // Through JSON, so that objects and strings have the shapes of real answers.
        const result = JSON.parse(JSON.stringify({ answer, layouts: layouts(), wrote: false })) as T;
        return { result, bytes: Buffer.alloc(0) };
      },
    },
    suspension: () => suspension,
    symbolsVersion: 0,
    runVersion: 0,
    stopVersion: 0,
    memoryVersion: 0,
    valuesChanged() {},
  };
}
