/** A large program with printers of its own: Debian's python3.11-dbg. */
import { execFileSync } from 'node:child_process';
import { duration, figure, median, repeated, table, verdict } from './figures.js';
import { type Server, type WalkTimes, withServer } from './varwalk.js';

const TARGET = { program: '/usr/bin/python3.11d', args: ['-c', 'divmod(7, 2)'] };
const STOP = 'builtin_divmod';
const RUNS = 3;

/** The time of GDB's own `print`, in a new GDB. With its default limits it shows only a part of the value. */
function printInGdb(expression: string, whole: boolean): number {
  const commands = [
    `break ${STOP}`,
    'run',
    'set max-value-size unlimited',
    ...(whole ? ['set print elements unlimited', 'set print repeats unlimited'] : []),
    `python import time; start = time.perf_counter(); gdb.execute("print ${expression}", to_string=True)`,
    'python print("ms", 1000 * (time.perf_counter() - start))',
  ];
  const options = ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command])];
  const output = execFileSync('gdb', [...options, '--args', TARGET.program, ...TARGET.args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  return Number(/^ms (\S+)$/m.exec(output)?.[1]);
}

export async function interpreter(): Promise<string> {
  const firstWalks = (server: Server, spec: object, status?: string): Promise<WalkTimes[]> =>
    repeated(RUNS, async () => {
      const session = await server.open({ kind: 'launch', ...TARGET }, { function: STOP });
      const times = await session.walk({ timeoutMs: 60_000, ...spec }, status);
      await session.close();
      return times;
    });
  const { globals, runtime } = await withServer(async (server) => ({
    globals: await firstWalks(server, { scope: 'globals', maxDepth: 1 }, 'truncated'),
    // Python's printer cuts the text of its largest objects, for GDB as for us.
    runtime: await firstWalks(server, { expression: '_PyRuntime', maxChildren: 100_000 }, 'truncated'),
  }));

  const firstRows = median(globals.map(({ firstBatchMs }) => firstBatchMs));
  const ours = median(runtime.map(({ ms }) => ms));
  const printRow = async (label: string, whole: boolean): Promise<string[]> => {
    const theirs = median(await repeated(RUNS, async () => printInGdb('_PyRuntime', whole)));
    return [
      label,
      duration(theirs),
      `${figure(theirs / ours)}x our time. ${verdict('At least 1x', theirs >= ours)}`,
    ];
  };
  return table(
    ['python3.11-dbg, first walk of a new session', 'Time', 'Goal'],
    [
      ['`globals`: the first rows', duration(firstRows), verdict('Under 1 s', firstRows < 1000)],
      [
        `\`globals\`: all ${figure(globals[0]?.nodes ?? 0)}`,
        duration(median(globals.map(({ ms }) => ms))),
        '',
      ],
      [`\`_PyRuntime\` with its printers: ${figure(runtime[0]?.nodes ?? 0)} nodes`, duration(ours), ''],
      await printRow("The same by GDB's `print`", true),
      await printRow("GDB's `print`, cut by its default limits", false),
    ],
  );
}
