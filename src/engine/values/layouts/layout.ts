import type { DatumType, Soon } from '../../../models/interfaces/value-source.js';
import type { NodeKind } from '../../../models/interfaces/walk-node.js';
import type { Item } from '../item.js';
import type { Form, Forms, LayoutSpec } from './spec.js';

/**
 * Fills in an item, or returns the one that stands for it. It may throw a `Fault`, or a `Wait` after which
 * it is called again with the same item.
 */
export type Decoder = (item: Item) => Soon<Item>;

/** Makes the decoder of one type, when its first value is met. */
export type Compiler<K extends keyof Forms> = (
  form: Readonly<Forms[K]>,
  layout: Layout,
  table: LayoutTable,
) => Decoder;

/** How the values of one type are decoded. */
export class Layout {
  readonly id: number;
  readonly name: string;
  readonly size: number;
  /** Copied from the spec, whose many shapes would slow the decoders down. */
  readonly polymorphic: boolean;
  /** A printer is the first to be tried on its values. */
  printed: boolean;
  /** What its items start as, so that the commonest decoders only have to set the value. */
  kind: NodeKind = 'struct';
  valueType: DatumType = '()';
  /** How many bytes must be readable before decoding. For an aggregate, one: its parts look after theirs. */
  needed: number;
  /** Whether a value that is partly optimised out is lost altogether. */
  atomic = false;
  /** Whether its values never have children. */
  childless = false;
  /** For a bitfield: the bits before it in its first byte, and its width. */
  bits: readonly [skip: number, width: number] | undefined = undefined;
  decode: Decoder = (item) => item;

  constructor(
    readonly spec: LayoutSpec,
    readonly identity: number,
  ) {
    this.id = spec.id;
    this.name = spec.name;
    this.size = spec.size;
    this.printed = spec.printed === true;
    this.polymorphic = spec.form === 'record' && spec.polymorphic === true;
    this.needed = Math.min(spec.size, 1);
  }

  /** Declares that its values are decoded from all their bytes at once. */
  leaf(kind: NodeKind, valueType: DatumType): void {
    this.kind = kind;
    this.valueType = valueType;
    this.needed = this.size;
    this.atomic = true;
  }
}

/** The layouts of one program. */
export interface LayoutTable {
  /** For what has no type, such as a printer's text. */
  readonly untyped: Layout;
  has(id: number): boolean;
  /** One that the debugger sent along with whatever refers to it. */
  get(id: number): Layout;
  /** The same type as Natvis's `view(name)` shows it. */
  inView(layout: Layout, name: string): Layout;
  /** A layout for something that is no type in the program, such as a map's entry. */
  invent(form: Form, size: number): Layout;
}
