import { defineInterface } from '../interface.js';
import {
  array,
  counter,
  expression,
  integer,
  optional,
  record,
  request,
  type Shape,
  text,
} from '../schema.js';
import { MAX_LISTED, outcomeFields, rootWarnings, scanFields } from './scan-request.js';
import { tooDeepForViewer } from './viewer-depth.js';
import { JsonNode } from './walk-node.js';
import { WalkRequest, walkFields } from './walk-request.js';

const search = text("The search's id.");
const pattern = { minLength: 1, maxLength: 4096 };

/** What a node must be to match. All that are given must hold. */
export const criteriaFields = {
  name: optional(text("A pattern for the node's name, in which `*` is any text.", pattern)),
  type: optional(text("A pattern for the node's type, in which `*` is any text.", pattern)),
  value: optional(
    text('A number or enum that equals this, a string that holds it, or a pointer to this address.', pattern),
  ),
  where: optional(expression('A condition over the members of each node of `type`.')),
};

const controlFields = {
  path: walkFields.path,
  id: optional({
    ...WalkRequest.properties.id,
    description: 'Your own id, by which to cancel it. With one, `search.progress` is sent.',
  }),
  to: WalkRequest.properties.to,
};

export const SearchRequest = request(
  {
    ...scanFields,
    ...criteriaFields,
    ...controlFields,
    maxMatches: optional(
      integer('How many matches to list; 1000 by default. All are counted.', { maximum: MAX_LISTED }),
    ),
  },
  {
    title: 'SearchRequest',
    examples: [{ expression: 'book', type: 'Order', where: 'price < 0 && owner == "kim"' }],
  },
);
export type SearchRequest = Shape<typeof SearchRequest>;

const { followPointers: _always, maxDepth: _one, ...rowFields } = scanFields;

export const RowsRequest = request(
  { ...rowFields, ...controlFields, where: expression("A condition over each row's members.") },
  { title: 'RowsRequest', examples: [{ expression: 'orders', where: 'price < 0' }] },
);
export type RowsRequest = Shape<typeof RowsRequest>;

export const Match = record(
  {
    label: text('An expression that walks to the node.'),
    path: array(integer('A child position.'), {
      description: "With the search's root fields, the `path` of a walk that starts at the node.",
    }),
    node: JsonNode,
  },
  { title: 'Match' },
);
export type Match = Shape<typeof Match>;

const progressFields = {
  searched: counter('How many nodes were looked at.'),
  matches: counter('How many of them match.'),
};
const undecided = counter('Nodes for which `where` could not be evaluated, as through a null pointer.');

export const SearchResult = record(
  {
    ...outcomeFields,
    ...progressFields,
    unfollowed: counter('Pointers whose targets were left out, for want of `followPointers`.'),
    unreadable: counter('Nodes of kind `error` or `unavailable`, below which nothing could be searched.'),
    undecided,
    warnings: rootWarnings,
    items: array(Match),
  },
  { title: 'SearchResult' },
);
export type SearchResult = Shape<typeof SearchResult>;

export const RowsResult = record(
  {
    ...outcomeFields,
    ...progressFields,
    undecided,
    positions: array(integer("A matching row's position among the container's children.")),
  },
  { title: 'RowsResult' },
);
export type RowsResult = Shape<typeof RowsResult>;

function viewerRefusal(input: Record<string, unknown>): string | undefined {
  const { scope, allowCalls, expression, expressions, where } = input;
  return scope === 'locals' && !allowCalls && !expression && !expressions && !where
    ? tooDeepForViewer(input.frame)
    : 'A viewer may search only {"scope": "locals"}, without where or allowCalls.';
}

export const IVarSearch = defineInterface({
  name: 'IVarSearch',
  summary: 'Searches a whole structure in the server, and answers with what matches.',
  methods: {
    search: {
      verb: 'POST',
      path: '/searches',
      summary: 'Find nodes by name, type, value or a condition',
      body: SearchRequest,
      response: SearchResult,
      states: ['stopped'],
      viewer: viewerRefusal,
    },
    searchRows: {
      verb: 'POST',
      path: '/searches/rows',
      summary: 'Find the rows of one container for which a condition holds',
      description: "A row is an element, or a map's value. A pointer stands for its target.",
      body: RowsRequest,
      response: RowsResult,
      states: ['stopped'],
    },
    cancelSearch: {
      verb: 'DELETE',
      path: '/searches/{search}',
      summary: 'Cancel a search, which then answers with what it has found',
      params: request({ search }),
      viewer: true,
    },
  },
  signals: {
    'search.progress': {
      summary: 'A search that has an id is still running. Sent about five times a second.',
      payload: record({
        search,
        ...progressFields,
        root: integer('How many roots are done.'),
        roots: integer('How many roots there are.'),
      }),
      transient: true,
    },
  },
});
