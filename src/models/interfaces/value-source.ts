/**
 * How walkers get values from an engine. The walker owns order, budgets, aliases, the changed flag and
 * batching; a source only describes one value at a time and hands out its children.
 */
import { defineInterface, localMembers } from '../interface.js';
import type { NodeKind } from './walk-node.js';

/** An integer of up to 64 bits. A number is quicker, and may be used wherever it is exact. */
export type Word = number | bigint;

export type PackedNumbers =
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float64Array;

/**
 * A node's value, by its Variant type:
 *
 * | `valueType` | `value` |
 * |---|---|
 * | `()` | undefined |
 * | `b` | boolean |
 * | `y n q i u d` | number |
 * | `x t` | `Word` |
 * | `s` | string. A NUL or a lone surrogate in it is sent as U+FFFD |
 * | `(sx)` | name and `Word` |
 * | `ay an aq ai au ax at ad` | the typed array |
 */
export type Datum = undefined | boolean | Word | string | readonly [string, Word] | PackedNumbers;
export type NumberType = 'y' | 'n' | 'q' | 'i' | 'u' | 'x' | 't' | 'd';
export type DatumType = '()' | 'b' | 's' | '(sx)' | NumberType | `a${NumberType}`;

/** A result that is at hand is returned as it is: the walker awaits only real (native) promises. */
export type Soon<T> = T | Promise<T>;

/** The `childCount` of a value whose children must be fetched to be counted. */
export const UNCOUNTED = -1;

/** What a node shows of a value. */
export interface Description {
  /** Any kind but `alias`, with the value that docs/walks.md gives it. Bare text is a `scalar` of type `s`. */
  readonly kind: NodeKind;
  /** The number n stands for `[n]`. */
  readonly name: string | number;
  readonly type: string;
  readonly valueType: DatumType;
  readonly value: Datum;
  /** 0 for none. */
  readonly address: Word;
  /** The bytes that the value itself takes, without what it points to; 0 if not known. */
  readonly size: number;
  /** `NodeFlag`s but `changed`. Set `truncated` only where the source itself cut text or children. */
  readonly flags: number;
  /** One line for people, such as a pointer's symbol. Only where the view's options ask for `notes`. */
  readonly note?: string | undefined;
  /** For a string of megabytes: the same text in short pieces, which spares the time of joining them. */
  readonly pieces?: readonly string[];
}

/** One value of the stopped program. What cannot be read is a value too, of kind `error` or `unavailable`. */
export interface Value extends Description {
  /** How many children there are, or `UNCOUNTED`. A pointer that can be followed has one. */
  readonly childCount: number;
  /**
   * A positive 31-bit number for the value's type. Two values with the same identity and the same nonzero
   * address are one object, and the second becomes an alias. With 0 a value is never aliased, so only
   * budgets end a cycle through it.
   */
  readonly identity: number;
  /** True if a cycle can close here without a `pointer` node: a referent, a static member, a container. */
  readonly indirect: boolean;
  /**
   * The child at a position below `childCount`, or undefined if the children end early. Positions come in
   * rising order, one call at a time, and the first may be any: fetch a page and keep it. Rejecting fails the
   * whole walk, so do that only when the engine is lost.
   */
  child(position: number): Soon<Value | undefined>;
  /** The type's name without typedefs and qualifiers. */
  readonly bareType?: string;
  /** The name and type of a child that can have no children, if that is known without reading it. */
  leafAt?(position: number): { name: string; type: string } | undefined;
  /**
   * Set if its children follow from its address alone, and then the same object for all values of its type. With
   * `movedTo`, it lets a walker keep only the address of each of a million ancestors.
   */
  readonly shape?: object | undefined;
  /** A value with the same `shape` at another address, which is good only for its children. */
  movedTo?(address: number): Value;
  /** Required with `UNCOUNTED`. Called at most once, before `child`, and only if the walk descends here. */
  countChildren?(): Soon<number>;
  /**
   * For `pack`: this array with these elements as its value and no children, flagged `truncated` if it holds
   * fewer than `count`. Undefined if the elements are not numbers.
   */
  packed?(first: number, count: number): Soon<Value | undefined>;
}

export interface Root {
  /** A function is called once, if the walk gets to this root. */
  readonly value: Value | (() => Soon<Value>);
  /** The same text for the same variable at the next stop. The changed flag compares by it. */
  readonly key: string;
  /** With `firstRoots`, on the last root at hand: gives the next ones. */
  readonly rest?: () => Promise<Root[]>;
}

export interface ViewOptions {
  /** The stopped thread if undefined. */
  readonly threadId: number | undefined;
  readonly frame: number;
  readonly raw: boolean;
  readonly allowCalls: boolean;
  /** Whether values are to have their `note`. */
  readonly notes?: boolean;
  /** Cut strings to this many code units. */
  readonly maxString: number;
  /** No child at this position or beyond will be asked for. */
  readonly childLimit: number;
  /** When the walk's time is up, by `performance.now()`. The walker stops waiting then. */
  readonly deadline: number;
  /** Lets `scope` answer once it has this many roots, and leave the others to `Root.rest`. */
  readonly firstRoots?: number;
  /** True if `assign` will be called. */
  readonly writable: boolean;
}

/** Which stop a view belongs to, for the changed flag. */
export interface StopNumber {
  /** Differs between processes. */
  readonly run: number;
  /** Rises from one stop to the next. */
  readonly stop: number;
}

/** `unfit`: the condition makes no sense for the value's type. `failed`: it has no result for this value. */
export type Verdict = boolean | { readonly unfit: string } | { readonly failed: string };
export type Predicate = (value: Value) => Soon<Verdict>;

/**
 * One walk's look at one frame. The walker calls `evaluate` or `scope` once; either rejects with
 * `thread_not_found` or `frame_not_found` if the options name none.
 */
export interface ValueView {
  /** Aborts before the program moves again, and when the engine fails. The walk then ends `cancelled`. */
  readonly signal: AbortSignal;
  /** Undefined where values are neither compared nor remembered, as at a capture point. */
  readonly stop: StopNumber | undefined;
  /** One root for each expression, named by it. One that cannot be evaluated has `refusal` set. */
  evaluate(expressions: readonly string[]): Promise<(Root & { readonly refusal?: string })[]>;
  scope(scope: 'locals' | 'globals'): Promise<Root[]>;
  /**
   * Assigns to the last of `trail`, which runs from a root of this view down through its children. Rejects
   * with `bad_value`. The walker reads the result through a new view.
   */
  assign(trail: readonly Value[], expression: string): Promise<void>;
  /**
   * Optional: compiles a condition over the members of a value of this view, such as `price < 0 && owner == "kim"`.
   * `value` is the value itself. Throws `bad_expression` for bad syntax.
   */
  condition?(text: string): Predicate;
  /** Called once, last. Promises that are still pending may settle in any way. */
  close(): void;
}

export interface ValueSourceMembers {
  /** Throws `wrong_state` unless the program stands still. */
  openView(options: ViewOptions): ValueView;
  /**
   * Optional: a source that runs the same code over made-up data, with no program. The walker walks its
   * `locals` once in the server's life, so that the first real walk does not wait for the JIT compiler.
   */
  rehearsal?(): ValueSourceMembers;
}

export const IValueSource = defineInterface({
  name: 'IValueSource',
  summary: "Gives walkers the stopped program's values. Only other dynmods call it.",
  methods: {},
  signals: {},
  local: localMembers<ValueSourceMembers>(),
});
