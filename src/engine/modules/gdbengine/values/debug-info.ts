/** Answers the reader's questions through the operations of python/varwalk/values. */
import type { DebugInfo, NamedPlace, Target } from '../../../values/debug-info.js';
import { Fault } from '../../../values/faults.js';
import { AgentError } from '../gdb/agent.js';

/** Runs an operation of the agent in the walk's frame. */
export type Ask = <T>(operation: string, args: object) => Promise<T>;

/** What the agent answers when asked for the roots of a walk. */
export interface Roots extends Target {
  /** The thread is not in the process that stopped. */
  readonly otherProcess?: boolean;
  /** Further roots follow these. */
  readonly more?: boolean;
  readonly roots: (NamedPlace & { key: string; flags?: number; refusal?: string })[];
}

/** For `catch`: an operation that raised costs one node, while a lost GDB fails the walk. */
export function asFault(error: unknown): never {
  throw error instanceof AgentError ? new Fault(error.message) : error;
}

/** `deadline` is the walk's, by `performance.now()`. */
export function gdbDebugInfo(agent: Ask, deadline: number): DebugInfo {
  const ask = <T>(operation: string, args: object): Promise<T> => agent<T>(operation, args).catch(asFault);
  return {
    describe: (layout) => ask('send_layout', { layout }),
    staticMember: (layout, index) => ask('static_place', { layout, index }),
    virtualBaseOffset: (where, index) => ask('virtual_base_offset', { where, index }),
    dynamicType: (where) => ask('dynamic_type', { where }),
    concreteType: (where) => ask('concrete_type', { where }),
    staticRanges: () => ask('static_ranges', {}),
    symbolAt: (address) => ask('symbol_at', { address }),
    threadWith: (tid) => ask('thread_with', { tid }),
    resolve: (where) => ask('resolved_place', { where }),
    activeVariant: (where) => ask('active_variant', { where }),
    format: (where) => ask('formatted', { where }),
    print: (values) =>
      ask('print_values', { values, seconds: Math.max(0, deadline - performance.now()) / 1000 }),
    printedChildren: (handle, first) => ask('printed_children', { handle, first }),
  };
}
