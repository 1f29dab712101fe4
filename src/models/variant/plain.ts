/** Maps a type string to the TypeScript type of its plain values. `Box` is what stands for `v`. */

/** What a maybe holds when that is another maybe, where a bare `null` would be ambiguous. */
export interface Just<Value> {
  readonly just: Value;
}

export type BasicValue = boolean | number | bigint | string;

/** Reading gives one shape for each type; building also takes a few looser ones. */
type Direction = 'read' | 'build';

interface Leaves<Box, Way extends Direction> {
  b: boolean;
  y: number;
  n: number;
  q: number;
  i: number;
  u: number;
  h: number;
  d: number;
  x: Way extends 'read' ? bigint : bigint | number;
  t: Way extends 'read' ? bigint : bigint | number;
  s: string;
  o: string;
  g: string;
  v: Box;
  r: unknown[];
  '?': BasicValue;
  '*': unknown;
}

type Dictionary<Entry, Way extends Direction> = Entry extends readonly [infer Key, infer Value]
  ? Way extends 'read'
    ? Map<Key, Value>
    :
        | ReadonlyMap<Key, Value>
        | readonly Entry[]
        | (Key extends string ? Readonly<Record<string, Value>> : never)
  : never;

type ArrayOf<Text extends string, Item, Way extends Direction> = Text extends `{${string}`
  ? Dictionary<Item, Way>
  : Text extends `${'*' | '?'}${string}`
    ? unknown
    : Way extends 'build'
      ? readonly Item[] | (ArrayBufferView & ArrayLike<Item>)
      : Text extends `y${string}`
        ? Uint8Array
        : Item[];

type Members<
  Text,
  Box,
  Way extends Direction,
  Done extends unknown[],
> = Text extends `${')' | '}'}${infer Rest}`
  ? [Way extends 'read' ? Done : Readonly<Done>, Rest]
  : First<Text, Box, Way> extends [infer Member, infer Rest]
    ? Members<Rest, Box, Way, [...Done, Member]>
    : undefined;

/** `[the value type of the first type in Text, the rest of Text]`, or undefined if there is none. */
type First<Text, Box, Way extends Direction> = Text extends `${infer Code}${infer Tail}`
  ? Code extends keyof Leaves<Box, Way>
    ? [Leaves<Box, Way>[Code], Tail]
    : Code extends '(' | '{'
      ? Members<Tail, Box, Way, []>
      : First<Tail, Box, Way> extends [infer Item, infer Rest]
        ? Code extends 'a'
          ? [ArrayOf<Tail, Item, Way>, Rest]
          : Code extends 'm'
            ? [(Tail extends `m${string}` ? Just<Item> : Item) | null, Rest]
            : undefined
        : undefined
  : undefined;

/** `unknown` for a type string that is not a literal, `never` for a literal that is not a type. */
export type Plain<Text extends string, Box, Way extends Direction> = Text extends unknown
  ? Record<never, never> extends Record<Text, true>
    ? unknown
    : First<Text, Box, Way> extends [infer Value, '']
      ? Value
      : never
  : never;
