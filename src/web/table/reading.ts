/** Asks the server for a table's rows. */
import type { Subject } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { causeOfCut, endedEarly } from '../variables/cuts.js';
import { count, counted } from '../variables/format.js';
import { type Records, recordsOf, type Shape, shapeOf } from './records.js';

export interface Table extends Records {
  readonly shape: Shape;
  readonly caveat: string;
}

const SAMPLE = {
  maxChildren: 64,
  maxDepth: 8,
  maxNodes: 5000,
  order: 'level',
  followPointers: true,
} as const;
const WHOLE = { maxChildren: 1_000_000, maxNodes: 1_500_000, timeoutMs: 60_000, pack: true };

export async function readTable(bench: Workbench, subject: Subject, signal: AbortSignal): Promise<Table> {
  const { nodes: sample } = await bench.variables.read(subject, SAMPLE, signal);
  const [root] = sample;
  if (root?.kind === 'error') throw new Error(String(root.value));
  if (root?.kind !== 'array' && root?.kind !== 'map') {
    const remedy = root?.kind === 'pointer' ? ` With GDB, *${subject.label}@100 gives it a length.` : '';
    throw new Error(`${subject.label} is not a container.${remedy}`);
  }
  const shape = shapeOf(sample);
  // A container of plain numbers would come as one packed node, with no rows.
  const pack = sample[1]?.kind !== 'scalar';
  const walk = await bench.variables.read(subject, { ...WHOLE, ...shape, pack }, signal);
  const records = recordsOf(walk.nodes);
  // The element at which a walk ended may lack its last fields.
  const items = endedEarly(walk) ? records.items.slice(0, -1) : records.items;
  const cause =
    endedEarly(walk) || items.length === WHOLE.maxChildren ? causeOfCut(walk) : 'the rest could not be read';
  const caveats = [
    items.length < records.length &&
      `Only the first ${count(items.length)} of ${counted(records.length, 'row')} are here: ${cause}.`,
    records.columnsLeftOut > 0 && `The last ${counted(records.columnsLeftOut, 'column')} are left out.`,
  ];
  return { ...records, items, shape, caveat: caveats.filter(Boolean).join(' ') };
}
