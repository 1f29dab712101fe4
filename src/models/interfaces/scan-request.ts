/** What searches and snapshots have in common: each covers a whole structure unless it is given budgets. */
import { array, choice, integer, optional, text } from '../schema.js';
import { WALK_STATUSES } from './walk-node.js';
import { walkFields } from './walk-request.js';

const { expression, expressions, scope, threadId, frame, raw, allowCalls, followPointers, maxDepth } =
  walkFields;

export const scanFields = {
  expression,
  expressions,
  scope,
  threadId,
  frame,
  raw,
  allowCalls,
  followPointers,
  maxDepth,
  maxChildren: optional(integer("Children per node; the server's limit by default.")),
  maxNodes: optional(integer("Nodes in all; the server's limit by default.", { minimum: 1 })),
  maxString: optional(integer("The length of a string; the server's limit by default.")),
  timeoutMs: optional(integer("Time in all; the server's limit by default.", { minimum: 1 })),
};

export const outcomeFields = {
  status: choice(WALK_STATUSES, 'How it ended, as for a walk.'),
  detail: optional(text('Why it is not complete.')),
};

export const rootWarnings = optional(array(text('An expression that could not be read, and why.')));

/** The most matches or changes that one answer lists. */
export const MAX_LISTED = 1_000_000;
