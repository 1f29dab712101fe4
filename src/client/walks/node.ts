import type { PackedNumbers } from '../../models/interfaces/value-source.js';
import type { JsonNode, NodeKind } from '../../models/interfaces/walk-node.js';
import { PACKED_ARRAYS as ARRAYS_BY_ELEMENT } from '../../models/walk/packed-arrays.js';

/** By Variant type: `x` and `t` are bigints, `(sx)` is a pair, `()` is null, `ay`, `ai`, … are typed arrays. */
export type NodeValue =
  | boolean
  | number
  | bigint
  | string
  | null
  | readonly [name: string, number: bigint]
  | readonly boolean[]
  | PackedNumbers;

/** A visited node, the same whichever way it travelled. */
export interface WalkNode {
  readonly id: number;
  /** 0 for a root. */
  readonly parent: number;
  /** 0 for none. */
  readonly address: bigint;
  /** Bits from `NodeFlag`. */
  readonly flags: number;
  readonly kind: NodeKind;
  readonly name: string;
  readonly type: string;
  readonly value: NodeValue;
  /** The Variant type of the value. */
  readonly valueType: string;
  /** One line for people. Only on some nodes, and only if the walk asks for `notes`. */
  readonly note?: string;
}

export const PACKED_ARRAYS: Readonly<Record<string, new (buffer: ArrayBuffer) => PackedNumbers>> =
  Object.fromEntries(Object.entries(ARRAYS_BY_ELEMENT).map(([element, array]) => [`a${element}`, array]));

/** Reads a node as `POST S/variables` or a JSON socket gives it. */
export function nodeFromJson(node: JsonNode): WalkNode {
  const { id, parent, flags, kind, name, type, valueType } = node;
  const value = valueFromJson(valueType, node.value);
  const read = { id, parent, address: BigInt(node.address), flags, kind, name, type, value, valueType };
  return node.note === undefined ? read : { ...read, note: node.note };
}

function valueFromJson(type: string, value: unknown): NodeValue {
  const items = value as string[];
  switch (type) {
    case 'x':
    case 't':
      return BigInt(value as string);
    case 'd':
      return Number(value);
    case '()':
      return null;
    case '(sx)':
      return [items[0] as string, BigInt(items[1] as string)];
    case 'ax':
      return BigInt64Array.from(items, BigInt);
    case 'at':
      return BigUint64Array.from(items, BigInt);
    default: {
      const Packed = PACKED_ARRAYS[type] as typeof Float64Array | undefined;
      return Packed ? Packed.from(items, Number) : (value as NodeValue);
    }
  }
}
