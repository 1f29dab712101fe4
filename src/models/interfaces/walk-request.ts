import { array, choice, expression, flag, integer, optional, request, type Shape, text } from '../schema.js';

/** Where a walk or an assignment starts. Exactly one of the first three fields is required. */
export const rootFields = {
  expression: optional(expression('One root.')),
  expressions: optional(array(expression('A root.'), { description: 'A list of roots.', maxItems: 1000 })),
  scope: optional(choice(['locals', 'globals'], 'Every variable of a scope; `locals` includes arguments.')),
  threadId: optional(integer('The thread to evaluate in; the stopped thread by default.')),
  frame: optional(integer('The frame to evaluate in; 0, the innermost, by default.')),
  path: optional(
    array(integer('A child position.'), {
      description:
        'Child positions from the root down to the starting node. In a list the first picks the root.',
      maxItems: 10_000_000,
    }),
  ),
  raw: optional(flag('Show the true fields, with no pretty printers.')),
  allowCalls: optional(flag('Let expressions and printers call functions in the program, or assign.')),
};

/** What to walk and how far. */
export const walkFields = {
  ...rootFields,
  offset: optional(integer('How many children of the starting node to skip.')),
  maxChildren: optional(integer('Children per node; 1000 by default.')),
  maxDepth: optional(
    integer('Levels, counting the starting node as 1; -1, no limit, by default.', { minimum: -1 }),
  ),
  maxNodes: optional(integer('Nodes in all; 100000 by default.', { minimum: 1 })),
  maxString: optional(integer('The length of a string; 4096 by default.')),
  timeoutMs: optional(integer('Time in all; 10000 by default.', { minimum: 1 })),
  order: optional(choice(['pre', 'post', 'in', 'level'], 'The order of visits; `pre` by default.')),
  visit: optional(choice(['all', 'leaves', 'nonLeaves'], 'Which nodes to report; `all` by default.')),
  followPointers: optional(flag('Descend through pointers, raw and smart.')),
  pack: optional(flag('Send an array of numbers as one node.')),
  notes: optional(
    flag('Give some nodes a line of text for people, such as the symbol that a pointer leads to.'),
  ),
};

export const WalkSpec = request(walkFields, { title: 'WalkSpec' });
export type WalkSpec = Shape<typeof WalkSpec>;

export const WalkRequest = request(
  {
    ...walkFields,
    id: optional(
      text("The client's own id for the walk.", { minLength: 1, maxLength: 128, pattern: '^[ -~]+$' }),
    ),
    to: optional(text('The one subscriber that gets the events; all by default.', { maxLength: 128 })),
  },
  { title: 'WalkRequest', examples: [{ scope: 'locals', maxDepth: 2 }] },
);
export type WalkRequest = Shape<typeof WalkRequest>;
