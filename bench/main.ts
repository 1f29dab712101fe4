/** Prints the tables of docs/performance.md. Arguments pick some of the `PARTS`. */
import { execFileSync } from 'node:child_process';
import { setMaxListeners } from 'node:events';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { aged, growth, paging } from './aged.js';
import { CdtAdapter } from './cdt-adapter.js';
import { editor } from './editor.js';
import { duration, figure, median, medianOf, progress, repeated, table, timed, verdict } from './figures.js';
import { interpreter } from './interpreter.js';
import { long } from './long-values.js';
import { compile, LOOP_LINE, SOURCE, STEP_ELEMENTS, STEPS } from './program.js';
import { remote } from './remote.js';
import { search, searchGrowth } from './search.js';
import { stacks } from './stacks.js';
import { expandWithVariableObjects } from './variable-objects.js';
import { type Server, type WalkTimes, withServer } from './varwalk.js';
import { views } from './views.js';

const RUNS = 5;
const BASELINE_RUNS = 2;
const ELEMENTS = 10_000;
const ADAPTER_ELEMENTS = 1000;
const EVERYTHING = { frame: 1, maxNodes: 5_000_000, maxChildren: 5_000_000, timeoutMs: 120_000 };

interface Case {
  readonly label: string;
  readonly spec: { readonly expression: string; readonly pack?: true; readonly followPointers?: true };
  /** How many times quicker than variable objects it should be. */
  readonly goal: number;
  /** How many nodes a whole walk has. */
  nodes(elements: number): number;
}

const CASES: readonly Case[] = [
  { label: '`table`', spec: { expression: 'table' }, goal: 100, nodes: () => 110_001 },
  { label: '`particles`', spec: { expression: 'particles' }, goal: 100, nodes: (count) => 11 * count + 1 },
  { label: '`numbers`', spec: { expression: 'numbers' }, goal: 30, nodes: (count) => 10 * count + 1 },
  { label: '`numbers`, packed', spec: { expression: 'numbers', pack: true }, goal: 200, nodes: () => 1 },
  {
    label: '`chain`',
    spec: { expression: 'chain', followPointers: true },
    goal: 20,
    nodes: (count) => 3 * count + 1,
  },
  { label: '`names`', spec: { expression: 'names' }, goal: 10, nodes: (count) => 3 * count + 1 },
];

/** The first walk of a new session, with the longest pause of the event loop if the server is probed. */
async function firstWalk(
  server: Server,
  one: Case,
  elements = ELEMENTS,
  probed = false,
): Promise<WalkTimes & { pause: number }> {
  const session = await server.launch({ function: 'ready' }, elements);
  if (probed) await server.longestPause();
  const times = await session.walk({ ...EVERYTHING, ...one.spec });
  const pause = probed ? await server.longestPause() : 0;
  await session.close();
  if (times.nodes !== one.nodes(elements)) throw new Error(`${one.label} gave ${times.nodes} nodes.`);
  return { ...times, pause };
}

async function walks(): Promise<string> {
  const baselines = new Map<string, number>();
  const totals: string[][] = [];
  const starts: string[][] = [];
  for (const one of CASES) {
    progress(`${one.label} against variable objects`);
    const { expression } = one.spec;
    if (!baselines.has(expression)) {
      const runs = await repeated(BASELINE_RUNS, () => expandWithVariableObjects(expression));
      if (runs.some(({ result }) => result < ELEMENTS))
        throw new Error(`GDB listed too little of ${expression}.`);
      baselines.set(expression, Math.min(...runs.map(({ ms }) => ms)));
    }
    const baseline = baselines.get(expression) as number;
    const cold = await repeated(RUNS, () => withServer((server) => firstWalk(server, one)));
    const warm = await withServer((server) => repeated(RUNS + 1, () => firstWalk(server, one)));
    const both = [warm.slice(1), cold];
    const times = both.map((runs) => medianOf(runs, 'ms'));
    const firsts = both.map((runs) => medianOf(runs, 'firstBatchMs'));
    totals.push([
      one.label,
      figure(one.nodes(ELEMENTS)),
      duration(baseline),
      ...times.map((ms) => `${duration(ms)} (${figure(baseline / ms)}×)`),
      verdict(`${one.goal}×`, baseline / Math.max(...times) >= one.goal),
    ]);
    starts.push([one.label, ...firsts.map(duration), verdict('20 ms', Math.max(...firsts) <= 20)]);
  }
  return [
    table(
      ['Value', 'Nodes', 'Variable objects', 'varwalk, running server', 'varwalk, new server', 'Goal'],
      totals,
    ),
    table(['First batch of', 'Running server', 'New server', 'Goal'], starts),
  ].join('\n\n');
}

async function withAdapter<T>(work: (adapter: CdtAdapter) => Promise<T>): Promise<T> {
  const adapter = await CdtAdapter.start();
  try {
    return await work(adapter);
  } finally {
    await adapter.stop();
  }
}

