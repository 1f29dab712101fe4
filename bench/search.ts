/** Searches and snapshots of test/programs/aged.cc, against walks of the same nodes and loops in GDB. */
import { join } from 'node:path';
import {
  AGED,
  type AgedValue,
  compileAged,
  coreOf,
  ELEMENTS,
  gdb,
  NODES,
  openAged,
  WHOLE,
} from './aged-program.js';
import { duration, figure, medianOf, progress, repeated, table, timed, verdict } from './figures.js';
import { ROOT } from './program.js';
import { type Server, type Session, withServer } from './varwalk.js';

const RUNS = 3;
const KINDS = ['live', 'core'] as const;
type Kind = (typeof KINDS)[number];

/** Each finds one element. */
const CASES = {
  book: { value: { value: '3888.5' }, where: { type: 'Order', where: 'price == 3888.5' } },
  scattered: { value: { value: '7777' }, where: { type: 'Link', where: 'id == 7777' } },
} satisfies Partial<Record<AgedValue, object>>;
type Value = keyof typeof CASES;
const VALUES = Object.keys(CASES) as Value[];

type Figures = Record<'walk' | 'value' | 'where' | 'snapshot' | 'comparison' | 'bytes', number>;

/** Each task is the first in a session of its own, so that none finds memory that another has read. */
async function measure(server: Server, kind: Kind, expression: Value, elements: number): Promise<Figures> {
  const root = { expression, followPointers: true };
  const nodes = NODES[expression](elements);

  async function inSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const session = await openAged(server, kind, elements);
    const result = await work(session);
    await session.close();
    return result;
  }

  async function call(method: string, path: string, body: object | undefined, expected: object) {
    const answer = await timed(() => server.call(method, path, body));
    if (Object.entries(expected).some(([name, value]) => answer.result[name] !== value)) {
      throw new Error(`${method} ${path} answered ${JSON.stringify(answer.result).slice(0, 500)}`);
    }
    return answer;
  }

  const search = (criteria: object): Promise<number> =>
    inSession(async ({ path }) => {
      const expected = { status: 'complete', searched: nodes, matches: 1 };
      return (await call('POST', `${path}/searches`, { ...root, ...criteria }, expected)).ms;
    });

  return {
    walk: (await inSession((session) => session.walk({ ...WHOLE, ...root }))).ms,
    value: await search(CASES[expression].value),
    where: await search(CASES[expression].where),
    ...(await inSession(async ({ path }) => {
      const { ms, result } = await call('POST', `${path}/snapshots`, root, { status: 'complete', nodes });
      // A write makes the server read the process anew, as the next stop would.
      const write = { expression, path: expression === 'book' ? [7777, 1, 0] : [0, 0], value: '-1' };
      if (kind === 'live') await server.call('PUT', `${path}/variables`, write);
      else await server.call('PUT', `${path}/target`, { kind, program: AGED, core: await coreOf(elements) });
      const changes = Number(kind === 'live');
      const compared = await call('GET', `${path}/snapshots/${result.id}/changes`, undefined, { changes });
      const bytes = (Number(result.bytes) - Number(result.textBytes)) / nodes;
      return { snapshot: ms, comparison: compared.ms, bytes };
    })),
  };
}

async function medians(
  server: Server,
  kind: Kind,
  value: Value,
  elements: number,
  runs: number,
): Promise<Figures> {
  progress(`searches and snapshots of ${value}, ${kind}, ${figure(elements)} elements`);
  const rounds = await repeated(runs, () => measure(server, kind, value, elements));
  const keys = Object.keys(rounds[0] as Figures) as (keyof Figures)[];
  return Object.fromEntries(keys.map((key) => [key, medianOf(rounds, key)])) as Figures;
}

async function loopInGdb(kind: Kind, value: Value): Promise<number> {
  const setUp =
    kind === 'core' ? [`core-file ${await coreOf(ELEMENTS)}`] : ['break ready', `run ${ELEMENTS}`];
  const script = [`source ${join(ROOT, 'bench/search_loops.py')}`, `python report(${value})`];
  const output = await gdb([AGED], [...setUp, ...script]);
  const ms = /^found 1 in ([\d.]+) ms$/m.exec(output)?.[1];
  if (!ms) throw new Error(`The loop did not find one element:\n${output}`);
  return Number(ms);
}

function ratio(ms: number, walk: number, goal: number): string {
  return `${duration(ms)}, ${verdict(`${(ms / walk).toFixed(2)}×`, ms / walk <= goal)}`;
}

export async function search(): Promise<string> {
  await compileAged();
  const rows: string[][] = [];
  await withServer(async (server) => {
    for (const value of VALUES) await measure(server, 'live', value, ELEMENTS / 10);
    for (const value of VALUES) {
      for (const kind of KINDS) {
        const { walk, where, bytes, ...ms } = await medians(server, kind, value, ELEMENTS, RUNS);
        const loop = await loopInGdb(kind, value);
        rows.push([
          `\`${value}\`, ${kind}`,
          duration(walk),
          ratio(ms.value, walk, 0.7),
          ratio(where, walk, 0.7),
          `${duration(loop)}, ${verdict(`${figure(loop / where)}×`, loop / where >= 20)}`,
          ratio(ms.snapshot, walk, 1.5),
          ratio(ms.comparison, walk, 1.5),
          verdict(figure(bytes), bytes <= 40),
        ]);
      }
    }
  });
  const searches = [
    'Search by value (goal 0.7× a walk)',
    'With `where` (0.7×)',
    'A loop in GDB (20× `where`)',
  ];
  const snapshots = ['Snapshot (1.5×)', 'Comparison (1.5×)', 'Bytes a node (40)'];
  return table([`${figure(ELEMENTS)} elements`, 'Walk', ...searches, ...snapshots], rows);
}

export async function searchGrowth(): Promise<string> {
  await compileAged();
  const tasks = ['value', 'where', 'snapshot', 'comparison'] as const;
  const rows: string[][] = [];
  await withServer(async (server) => {
    for (const value of VALUES) {
      for (const kind of KINDS) {
        const small = await medians(server, kind, value, ELEMENTS, RUNS);
        const large = await medians(server, kind, value, 10 * ELEMENTS, 1);
        rows.push([`\`${value}\`, ${kind}`, ...tasks.map((task) => ratio(large[task], small[task], 15))]);
      }
    }
  });
  return table(
    ['At ten times the size (goal 15×)', 'Search by value', 'With `where`', 'Snapshot', 'Comparison'],
    rows,
  );
}
