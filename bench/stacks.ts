/** All threads' stacks of a hung process: `GET S/stacks` against `thread apply all bt` and `eu-stack`. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Stacks } from '../src/models/index.js';
import { duration, figure, median, repeated, table, timed, verdict } from './figures.js';
import { ROOT } from './program.js';
import { type Server, withServer } from './varwalk.js';

const RUNS = 3;
const FEW = 300;
const MANY = 3000;
const CROWD = join(ROOT, '.cache/bench/crowd');

interface Times {
  readonly ours: number;
  readonly gdb: number;
  readonly euStack: number;
}

function output(command: string, args: string[]): string {
  return execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
}

/** The first request after attaching. */
async function withVarwalk(server: Server, pid: number, threads: number): Promise<number> {
  const path = `/v1/sessions/${(await server.call('POST', '/v1/sessions', {})).id}`;
  await server.call('PUT', `${path}/target`, { kind: 'attach', pid });
  const { ms, result } = await timed(() => server.call('GET', `${path}/stacks`));
  await server.call('DELETE', `${path}/target`);
  await server.call('DELETE', path);
  const { groups, deadlocks } = result as Stacks;
  if (groups.flatMap((group) => group.threads).length !== threads || deadlocks.length !== 1)
    throw new Error('varwalk missed a thread, or the deadlock.');
  return ms;
}

/** Timed inside GDB, after attaching, with the text kept in memory. */
function withGdb(pid: number, threads: number): number {
  const script = [
    'import time',
    'start = time.perf_counter()',
    "text = gdb.execute('thread apply all bt', to_string=True)",
    "print('took', time.perf_counter() - start, 'for', text.count('#0 '))",
  ].join('; ');
  const [, seconds, count] =
    /took (\S+) for (\d+)/.exec(
      output('gdb', ['-nx', '-batch', '-p', `${pid}`, '-ex', `python ${script}`]),
    ) ?? [];
  if (Number(count) !== threads) throw new Error('GDB missed a thread.');
  return Number(seconds) * 1000;
}

async function compare(server: Server, threads: number): Promise<Times> {
  console.error(`… the stacks of ${threads} threads`);
  const crowd = spawn(CROWD, [`${threads}`], { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    await once(crowd.stdout, 'data');
    const pid = crowd.pid as number;
    const runs = await repeated(RUNS, async () => ({
      ours: await withVarwalk(server, pid, threads),
      gdb: withGdb(pid, threads),
      euStack: (await timed(async () => output('eu-stack', ['-p', `${pid}`]))).ms,
    }));
    const middle = (key: keyof Times): number => median(runs.map((run) => run[key]));
    return { ours: middle('ours'), gdb: middle('gdb'), euStack: middle('euStack') };
  } finally {
    crowd.kill('SIGKILL');
  }
}

export async function stacks(): Promise<string> {
  mkdirSync(dirname(CROWD), { recursive: true });
  output('gcc', ['-g', '-pthread', join(ROOT, 'test/programs/stacks/crowd.c'), '-o', CROWD]);
  return withServer(async (server) => {
    const few = await compare(server, FEW);
    const many = await compare(server, MANY);
    const row = (threads: number, { ours, gdb, euStack }: Times): string[] => [
      figure(threads),
      duration(euStack),
      duration(gdb),
      duration(ours),
      verdict(`${figure(gdb / ours)}× as quick, goal 1×`, ours <= gdb),
    ];
    const growth = (key: keyof Times): string => `${figure(many[key] / few[key])}×`;
    return table(
      ['Threads', '`eu-stack`, whole run', '`thread apply all bt`', '`GET S/stacks`', 'Goal'],
      [
        row(FEW, few),
        row(MANY, many),
        [
          'Growth',
          growth('euStack'),
          growth('gdb'),
          growth('ours'),
          verdict('At most 12×', many.ours <= 12 * few.ours),
        ],
      ],
    );
  });
}