async function adapter(): Promise<string> {
  const rows: string[][] = [];
  const add = (task: string, theirs: number, ours: number): void => {
    const cells = [duration(theirs), `${duration(ours)} (${figure(theirs / ours)}×)`];
    rows.push([task, ...cells, verdict('no slower', ours <= theirs)]);
  };
  const time = async (work: () => Promise<unknown>): Promise<number> => (await timed(work)).ms;

  progress('launching, against cdt-gdb-adapter');
  const launches = await withServer(async (running) => {
    const launch = async (server: Server): Promise<number> => {
      const { ms, result } = await timed(() => server.launch({ function: 'ready' }));
      await result.close();
      return ms;
    };
    await launch(running);
    return repeated(2 * RUNS - 1, async () => {
      const start = performance.now();
      const theirs = await withAdapter(async (cdt) => ({
        started: await time(() => cdt.launch()),
        whole: performance.now() - start,
      }));
      return { ...theirs, warm: await launch(running), cold: await withServer(launch) };
    });
  });
  const row = (key: keyof (typeof launches)[number]): number => medianOf(launches, key);
  add('Launch to the first stop: a new adapter, a running server', row('whole'), row('warm'));
  add('The same, from an adapter and a server that have both just started', row('started'), row('cold'));

  progress('stepping, against cdt-gdb-adapter');
  const theirSteps = await withAdapter(async (cdt) => {
    await cdt.launch(LOOP_LINE, STEP_ELEMENTS);
    return repeated(STEPS, () => time(() => cdt.next().then(async () => cdt.expand(await cdt.locals(), 2))));
  });
  const ourSteps = await withServer(async (server) => {
    const session = await server.launch({ file: SOURCE, line: LOOP_LINE }, STEP_ELEMENTS);
    const locals = { scope: 'locals', maxDepth: 2, followPointers: true };
    return repeated(STEPS, () =>
      time(() => session.exec('next').then(() => session.walk(locals, 'truncated'))),
    );
  });
  add('A step, then the locals to depth 2', median(theirSteps), median(ourSteps));

  // The adapter offers no children for a container in an expression, so only these two can be compared.
  const slices = [
    { expression: `table[0]@${ADAPTER_ELEMENTS}` },
    { expression: 'chain', followPointers: true },
  ];
  for (const spec of slices) {
    progress(`${spec.expression} against cdt-gdb-adapter`);
    const theirs = await withAdapter(async (cdt) => {
      await cdt.launch(undefined, ADAPTER_ELEMENTS);
      return timed(async () => cdt.expand(await cdt.evaluate(spec.expression)));
    });
    if (theirs.result < ADAPTER_ELEMENTS)
      throw new Error(`The adapter listed too little of ${spec.expression}.`);
    const ours = await repeated(3, () =>
      withServer(async (server) =>
        (await server.launch({ function: 'ready' }, ADAPTER_ELEMENTS)).walk({ ...EVERYTHING, ...spec }),
      ),
    );
    add(`\`${spec.expression}\` at a tenth of the size`, theirs.ms, medianOf(ours, 'ms'));
  }
  return table(['Task', 'cdt-gdb-adapter', 'varwalk', 'Goal'], rows);
}

async function scale(): Promise<string> {
  const rows: string[][] = [];
  for (const one of CASES.slice(1)) {
    progress(`${one.label} at ten times the size`);
    await withServer(async (server) => {
      const pairs = await repeated(RUNS, async () => ({
        small: await firstWalk(server, one, ELEMENTS, true),
        large: await firstWalk(server, one, 10 * ELEMENTS, true),
      }));
      const large = pairs.map((pair) => pair.large);
      const growth = medianOf(large, 'ms') / median(pairs.map(({ small }) => small.ms));
      const pause = Math.max(...large.map((run) => run.pause));
      const megabytes = server.peakMegabytes();
      rows.push([
        one.label,
        figure(one.nodes(10 * ELEMENTS)),
        duration(medianOf(large, 'ms')),
        verdict(`${figure(growth)}×`, growth <= 12),
        verdict(`${figure(megabytes)} MB`, megabytes < 200),
        verdict(duration(pause), pause <= 20),
      ]);
    }, true);
  }
  const heads = ['Growth in time (goal 12×)', 'Peak memory (goal 200 MB)', 'Longest pause (goal 20 ms)'];
  return table(['At ten times the size', 'Nodes', 'Time', ...heads], rows);
}

const PARTS: Record<string, () => Promise<string>> = {
  aged,
  growth,
  paging,
  remote,
  long,
  walks,
  adapter,
  scale,
  views,
  search,
  searchGrowth,
  stacks,
  interpreter,
  editor,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

setMaxListeners(0, process);
compile();
const gdb = /[\d.]+/.exec(execFileSync('gdb', ['--version'], { encoding: 'utf8' }))?.[0];
console.log(
  `${availableParallelism()} cores (${cpus()[0]?.model}), load ${loadavg()[0]?.toFixed(1)} at the start, ` +
    `Node ${process.versions.node}, GDB ${gdb}.`,
);
for (const name of chosen) console.log(`\n${await PARTS[name]?.()}`);
