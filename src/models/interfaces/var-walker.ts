import { type Call, defineInterface, type JsonStream, localMembers } from '../interface.js';
import { array, choice, expression, integer, optional, record, request, text } from '../schema.js';
import type { Description, Root, ValueView } from './value-source.js';
import { tooDeepForViewer } from './viewer-depth.js';
import { JsonNode, NODE_TYPE, NOTES_TYPE, WALK_STATUSES, type WalkStatus } from './walk-node.js';
import { rootFields, WalkRequest, type WalkSpec } from './walk-request.js';

const walk = text("The walk's id.");
const status = choice(WALK_STATUSES, 'How the walk ended.');
const detail = optional(text('Why it is not complete.'));

const startWalk = {
  verb: 'POST',
  path: '/walks',
  summary: 'Start a walk whose nodes come as events',
  body: WalkRequest,
  status: 202,
  response: record({ id: walk }),
  states: ['stopped'],
} as const;

const readVariables = {
  verb: 'POST',
  path: '/variables',
  summary: 'Walk, and answer with the nodes',
  body: WalkRequest,
  response: record({ nodes: array(JsonNode), status, detail }, { title: 'Variables' }),
  states: ['stopped'],
} as const;

/** A node as another dynmod sees it. */
export interface WalkNode extends Description {
  readonly id: number;
  readonly parent: number;
  readonly name: string;
}

export interface WalkOutcome {
  readonly status: WalkStatus;
  /** How many nodes were reported. */
  readonly nodes: number;
  /** Why it is not complete. */
  readonly detail?: string;
}

/** Members that both walkers offer to other dynmods. */
export interface WalkerMembers {
  /**
   * Sends a walk as events, like `startWalk`, and settles once `walk.done` is out. It does not look at
   * the session's state, so an engine can call it while it holds the program at a capture point.
   * Never rejects: a bad root ends the walk as `failed`.
   */
  sendWalk(request: WalkRequest & { id: string }): Promise<WalkStatus>;
  /**
   * Walks in process: calls `visitor` with each node and sends no events. Rejects as `readVariables` does
   * for a bad request, and with whatever the visitor throws. Aborting `signal` cancels the walk.
   */
  visitWalk(spec: WalkSpec, visitor: (node: WalkNode) => void, signal?: AbortSignal): Promise<WalkOutcome>;
}

/** Finds the roots that a request names, and what is left of its path and offset below them. */
export type RootFinder = (
  view: ValueView,
  spec: WalkSpec,
) => Promise<{ roots: readonly Root[]; path: readonly number[]; offset: number }>;

/** Every way to run a walk, for one way to find its roots. */
export interface Walker extends WalkerMembers {
  startWalk(request: WalkRequest, call: Call): Promise<{ id: string }>;
  readVariables(request: WalkRequest, call: Call): Promise<JsonStream>;
}

export interface VarWalkerMembers extends WalkerMembers {
  /**
   * A walker that populates each root that `findRoots` gives, under one set of budgets. `dispose` cancels its
   * walks and settles once each has sent `walk.done`.
   */
  walkerOver(findRoots: RootFinder): { walker: Walker; dispose(): Promise<void> };
}

export const IVarWalker = defineInterface({
  name: 'IVarWalker',
  summary: "Populates one variable's tree, reporting each node and then the variable.",
  methods: {
    startWalk: { ...startWalk, selectedBy: ['expression'] },
    readVariables: { ...readVariables, selectedBy: ['expression'] },
    cancelWalk: {
      verb: 'DELETE',
      path: '/walks/{walk}',
      summary: 'Cancel a walk',
      params: request({ walk }),
      viewer: true,
    },
    assign: {
      verb: 'PUT',
      path: '/variables',
      summary: 'Assign to the node that a root and a path reach',
      body: request(
        { ...rootFields, value: expression('The new value, as an expression.') },
        { examples: [{ expression: 'point', path: [0], value: '42' }] },
      ),
      response: JsonNode,
      states: ['stopped'],
    },
  },
  signals: {
    'walk.nodes': {
      summary: 'A batch of visited nodes.',
      payload: record({ walk, nodes: array(JsonNode) }),
      variantType: `(sa${NODE_TYPE})`,
      transient: true,
    },
    'walk.notes': {
      summary: 'The notes of the batch that follows. Only on GVariant sockets: a JSON node holds its own.',
      payload: record({
        walk,
        notes: array(record({ node: integer("The node's id."), text: text('Its note.') })),
      }),
      variantType: NOTES_TYPE,
      transient: true,
      binaryOnly: true,
    },
    'walk.variable': {
      summary: 'A root and all below it have been sent.',
      payload: record({ walk, node: integer("The root's id.") }),
      transient: true,
    },
    'walk.done': {
      summary: 'The walk has ended. Sent exactly once.',
      payload: record({ walk, status, nodes: integer('How many nodes were sent.'), detail }),
      transient: true,
    },
  },
  local: localMembers<VarWalkerMembers>(),
});

function viewerRefusal(input: Record<string, unknown>): string | undefined {
  return input.scope === 'locals' && !input.allowCalls && !input.expression && !input.expressions
    ? tooDeepForViewer(input.frame)
    : 'A viewer may walk only {"scope": "locals"}, without allowCalls.';
}

const forLists = { selectedBy: ['expressions', 'scope'], viewer: viewerRefusal } as const;

export const IVarListWalker = defineInterface({
  name: 'IVarListWalker',
  summary: 'Populates a list of variables, reporting each variable and then the list.',
  methods: {
    startWalk: { ...startWalk, ...forLists },
    readVariables: { ...readVariables, ...forLists },
  },
  signals: IVarWalker.signals,
  local: localMembers<WalkerMembers>(),
});
