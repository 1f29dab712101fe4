/** What expressions need to know of a program's types and names, beyond the layouts by which values are shown. */

export interface MemberSpec {
  /** Empty for an unnamed struct or union. */
  readonly name: string;
  readonly type: number;
  /** Absent for a virtual base, which has `index`: its position among the type's fields. */
  readonly offset?: number;
  readonly index?: number;
  readonly base?: true;
  /** For a bitfield: the bits before it in its first byte, and its width. */
  readonly bits?: readonly [skip: number, width: number];
}

/** A type as the program declares it. Its `id` is also that of its layout. */
export interface TypeSpec {
  readonly id: number;
  readonly kind: 'integer' | 'float' | 'pointer' | 'reference' | 'array' | 'record' | 'void' | 'other';
  /** Without typedefs and qualifiers. */
  readonly name: string;
  /** The typedefs that lead to it, outermost first. */
  readonly aliases?: readonly string[];
  readonly size: number;
  readonly alignment?: number;
  readonly signed?: boolean;
  readonly little?: boolean;
  readonly boolean?: boolean;
  readonly enumeration?: boolean;
  /** For an enum that is stored unsigned, and that C++ still computes with as an int. */
  readonly promotesToInt?: boolean;
  /** Text is made of it. */
  readonly character?: boolean;
  /** What a pointer or reference leads to, or an array's element. */
  readonly target?: number;
  readonly length?: number;
  /** A record's bases and members, without the static ones. */
  readonly members?: readonly MemberSpec[];
}

/** A variable, static member or enumerator. Numbers are decimal text. */
export type NamedValue = { readonly type: number } & (
  | { readonly address: string }
  | { readonly constant: string }
);

/** The answer to each question. Null means that the program has no such thing. */
export interface TypeQuestions {
  /** That type, and others that it is made of. */
  describe: [{ type: number }, TypeSpec[]];
  /** Names are looked for in the class `scope` and its bases, then in the scopes around it. */
  findType: [{ name: string; scope?: number | undefined }, number | null];
  findValue: [{ name: string; scope?: number | undefined }, NamedValue | null];
  /** A type such as `unsigned long`, which exists whether or not the program uses it. */
  basicType: [{ name: string }, number];
  /** A pointer to the type, or with `length` an array of it. */
  deriveType: [{ type: number; length?: number | undefined }, number];
  templateArgument: [{ type: number; index: number }, { type: number } | NamedValue | null];
}

/** Asks the debugger. A question that has no answer rejects with a `Fault`. */
export type TypeInfo = <K extends keyof TypeQuestions>(
  question: K,
  about: TypeQuestions[K][0],
) => Promise<TypeQuestions[K][1]>;
