import Type from 'typebox';
import { defineInterface } from '../interface.js';
import {
  array,
  choice,
  counter,
  integer,
  items,
  optional,
  record,
  request,
  type Shape,
  text,
  timestamp,
} from '../schema.js';
import { MAX_LISTED, outcomeFields, rootWarnings, scanFields } from './scan-request.js';
import { JsonNode } from './walk-node.js';

const snapshot = text("The snapshot's id.");

export const SnapshotRequest = request(scanFields, {
  title: 'SnapshotRequest',
  examples: [{ expression: 'book', followPointers: true }],
});
export type SnapshotRequest = Shape<typeof SnapshotRequest>;

export const SnapshotInfo = record(
  {
    id: snapshot,
    nodes: counter('How many nodes it holds.'),
    ...outcomeFields,
    bytes: counter('The memory that it takes in the server.'),
    textBytes: counter("How much of that is the program's text."),
    takenAt: timestamp('When it was taken.'),
    request: SnapshotRequest,
    warnings: rootWarnings,
  },
  { title: 'Snapshot' },
);
export type SnapshotInfo = Shape<typeof SnapshotInfo>;

export const Change = record(
  {
    change: choice(
      ['changed', 'added', 'removed'],
      'What happened. An added or removed subtree is one item.',
    ),
    label: text(
      'An expression that walks to the node: as it is after, or if it was removed, as it was before.',
    ),
    path: array(integer('A child position.'), { description: 'The `path` of a walk to that same node.' }),
    parentPath: optional(
      array(integer('A child position.'), {
        description: 'For a removed node: the `path`, afterwards, of what held it.',
      }),
    ),
    before: optional(JsonNode),
    after: optional(JsonNode),
  },
  { title: 'Change' },
);
export type Change = Shape<typeof Change>;

export const Changes = record(
  { ...outcomeFields, changes: counter('How many changes there are.'), items: array(Change) },
  { title: 'Changes' },
);
export type Changes = Shape<typeof Changes>;

export const EXPORT_FORMATS = ['json', 'heapsnapshot'] as const;

export const IVarSnapshot = defineInterface({
  name: 'IVarSnapshot',
  summary: 'Keeps a structure as it is at one stop, to compare with another or to export.',
  methods: {
    takeSnapshot: {
      verb: 'POST',
      path: '/snapshots',
      summary: 'Keep a structure as it is now',
      body: SnapshotRequest,
      status: 201,
      response: SnapshotInfo,
      states: ['stopped'],
    },
    listSnapshots: {
      verb: 'GET',
      path: '/snapshots',
      summary: 'List the snapshots, oldest first',
      response: items(SnapshotInfo),
    },
    deleteSnapshot: {
      verb: 'DELETE',
      path: '/snapshots/{snapshot}',
      summary: 'Delete a snapshot',
      params: request({ snapshot }),
    },
    listChanges: {
      verb: 'GET',
      path: '/snapshots/{snapshot}/changes',
      summary: 'List what differs in another snapshot, or in the program now',
      params: request({ snapshot }),
      query: request({
        to: optional(text('The later snapshot. Without it the program must be stopped, and is read again.')),
        threadId: optional(integer("Without `to`: the thread to read in, if not the snapshot's.")),
        frame: optional(integer("Without `to`: the frame to read in, if not the snapshot's.")),
        maxChanges: optional(
          integer('How many changes to list; 10000 by default. All are counted.', { maximum: MAX_LISTED }),
        ),
      }),
      response: Changes,
    },
    exportSnapshot: {
      verb: 'GET',
      path: '/snapshots/{snapshot}/export',
      summary: 'Give a snapshot as a file',
      params: request({ snapshot }),
      query: request({
        format: optional(
          choice(
            EXPORT_FORMATS,
            "`json`, the default, is plain nested JSON. `heapsnapshot` is Chrome's format.",
          ),
        ),
      }),
      response: Type.Unknown({ description: 'The file, which is JSON in either format.' }),
    },
  },
  signals: {},
});
