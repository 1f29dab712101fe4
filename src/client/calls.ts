/** Makes functions, and their types, out of an interface's definition. */
import type { Input, InterfaceDefinition, Output } from '../models/interface.js';
import type { CallOptions, Transport } from './transport.js';

type Without<T, Bound extends string> = unknown extends T
  ? Record<string, never>
  : T extends unknown
    ? Omit<T, Bound>
    : never;

type Caller<In, Out> =
  Record<never, never> extends In
    ? (input?: In, options?: CallOptions) => Promise<Out>
    : (input: In, options?: CallOptions) => Promise<Out>;

/** One function for each method. It takes path parameters, query and body as one object. */
export type Calls<Methods, Bound extends string = never> = {
  readonly [Name in keyof Methods]: Caller<Without<Input<Methods[Name]>, Bound>, Output<Methods[Name]>>;
};

/** `bound` holds the path parameters that callers need not give. */
export function bindCalls<Methods extends InterfaceDefinition['methods'], Bound extends string = never>(
  transport: Pick<Transport, 'call'>,
  methods: Methods,
  prefix = '',
  bound?: Record<Bound, string>,
): Calls<Methods, Bound> {
  const calls = Object.entries(methods).map(([name, method]) => [
    name,
    (input?: object, options?: CallOptions) =>
      transport.call(method, prefix, { ...input, ...bound }, { signal: options?.signal }),
  ]);
  return Object.fromEntries(calls);
}
