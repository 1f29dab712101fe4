import Type from 'typebox';
import { address, choice, integer, optional, record, type Shape, text } from '../schema.js';

/** The Variant type of one node: id, parent, address, flags, kind, name, type, value. */
export const NODE_TYPE = '(uutqsssv)';
/** The Variant type of a batch's notes: the walk, then node ids and texts. */
export const NOTES_TYPE = '(sa(us))';

export const NodeFlag = {
  truncated: 1,
  shadowed: 2,
  changed: 4,
  base: 8,
  argument: 16,
  static: 32,
} as const;

export const NODE_KINDS = [
  'scalar',
  'enum',
  'string',
  'struct',
  'union',
  'array',
  'map',
  'entry',
  'pointer',
  'alias',
  'unavailable',
  'error',
] as const;
export type NodeKind = (typeof NODE_KINDS)[number];

export const WALK_STATUSES = ['complete', 'truncated', 'cancelled', 'failed'] as const;
export type WalkStatus = (typeof WALK_STATUSES)[number];

/** A node as JSON. */
export const JsonNode = record(
  {
    id: integer('Ids start at 1 in each walk.'),
    parent: integer("The parent's id; 0 for a root."),
    address: address('Where the value lies; 0x0 for none.'),
    flags: integer('1 truncated, 2 shadowed, 4 changed, 8 base class, 16 argument, 32 static.'),
    kind: choice(NODE_KINDS, 'What the value is.'),
    name: text('The variable, field or position.'),
    type: text("The type's name in the program's language."),
    value: Type.Unknown({
      description:
        'By `valueType`: `x` and `t` are decimal strings (a pointer is `0x…`); `d` is a number, or ' +
        '"NaN", "Infinity" or "-Infinity"; arrays (`ay` too) and tuples are arrays, so `()` is `[]`.',
    }),
    valueType: text('The Variant type of the value.'),
    note: optional(text('One line for people. Only on some nodes, and only if the walk asks for `notes`.')),
  },
  { title: 'Node' },
);
export type JsonNode = Shape<typeof JsonNode>;
