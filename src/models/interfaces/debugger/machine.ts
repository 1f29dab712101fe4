import {
  address,
  array,
  base64,
  expression,
  flag,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  text,
} from '../../schema.js';
import { tooDeepForViewer } from '../viewer-depth.js';
import { frameFields, WHEN_STOPPED } from './place.js';

export const MAX_MEMORY_BYTES = 16 * 2 ** 20;

export const Register = record(
  {
    name: text('Such as `rax`.'),
    value: text('All its bits, as `0x…`; or why they are not known.'),
    natural: text('As the debugger would print it: a number, flags, a symbol.'),
    changed: flag('Whether it differs from the last stop at which registers were read.'),
  },
  { title: 'Register' },
);
export type Register = Shape<typeof Register>;

export const Instruction = record(
  {
    address: address('Where it is.'),
    text: text('In assembly language.'),
    bytes: optional(text('Its bytes in hexadecimal.')),
    function: optional(text('The function that holds it.')),
    offset: optional(integer('From the start of that function.')),
    file: optional(text('The source file that it came from.')),
    line: optional(integer('The line in that file.')),
    source: optional(text("That line's text, on the first of its instructions.")),
  },
  { title: 'Instruction' },
);
export type Instruction = Shape<typeof Instruction>;

export const machineMethods = {
  listRegisters: {
    verb: 'GET',
    path: '/registers',
    summary: 'Read the registers',
    query: request({ ...frameFields, all: optional(flag('Include floating-point and vector registers.')) }),
    response: items(Register),
    states: WHEN_STOPPED,
    capability: 'registers',
  },
  writeRegister: {
    verb: 'PUT',
    path: '/registers/{register}',
    summary: 'Write a register',
    params: request({ register: text('Its name.', { pattern: '^[A-Za-z_][A-Za-z0-9_]{0,31}$' }) }),
    body: request(
      { value: expression('A number in decimal or `0x…`, or any expression.'), ...frameFields },
      { examples: [{ value: '0xffffffffffffffff' }] },
    ),
    response: Register,
    states: WHEN_STOPPED,
    capability: 'registers',
  },
  readMemory: {
    verb: 'GET',
    path: '/memory',
    summary: 'Read memory',
    query: request({
      address: address('The first byte.'),
      length: integer('How many bytes.', { minimum: 1, maximum: MAX_MEMORY_BYTES }),
    }),
    response: record({
      address: address('The first byte.'),
      data: base64('The bytes, up to the first that cannot be read.'),
      unreadable: integer('How many of the bytes asked for are missing from the end.'),
    }),
    states: WHEN_STOPPED,
    capability: 'memory',
  },
  writeMemory: {
    verb: 'PUT',
    path: '/memory',
    summary: 'Write memory',
    body: request(
      { address: address('The first byte.'), data: base64('The bytes.') },
      { examples: [{ address: '0x7fffffffe000', data: 'KgAAAA==' }] },
    ),
    states: WHEN_STOPPED,
    capability: 'writeMemory',
  },
  disassemble: {
    verb: 'GET',
    path: '/disassembly',
    summary: 'Disassemble, with source lines',
    description: "With no `count`: the function around the address, or around the frame's program counter.",
    query: request({
      address: optional(address("Where to start; the frame's program counter by default.")),
      count: optional(integer('How many instructions from the address on.', { minimum: 1, maximum: 10_000 })),
      ...frameFields,
    }),
    response: record({
      items: array(Instruction),
      truncated: optional(flag('The function has over 10,000 instructions; these are the nearest.')),
    }),
    states: ['loaded', 'stopped', 'exited'],
    capability: 'disassembly',
    // An address would show any memory, and a count can run on into the program's data.
    viewer: (input: Record<string, unknown>): string | undefined =>
      (input.address ?? input.count) === undefined
        ? tooDeepForViewer(input.frame)
        : 'A viewer may disassemble only the function of a frame, with no address or count.',
  },
} as const;
