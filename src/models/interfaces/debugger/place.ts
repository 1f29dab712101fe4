/** Request fields and state lists that several groups of methods share. */
import { address, integer, optional, systemText } from '../../schema.js';

export const frameFields = {
  threadId: optional(integer('The thread; the stopped thread by default.')),
  frame: optional(integer('The frame; 0, the innermost, by default.')),
};

/** A place in the code: `function`, `file` with `line`, or `address`. */
export const locationFields = {
  function: optional(systemText("A function's name.")),
  file: optional(systemText('A source file: its full path, or enough of the end of it.')),
  line: optional(integer('A line in `file`.', { minimum: 1 })),
  address: optional(address('An instruction.')),
};

export function pageFields(
  defaultLimit: number,
  maxLimit: number,
): Record<'offset' | 'limit', ReturnType<typeof optional<ReturnType<typeof integer>>>> {
  return {
    offset: optional(integer('How many to skip.')),
    limit: optional(
      integer(`How many to list; ${defaultLimit} by default.`, { minimum: 1, maximum: maxLimit }),
    ),
  };
}

export const WHEN_STOPPED = ['stopped'] as const;
export const WITH_PROCESS = ['running', 'stopped'] as const;
export const WITH_TARGET = ['loaded', 'running', 'stopped', 'exited'] as const;
export const UNLESS_FAILED = ['idle', ...WITH_TARGET] as const;
