/** Four bounded loads on a real server over loopback. Each throws if an answer is wrong, and reports figures. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { descendantsOf, processStatus } from '../../src/engine/system/processes/proc.js';
import { duration, figure, median, repeated, table, timed, verdict } from '../figures.js';
import { compile, LOOP_LINE, PROGRAM, ROOT, SOURCE } from '../program.js';
import { Server, TOKEN } from '../varwalk.js';

const SESSIONS = 50;
const STEPS = 100;
const SOCKETS = 500;
const CYCLES = 1000;
const WARM_UP_CYCLES = 100;
const FLOOD_BYTES = 2 ** 30;
const FLOOD_BLOCK = 65_536;
const PAUSES = 10;
const IN_LOOP = { file: SOURCE, line: LOOP_LINE };

type Row = [load: string, result: string, goal: string];

function spread(times: readonly number[]): string {
  return `median ${duration(median(times))}, longest ${duration(Math.max(...times))}`;
}

function megabytes(bytes: number): string {
  return `${figure(bytes / 1e6)} MB`;
}

function residentBytes(server: Server): number {
  return Number.parseInt(processStatus(server.child.pid ?? 0)?.VmRSS ?? '', 10) * 1024;
}

/** Calls back with each event's name and size. */
async function listen(
  server: Server,
  path: string,
  onEvent: (name: string, size: number) => void,
): Promise<WebSocket> {
  const headers = { authorization: `Bearer ${TOKEN}` };
  const socket = new WebSocket(`${server.url.replace('http', 'ws')}${path}/events`, { headers });
  socket.on('message', (bytes: Buffer) =>
    onEvent(bytes.toString('latin1', 8, bytes.indexOf(0, 8)), bytes.length),
  );
  await once(socket, 'message');
  return socket;
}

async function stepping(server: Server): Promise<Row> {
  const sessions = await repeated(SESSIONS, () => server.launch(IN_LOOP, 200));
  const { ms, result } = await timed(() =>
    Promise.all(
      sessions.map((session) => repeated(STEPS, async () => (await timed(() => session.exec('next'))).ms)),
    ),
  );
  const memory = residentBytes(server);
  await Promise.all(sessions.map((session) => session.close()));
  const rate = figure((SESSIONS * STEPS * 1000) / ms);
  return [
    `${SESSIONS} sessions stepping at once, ${STEPS} steps each`,
    `${rate} steps a second in all; a step: ${spread(result.flat())}; server ${megabytes(memory)}`,
    verdict('every step answered', result.flat().length === SESSIONS * STEPS),
  ];
}

async function sockets(server: Server): Promise<Row> {
  const session = await server.launch(IN_LOOP, 200);
  let stops = 0;
  let allTold = (): void => {};
  const count = (name: string): void => {
    if (name === 'stopped' && ++stops % SOCKETS === 0) allTold();
  };
  const open = await repeated(SOCKETS, () => listen(server, session.path, count));
  const step = (): Promise<unknown> => {
    const told = new Promise<void>((resolve) => {
      allTold = resolve;
    });
    return Promise.all([told, session.exec('next')]);
  };
  const times = await repeated(STEPS, async () => (await timed(step)).ms);
  const memory = residentBytes(server);
  const stillOpen = open.filter(({ readyState }) => readyState === WebSocket.OPEN).length;
  await session.close();
  return [
    `${SOCKETS} sockets on one session, ${STEPS} steps`,
    `from request to the last socket's \`stopped\`: ${spread(times)}; server ${megabytes(memory)}`,
    verdict('none lost', stops === SOCKETS * STEPS && stillOpen === SOCKETS),
  ];
}

async function holdings(server: Server): Promise<{ processes: number; descriptors: number; heap: number }> {
  const pid = server.child.pid ?? 0;
  // Idle HTTP connections are the client's, and close after five seconds.
  await sleep(6000);
  server.child.send('report');
  const [heap] = (await once(server.child, 'message')) as [number];
  return { processes: descendantsOf(pid).length, descriptors: readdirSync(`/proc/${pid}/fd`).length, heap };
}

