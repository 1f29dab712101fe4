/** Walks of heaps in which neighbours in a container are far apart in memory, live and from cores. */
import {
  type AgedValue,
  compileAged,
  coreOf,
  drgnLoop,
  ELEMENTS,
  gdbLoop,
  NODES,
  openAged,
  WHOLE,
} from './aged-program.js';
import { duration, figure, median, progress, repeated, table, verdict } from './figures.js';
import { type Server, withServer } from './varwalk.js';

const RUNS = 5;
const VALUES = Object.keys(NODES) as AgedValue[];
const KINDS = ['live', 'core'] as const;
type Kind = (typeof KINDS)[number];
const TABLE_NODES = 110_001;
const CACHE_MB = 1024;
const MAP_ENTRIES = 2_000_000;
const PAGE = 100;

/** In milliseconds. */
async function firstWalk(server: Server, kind: Kind, value: AgedValue, elements: number): Promise<number> {
  const session = await openAged(server, kind, elements);
  const { ms, nodes } = await session.walk({ ...WHOLE, expression: value });
  await session.close();
  if (nodes !== NODES[value](elements)) throw new Error(`${value} gave ${nodes} nodes.`);
  return ms;
}

async function tableWalk(server: Server): Promise<number> {
  const session = await server.launch({ function: 'ready' }, 1);
  const { ms, nodes } = await session.walk({
    ...WHOLE,
    followPointers: false,
    frame: 1,
    expression: 'table',
  });
  await session.close();
  if (nodes !== TABLE_NODES) throw new Error(`table gave ${nodes} nodes.`);
  return ms;
}

export async function aged(): Promise<string> {
  await compileAged();
  const core = await coreOf(ELEMENTS);
  progress('aged heaps, live and from a core');
  // The contenders take turns, so that a slow spell of the machine falls on all of them.
  const rounds = await withServer(async (server) => {
    await tableWalk(server);
    return repeated(RUNS, async () => {
      const round: Record<string, number> = { table: await tableWalk(server) };
      for (const value of VALUES) {
        for (const kind of KINDS) round[`${value} ${kind}`] = await firstWalk(server, kind, value, ELEMENTS);
      }
      return round;
    });
  });
  const ms = (key: string): number => median(rounds.map((round) => round[key] as number));
  const best = async (loop: () => Promise<number>): Promise<number> => Math.min(...(await repeated(2, loop)));
  const baselines: [string, Kind, number, number][] = [
    ['drgn', 'core', await best(() => drgnLoop(core, ELEMENTS)), 3],
  ];
  for (const [name, loop] of [
    ['A plain Python loop in GDB', 'plain'],
    ['The same with one read for each link', 'scattered'],
  ] as const) {
    for (const kind of KINDS) {
      const setUp = kind === 'core' ? [`core-file ${core}`] : ['break ready', 'run'];
      baselines.push([name, kind, await best(() => gdbLoop(setUp, loop, ELEMENTS)), 6]);
    }
  }
  const against = baselines.map(([name, kind, theirs, goal]) => {
    const ours = ms(`scattered ${kind}`);
    return [
      `${name}, ${kind}`,
      duration(theirs),
      `${duration(ours)} (${figure(theirs / ours)}×)`,
      verdict(`${goal}×`, theirs / ours >= goal),
    ];
  });
  const perNode = VALUES.map((value) => {
    const nodes = NODES[value](ELEMENTS);
    const [live, fromCore] = KINDS.map((kind) => ms(`${value} ${kind}`)) as [number, number];
    const slower = Math.max(live, fromCore) / nodes / (ms('table') / TABLE_NODES);
    return [
      `\`${value}\``,
      figure(nodes),
      duration(live),
      duration(fromCore),
      verdict(`${figure(slower)}×`, slower <= 2.5),
      verdict(`${figure(fromCore / live)}×`, fromCore / live <= 1.3),
    ];
  });
  return [
    table(['`scattered` against', 'Its time', 'varwalk', 'Goal'], against),
    table(
      [
        'Value',
        'Nodes',
        'Live',
        'Core',
        `Time per node, against \`table\`'s ${duration(ms('table'))} (goal 2.5×)`,
        'Core against live (goal 1.3×)',
      ],
      perNode,
    ),
  ].join('\n\n');
}

export async function growth(): Promise<string> {
  await compileAged();
  const rows: string[][] = [];
  for (const value of VALUES) {
    for (const kind of KINDS) {
      progress(`${value}, ${kind}, up to a million elements`);
      await withServer(async (server) => {
        await firstWalk(server, kind, value, ELEMENTS / 10);
        const times: number[] = [];
        for (const [elements, runs] of [
          [ELEMENTS / 10, 3],
          [ELEMENTS, 3],
          [10 * ELEMENTS, 1],
        ] as const) {
          times.push(median(await repeated(runs, () => firstWalk(server, kind, value, elements))));
        }
        const steps = [1, 2].map((size) => (times[size] as number) / (times[size - 1] as number));
        const megabytes = server.peakMegabytes();
        rows.push([
          `\`${value}\`, ${kind}`,
          ...times.map(duration),
          verdict(steps.map((step) => `${figure(step)}×`).join(', '), Math.max(...steps) <= 15),
          verdict(`${figure(megabytes)} MB`, megabytes <= (CACHE_MB * 2 ** 20) / 1e6 + 200),
        ]);
      });
    }
  }
  return table(
    [
      'Elements',
      '10,000',
      '100,000',
      '1,000,000',
      'Growth (goal 15×)',
      "Peak memory (goal: the cache's bound and 200 MB)",
    ],
    rows,
  );
}

export async function paging(): Promise<string> {
  await compileAged();
  const rows: string[][] = [];
  for (const kind of KINDS) {
    progress(`paging through a map of ${figure(MAP_ENTRIES)}, ${kind}`);
    await withServer(async (server) => {
      const session = await openAged(server, kind, MAP_ENTRIES);
      const page = async (offset: number): Promise<number> => {
        const spec = { expression: 'book', offset, maxChildren: PAGE, timeoutMs: WHOLE.timeoutMs };
        const { ms, nodes } = await session.walk(
          spec,
          offset + PAGE < MAP_ENTRIES ? 'truncated' : 'complete',
        );
        if (nodes !== NODES.book(PAGE)) throw new Error(`The page at ${offset} has ${nodes} nodes.`);
        return ms;
      };
      const first = await page(0);
      const far = await page(MAP_ENTRIES - 2 * PAGE);
      const next = await page(MAP_ENTRIES - PAGE);
      await session.close();
      const whole = await withServer((other) => firstWalk(other, kind, 'book', MAP_ENTRIES));
      rows.push([
        kind,
        duration(whole),
        duration(first),
        verdict(duration(far), far <= whole / 5),
        verdict(duration(next), next <= first),
      ]);
    });
  }
  const heads = [
    'Whole',
    'First page',
    'Last page but one (goal: a fifth of the whole)',
    'The next (goal: as the first)',
  ];
  return table([`\`book\` of ${figure(MAP_ENTRIES)}`, ...heads], rows);
}
