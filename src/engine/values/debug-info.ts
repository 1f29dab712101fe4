/** The questions that the reader cannot answer from layouts and bytes. Addresses are decimal text. */

/** Where a value is, or what stands for it. `handle` names a value that the debugger holds. */
export type Place =
  | { layout: number; address: string; mayBeDerived?: true; isOtherCopy?: true; handle?: number }
  | { layout: number; bytes: string; holes: [start: number, end: number][]; handle: number }
  | Shaped
  /** `cut` is set if the text says that its maker has cut it. */
  | { text: string; type?: string; isString?: boolean; cut?: boolean }
  | { characters: string; length: number; unit: number }
  | { type: string; error: string }
  | { type: string; unavailable: string };

/** One level of an array. `stride` is in bytes, and may be negative. */
export interface Dimension {
  readonly type: string;
  readonly low: number;
  readonly length: number;
  readonly stride: number;
}

/**
 * A value whose type does not say where its parts are, such as a Fortran array or a record that holds one. An
 * array's address is that of its first element, and its outermost dimension comes first.
 */
export type Shaped =
  | { type: string; address: string; members: NamedPlace[] }
  | { address: string; element: number; dimensions: Dimension[] };

export type NamedPlace = Place & { name: string };

/** How the reader names a value to the debugger. `bit` picks a part of the held value. */
export type Locator = { layout: number } & ({ address: string } | { handle: number; bit?: number });

export interface Target {
  readonly pointerSize: number;
  readonly little: boolean;
}

/** A printer's children. A map's keys and values count as one each. */
export interface Listing {
  readonly kind: 'struct' | 'array' | 'map';
  readonly count: number;
  /** How many can be fetched. */
  readonly kept: number;
  /** False if there are more than `count`, or may be. */
  readonly ended: boolean;
  readonly failure?: string | null;
  /** With notes: what the printer says of the whole. */
  readonly note?: string | null;
  readonly page: NamedPlace[];
  /** The handle for further pages. */
  readonly rest?: number | null;
}

/** Null if no printer takes the value. `failed` says why its printer gave nothing, and what to do about it. */
export type Printout = Listing | Place | { readonly failed: string } | null;

/** The class of a whole object, and its start as seen from the part in hand. Null if they are the same. */
export type WholeObject = { layout: number; shift: number } | null;

/**
 * What a debugger knows of the program, in the frame of one walk. By the time an answer settles, the layouts
 * that it names are in the reader's table. A question that has no answer rejects with a `Fault`.
 */
export interface DebugInfo {
  /** Puts a layout that others only name, such as a pointer's target, into the table. */
  describe(layout: number): Promise<unknown>;
  /** `index` is the member's position among the type's fields. */
  staticMember(layout: number, index: number): Promise<Place>;
  virtualBaseOffset(where: Locator, index: number): Promise<number>;
  dynamicType(where: Locator): Promise<WholeObject>;
  /** The layout of the Rust trait object that this pointer leads to; null if its vtable is not described. */
  concreteType(pointer: Locator): Promise<number | null>;
  /** The addresses that may have a symbol, in rising order. */
  staticRanges(): Promise<[start: number, end: number][]>;
  symbolAt(address: string): Promise<string | null>;
  /** The id of the thread that has this id in the kernel. */
  threadWith(tid: number): Promise<number | null>;
  /** For a value whose type depends on the frame or on its own content, such as a variable-length array. */
  resolve(where: Locator): Promise<Place>;
  /** The name of the variant that a Rust enum holds; null if its tag names none. */
  activeVariant(where: Locator): Promise<string | null>;
  /** The debugger's own text for a value. */
  format(where: Locator): Promise<Place>;
  /** Runs pretty printers on the first value, and on as many of the others as are quickly done. */
  print(values: readonly Locator[]): Promise<Printout[]>;
  /** A further page of a `Listing`'s children. */
  printedChildren(handle: number, first: number): Promise<NamedPlace[]>;
}
