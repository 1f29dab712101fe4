/** Turns a walk into text piece by piece, so that no format needs the whole of it at once. */
import type { WalkNode, WalkOutcome } from '../../models/interfaces/var-walker.js';
import { NODE_TYPE } from '../../models/interfaces/walk-node.js';
import { Variant } from '../../models/variant/index.js';
import { nodesAsJson } from '../../models/walk/json-nodes.js';
import { nodesAsVariant } from '../../models/walk/variant-nodes.js';
import type { Visit } from '../../models/walk/visit.js';
import type { WALK_FORMATS } from './options.js';
import { TreeText } from './tree.js';

export interface Format {
  /** `batch` is never empty. */
  nodes(batch: readonly WalkNode[], first: boolean): string;
  end(outcome: WalkOutcome, empty: boolean): string;
}

function visits(batch: readonly WalkNode[]): Visit[] {
  return batch.map((shown) => ({ id: shown.id, parent: shown.parent, flags: shown.flags, shown }));
}

export const FORMATS: Readonly<Record<(typeof WALK_FORMATS)[number], () => Format>> = {
  tree() {
    const tree = new TreeText();
    return { nodes: (batch) => batch.map((node) => tree.line(node)).join(''), end: () => '' };
  },

  /** What `POST S/variables` answers. */
  json: () => ({
    nodes: (batch, first) => (first ? '{"nodes":[' : ',') + nodesAsJson(visits(batch)),
    end: ({ status, detail }, empty) =>
      `${empty ? '{"nodes":[' : ''}],${JSON.stringify({ status, detail }).slice(1)}\n`,
  }),

  /** One array, a node to a line. As in GLib, only the first element spells out its types. */
  gvariant: () => ({
    nodes(batch, first) {
      const rows = Variant.deserialise(`(sa${NODE_TYPE})`, nodesAsVariant('', visits(batch))).child(1);
      return [...rows.children()]
        .map((row, at) => (first && at === 0 ? `[${row.print(true)}` : `,\n ${row.print(false)}`))
        .join('');
    },
    end: (_outcome, empty) => (empty ? `@a${NODE_TYPE} []\n` : ']\n'),
  }),
};
