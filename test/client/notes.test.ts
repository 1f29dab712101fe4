import { expect, test } from 'vitest';
import { EventDecoder } from '../../src/client/events/decode.js';
import { binaryMessage } from '../../src/models/messages.js';
import { nodesAsJson } from '../../src/models/walk/json-nodes.js';
import { nodesAsVariant, notesAsVariant } from '../../src/models/walk/variant-nodes.js';
import { MAX_NOTE, type Visit } from '../../src/models/walk/visit.js';

const NOTES = [
  [undefined, undefined],
  ['twice', 'twice'],
  ['', undefined],
  ['two\r\nlines\0 "é"', 'two\\r\\nlines\ufffd "é"'],
  [`${'x'.repeat(MAX_NOTE - 1)}😀`, `${'x'.repeat(MAX_NOTE - 1)}…`],
];

const visits: Visit[] = NOTES.map(([note], index) => ({
  id: index + 1,
  parent: 0,
  flags: 0,
  shown: {
    kind: 'scalar',
    name: index,
    type: 'int',
    valueType: 'i',
    value: 7,
    address: 0,
    size: 4,
    flags: 0,
    note,
  },
}));

test.each(['w', 'walk', 'a longer id'])(
  'notes reach the nodes of %j as one line, in both encodings',
  (walk) => {
    const decoder = new EventDecoder();
    decoder.decode(binaryMessage(1, 'walk.notes', '(sa(us))', notesAsVariant(walk, visits)));
    const batch = binaryMessage(2, 'walk.nodes', '(sa(uutqsssv))', nodesAsVariant(walk, visits));
    const json = `{"seq":2,"event":"walk.nodes","payload":{"walk":"${walk}","nodes":[${nodesAsJson(visits)}]}}`;
    const notesOf = (message: string | Uint8Array): unknown => {
      const { event, payload } = decoder.decode(message);
      return event === 'walk.nodes' && payload.nodes.map(({ note }) => note);
    };

    expect(notesOf(batch)).toEqual(NOTES.map(([, shown]) => shown));
    expect(notesOf(json)).toEqual(NOTES.map(([, shown]) => shown));
    expect(notesOf(batch), 'a later batch has none').toEqual(NOTES.map(() => undefined));
  },
);
