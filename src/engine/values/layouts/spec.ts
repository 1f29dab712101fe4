/** How a debugger describes a type to the reader. Offsets are in bytes from the value's start. */

export interface FieldSpec {
  readonly name: string;
  readonly flags?: number;
  /** Absent for a static member. */
  readonly layout?: number;
  readonly offset?: number;
  /** For a bitfield: the bits before it in its first byte, and its width. */
  readonly bits?: readonly [skip: number, width: number];
  /** For a static member or a virtual base, which GDB must find: its position among the type's fields. */
  readonly index?: number;
}

/** The elements of a container that keeps each in a node or bucket, at `valueAt`. A map has `entry`. */
export interface Elements {
  readonly valueAt: number;
  readonly element?: number;
  readonly entry?: { readonly size: number; readonly fields: readonly FieldSpec[] };
}

/** Of a weak pointer: the word that points at the counts, and the place and size of the strong one among them. */
export type Owners = Readonly<Record<'block' | 'count' | 'size', number>>;

/** What a value's note tells, with the offsets of the words that it is made from. */
export type NoteSpec =
  | { readonly of: 'text' }
  /** The weak count follows the strong one. */
  | ({ readonly of: 'counts' } & Readonly<Record<'block' | 'strong' | 'size', number>>)
  | { readonly of: 'mutex'; readonly lock: number; readonly owner: number }
  /** Rust's locks, which do not record their owner. A `shared` one counts readers. */
  | { readonly of: 'futex'; readonly state: number; readonly shared: boolean };

type DequeEnd = Readonly<Record<'cur' | 'first' | 'last' | 'node', number>>;

/** How the bytes of a type are read. Unless noted, a number in a container's form is the offset of a word. */
export interface Forms {
  integer: { signed: boolean; little: boolean; boolean?: true; names?: [name: string, value: string][] };
  float: { format: 'half' | 'bfloat' | 'single' | 'double' | 'x87' | 'quad'; little: boolean };
  /** GDB gives the text of each value. */
  formatted: object;
  function: object;
  opaque: { reason: string };
  record: { kind: 'struct' | 'union' | 'entry'; fields: readonly FieldSpec[]; polymorphic?: boolean };
  /** `length` is the count itself, and `low` the first index unless that is 0. */
  array: { element: number; length: number; low?: number };
  /** The debugger works out the layout of each value. */
  variableLength: object;
  /** Shows as the member at its start. */
  wrapper: { inner: number };
  /** The tag picks a case; a tag of all ones, or a null case, means empty. */
  choice: { tag: number; tagSize: number; cases: (FieldSpec | null)[] };
  /** A Rust enum with data. If `resolved`, the type is that of one value and lists only its variant. */
  variants: {
    tag: number;
    tagSize: number;
    resolved: boolean;
    variants: (FieldSpec & { empty: boolean; holdsTag: boolean })[];
  };
  /** The target lies `skip` bytes past where the word points. A weak pointer has `owners`. */
  pointer: {
    at: number;
    target?: number;
    skip?: number;
    owners?: Owners;
    /** Set for the language's own pointers, which may have a symbol or text as their note. */
    raw?: 'bytes' | 'other';
  };
  /**
   * Rust's pointer with a `length` or a `vtable`. Its `target` ends in a slice or a trait object, `depth` structs
   * down, each time in the last field. The layout of that field is that of the slice's elements.
   */
  fatPointer: Record<'data' | 'skip' | 'target' | 'depth', number> & {
    length?: number;
    vtable?: number;
    owners?: Owners;
  };
  reference: { target: number };
  cString: { unit: number };
  /** `length` is the count itself; a flexible member has none. */
  characters: { unit: number; length?: number };
  text: {
    unit: number;
    data: number;
    length: number;
    skip?: number;
    capacity?: number;
    /** The length counts a NUL at the end. */
    terminated?: boolean;
    local?: { offset: number; capacity: number };
  };
  span: {
    element: number;
    data: number;
    skip?: number;
    end?: number;
    length?: number;
    fixedLength?: number;
    capacityEnd?: number;
    capacity?: number;
  };
  ring: { element: number; data: number; capacity: number; first: number; end?: number; length?: number };
  deque: { element: number; start: DequeEnd; finish: DequeEnd };
  bitVector: {
    element: number;
    wordSize: number;
    data: number;
    end: number;
    endBit: number;
    capacityEnd: number;
  };
  /** `length` is the count itself. */
  bitset: { element: number; wordSize: number; length: number };
  /** A node has its link to the next at `next`, or at its start. A `ring` links back too, and ends at the word `first`. */
  list: Elements & { first: number; next?: number; length?: number; ring?: true };
  /** `parent`, `left` and `right` are offsets in a node. */
  tree: Elements & Record<'header' | 'length' | 'parent' | 'left' | 'right', number>;
  /** Rust's B-tree. `capacity` is the count itself; from `parent` on, the offsets are in a node. A set has no `values`. */
  bTree: Record<
    'root' | 'height' | 'length' | 'capacity' | 'parent' | 'index' | 'count' | 'edges',
    number
  > & {
    keys: FieldSpec;
    values?: FieldSpec;
  };
  swissTable: Elements & Record<'stride' | 'control' | 'mask' | 'length', number>;
}

export type Form = { [K in keyof Forms]: { readonly form: K } & Readonly<Forms[K]> }[keyof Forms];

export type LayoutSpec = Form & {
  readonly id: number;
  readonly name: string;
  readonly size: number;
  /** The same for types that differ only by typedefs and qualifiers. */
  readonly identity: string;
  readonly note?: NoteSpec;
  /** A pretty printer may want its values. */
  readonly printed?: true;
  /** That printer is one of the user's, which come before the built-in views. */
  readonly printedByUser?: true;
  /** The other names by which a view may match it: the typedefs that lead to it, and its base classes. */
  readonly aliases?: readonly string[];
  readonly ancestors?: readonly string[];
};