async function cycles(server: Server): Promise<Row> {
  const cycle = async (): Promise<void> => {
    const session = await server.launch(IN_LOOP, 20);
    await session.walk({ expression: 'count' });
    await session.close();
  };
  const inTwoLanes = (count: number): Promise<unknown> =>
    Promise.all([0, 1].map(() => repeated(count / 2, cycle)));
  await inTwoLanes(WARM_UP_CYCLES);
  const before = await holdings(server);
  const { ms } = await timed(() => inTwoLanes(CYCLES));
  const after = await holdings(server);
  const same = after.processes === before.processes && after.descriptors === before.descriptors;
  return [
    `${figure(CYCLES)} cycles of create, run, walk, destroy`,
    `${duration(ms)}; child processes ${before.processes} → ${after.processes}, descriptors ` +
      `${before.descriptors} → ${after.descriptors}, heap ${megabytes(before.heap)} → ${megabytes(after.heap)}`,
    verdict('back at the start (heap within 5%)', same && after.heap <= before.heap * 1.05),
  ];
}

async function flood(server: Server): Promise<Row> {
  const program = join(PROGRAM, '../behave');
  execFileSync('gcc', ['-g', '-pthread', join(ROOT, 'test/programs/behave.c'), '-o', program]);
  const path = `/v1/sessions/${(await server.call('POST', '/v1/sessions', {})).id}`;
  const exec = (action: string, waitMs: number): ReturnType<Server['call']> =>
    server.call('POST', `${path}/exec`, { action, waitMs });
  const written = async (): Promise<number> => Number((await server.call('GET', `${path}/terminal`)).end);
  const socket = await listen(server, path, () => {});
  await server.call('PUT', `${path}/target`, {
    kind: 'launch',
    program,
    args: ['flood', `${FLOOD_BYTES / FLOOD_BLOCK}`],
  });

  const pauses: number[] = [];
  const memory: number[] = [];
  const { ms } = await timed(async () => {
    await exec('run', 0);
    for (let pause = 1; pause <= PAUSES; pause++) {
      while ((await written()) < (FLOOD_BYTES * pause) / (PAUSES + 1)) await sleep(100);
      memory.push(residentBytes(server));
      const { ms: took, result } = await timed(() => exec('pause', 60_000));
      if (result.state !== 'stopped') throw new Error(`After a pause the session is ${result.state}.`);
      pauses.push(took);
      await exec('continue', pause === PAUSES ? 600_000 : 0);
    }
  });
  if ((await written()) !== FLOOD_BYTES || socket.readyState !== WebSocket.OPEN)
    throw new Error('Output was lost.');
  await server.call('DELETE', path);
  const [early, late] = [memory.slice(0, PAUSES / 2), memory.slice(PAUSES / 2)].map((half) =>
    Math.max(...half),
  ) as [number, number];
  return [
    `A program prints 1 GiB to one socket, and is paused ${PAUSES} times`,
    `${duration(ms)}; server at most ${megabytes(early)} in the first half, ${megabytes(late)} in the second; a pause: ${spread(pauses)}`,
    `${verdict('flat (within 10%)', late <= early * 1.1)}; ${verdict('pause within 1 s', Math.max(...pauses) < 1000)}`,
  ];
}

const LOADS: Readonly<Record<string, (server: Server) => Promise<Row>>> = {
  stepping,
  sockets,
  cycles,
  flood,
};

compile();
const rows: Row[] = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(LOADS)) {
  const load = LOADS[name];
  if (!load) throw new Error(`There is no load named ${name}. Use ${Object.keys(LOADS).join(', ')}.`);
  console.error(`Running ${name}`);
  const server = await Server.start(['--expose-gc', '--import', join(ROOT, 'bench/load/probe.js')]);
  rows.push(await load(server));
  await server.stop();
}
console.log(table(['Load', 'Result', 'Goal'], rows));
