/** Asks the server for a table's rows. */
import type { Subject } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { causeOfCut, endedEarly } from '../variables/cuts.js';
import { count, counted } from '../variables/format.js';
import { type Records, recordsOf, shapeOf } from './records.js';

export interface Table extends Records {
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
  return { ...records, items, caveat: caveats.filter(Boolean).join(' ') };
}

/** The positions of the rows for which a condition holds. */
export async function readMatches(
  bench: Workbench,
  { expression, path }: Subject,
  where: string,
  signal: AbortSignal,
): Promise<{ positions: ReadonlySet<number>; caveat: string }> {
  const request = { expression, path: [...path], where, ...bench.stack.focus.peek() };
  const result = await bench.session.searches.searchRows(request, { signal });
  const cause = causeOfCut(result);
  const caveats = [
    cause && `Not every row was tested: ${cause}.`,
    result.undecided > 0 && `The condition could not be evaluated for ${counted(result.undecided, 'row')}.`,
  ];
  return { positions: new Set(result.positions), caveat: caveats.filter(Boolean).join(' ') };
}
