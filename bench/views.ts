/** Natvis against the built-in readers and against Python printers, on the very same containers. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { duration, figure, median, progress, repeated, table, verdict } from './figures.js';
import { ROOT } from './program.js';
import { type Server, withServer } from './varwalk.js';

const PROGRAM = join(ROOT, '.cache/bench/views');
const RUNS = 5;
const ELEMENTS = 200_000;
const PRINTED_ELEMENTS = 5000;
const PRINTER_GOAL = 20;

/** `goal` is how many times the built-in reader's time a view may take. */
const CASES = [
  { expression: 'numbers', label: '`vector<int>`, `ArrayItems`', goal: 2 },
  { expression: 'points', label: '`vector<Point>`, `ArrayItems`', goal: 2 },
  { expression: 'rows', label: '`vector<vector<int>>`, `ArrayItems`', goal: 2 },
  { expression: 'chain', label: '`list<int>`, `LinkedListItems`', goal: 2 },
  { expression: 'sorted', label: '`map<int, int>`, `TreeItems`', goal: 2 },
  { expression: 'hashed', label: '`unordered_map<int, int>`, `CustomListItems`', goal: 3 },
];

/** Arrays of values so small that what counts is the work for each value, not for each element. */
const SMALL_VALUES = Object.entries({
  pairs: 'pair<int, int>',
  optionals: 'optional<int>',
  variants: 'variant<int, float>',
  arrays: 'array<int, 2>',
  spans: 'span<int>',
  bitsets: 'bitset<4>',
  stacks: 'stack<int>',
  strings: 'string',
  owners: 'unique_ptr<int>',
  iterators: 'vector<int>::iterator',
}).map(([expression, type]) => ({ expression, label: `An array of \`${type}\``, goal: 2 }));

/** Nanoseconds for each node, by case. Each walk comes after a write, so that nothing is remembered from the last. */
function timesWith(flags: string[], cases: typeof CASES, elements: number, runs: number): Promise<number[]> {
  progress(`views ${flags[0] ?? 'built in'}`);
  const measure = async (server: Server): Promise<number[]> => {
    const session = await server.open({ kind: 'launch', program: PROGRAM }, { function: 'ready' });
    const times = [];
    for (const { expression } of cases) {
      const request = {
        expression,
        frame: 1,
        maxChildren: elements,
        maxNodes: 6 * ELEMENTS,
        timeoutMs: 120_000,
      };
      const walks = await repeated(runs, async () => {
        await server.call('POST', `${session.path}/evaluate`, { expression: '*(char *)$sp += 0' });
        return session.walk(request, elements < ELEMENTS ? 'truncated' : 'complete');
      });
      if (walks.some(({ nodes }) => nodes <= elements)) throw new Error(`${expression} was not read whole.`);
      times.push(median(walks.map(({ ms, nodes }) => (1e6 * ms) / nodes)));
    }
    return times;
  };
  return withServer(measure, false, flags);
}

/** What the first walk of a new server spends on the built-in views, for a program that uses libstdc++. */
function loadingMs(): number {
  const code = `const { Catalogue } = await import(${JSON.stringify(join(ROOT, 'dist/engine/values/views/catalogue.js'))});
    const start = performance.now();
    for (const name of ['std::vector<int>', 'std::__cxx11::basic_string<char>', 'Point']) new Catalogue([]).matches(name);
    console.log(performance.now() - start);`;
  const once = (): number => Number(execFileSync(process.execPath, ['--input-type=module', '-e', code]));
  return median(Array.from({ length: RUNS }, once));
}

export async function views(): Promise<string> {
  execFileSync('g++', ['-g', '-O0', '-std=c++20', join(ROOT, 'bench/views.cc'), '-o', PROGRAM], {
    stdio: 'inherit',
  });
  const cases = [...CASES, ...SMALL_VALUES];
  const builtIn = await timesWith([], cases, ELEMENTS, RUNS);
  const viewed = await timesWith(['--views', join(ROOT, 'bench/views.natvis')], cases, ELEMENTS, RUNS);
  const printed = await timesWith(
    ['--printers', join(ROOT, 'bench/views_printers.py')],
    CASES,
    PRINTED_ELEMENTS,
    1,
  );
  const rows = cases.map(({ label, goal }, index) => {
    const [own, view, printer] = [builtIn[index] as number, viewed[index] as number, printed[index]];
    return [
      label,
      ...[own, view, printer].map((ns) => (ns === undefined ? '' : `${figure(ns)} ns`)),
      `${figure(view / own)}x (${verdict(`at most ${goal}x`, view / own <= goal)})`,
      printer === undefined
        ? ''
        : `${figure(printer / view)}x (${verdict(`${PRINTER_GOAL}x`, printer / view >= PRINTER_GOAL)})`,
    ];
  });
  const heads = [
    'Time for each node',
    'Built in',
    'Natvis',
    'Python printer',
    'Natvis / built in',
    'Printer / Natvis',
  ];
  const loading = loadingMs();
  return `${table(heads, rows)}\n\nLoading the built-in views takes ${duration(loading)} (${verdict('20 ms', loading <= 20)}).`;
}
