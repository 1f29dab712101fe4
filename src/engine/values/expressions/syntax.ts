/** The syntax tree of a C or C++ expression. */

/** The expression is wrong, or does not fit the types that it is compiled for. */
export class ExpressionError extends Error {}

/** The text of a name keeps its scopes and template arguments: `a::b<int, $T1>::c`. */
export type TypeSpecifier =
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'decltype'; readonly operand: Expression }
  /** `__argument(T, n)` and `__base(T, n)`: a template argument or a base class, from 0. */
  | { readonly kind: 'argument' | 'base'; readonly of: TypeName; readonly index: Expression }
  | { readonly kind: 'nested'; readonly of: TypeSpecifier; readonly name: string };

export interface TypeName {
  readonly specifier: TypeSpecifier;
  /** Applied in order: a pointer to it, a reference to it, or an array of that length. */
  readonly derivations: readonly ('*' | '&' | Expression)[];
}

export type Syntax =
  | { readonly kind: 'number'; readonly text: string }
  | { readonly kind: 'character'; readonly code: number; readonly wide: boolean }
  /** `bytes` is the text in UTF-8, one character for each byte. */
  | { readonly kind: 'string'; readonly bytes: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly test: Expression;
      readonly yes: Expression;
      readonly no: Expression;
    }
  /** `operator` is what stands before the `=`. `x++` is `x += 1` that gives the `earlier` value. */
  | {
      readonly kind: 'assignment';
      readonly operator: string;
      readonly target: Expression;
      readonly value: Expression;
      readonly earlier?: boolean;
    }
  | { readonly kind: 'member'; readonly object: Expression; readonly name: string; readonly arrow: boolean }
  | { readonly kind: 'index'; readonly object: Expression; readonly index: Expression }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | {
      readonly kind: 'cast';
      readonly type: TypeName;
      readonly operand: Expression;
      readonly reinterpret: boolean;
    }
  | { readonly kind: 'sizeof' | 'alignof'; readonly type: TypeName }
  | { readonly kind: 'offsetof'; readonly type: TypeName; readonly path: readonly string[] };

/** `start` and `end` are offsets in the text. */
export type Expression = Syntax & { readonly start: number; readonly end: number };

export type ExpressionOf<K extends Syntax['kind']> = Expression & { readonly kind: K };

/** A class that is fully described, and is the whole of any object of its type, has no such member. */
export class MissingMember extends ExpressionError {}

/** The debug information has no such type or value, perhaps only because the compiler left it out. */
export class MissingName extends ExpressionError {
  constructor(
    message: string,
    readonly missing: string,
  ) {
    super(message);
  }
}

/** What is missing is a type, or a name inside one, so it is surely no data member. */
export class MissingType extends MissingName {}

/** The expressions directly inside another, in the order of the text. A function's name is not one of them. */
export function operandsOf(node: Expression): Expression[] {
  switch (node.kind) {
    case 'unary':
    case 'cast':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.test, node.yes, node.no];
    case 'assignment':
      // The 1 of `x++` is not in the text.
      return node.earlier === undefined ? [node.target, node.value] : [node.target];
    case 'member':
      return [node.object];
    case 'index':
      return [node.object, node.index];
    case 'call':
      return [
        ...(node.callee.kind === 'name'
          ? []
          : node.callee.kind === 'member'
            ? [node.callee.object]
            : [node.callee]),
        ...node.args,
      ];
    case 'sizeof':
    case 'alignof':
      return node.type.specifier.kind === 'decltype' ? [node.type.specifier.operand] : [];
    default:
      return [];
  }
}
