/** Walks under gdbserver, over a link with the delay of a distant machine. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { AGED, compileAged, gdbLoop, NODES, WHOLE } from './aged-program.js';
import { duration, figure, progress, table, verdict } from './figures.js';
import { withServer } from './varwalk.js';

const ELEMENTS = 10_000;
/** The loop would take many minutes for all, so it reads this many and its time is scaled. */
const SLICE = 100;
const ROUND_TRIP_MS = 20;

function forward(from: Socket, to: Socket): void {
  from.on('data', (bytes) => setTimeout(() => to.write(bytes), ROUND_TRIP_MS / 2));
  from.on('error', () => {}).on('close', () => to.destroy());
}

/** `work` gets the address of a relay in front of a new gdbserver. */
async function withRemote<T>(work: (address: string) => Promise<T>): Promise<T> {
  const stub = spawn('gdbserver', ['--once', '127.0.0.1:0', AGED, `${ELEMENTS}`]);
  const relay = createServer({ noDelay: true });
  try {
    for await (const line of createInterface(stub.stderr)) {
      const port = Number(/Listening on port (\d+)/.exec(line)?.[1]);
      if (!port) continue;
      relay.on('connection', (near) => {
        const far = connect({ host: '127.0.0.1', port, noDelay: true });
        forward(near, far);
        forward(far, near);
      });
      await once(relay.listen(0, '127.0.0.1'), 'listening');
      return await work(`127.0.0.1:${(relay.address() as AddressInfo).port}`);
    }
    throw new Error('gdbserver did not start.');
  } finally {
    relay.close();
    stub.kill();
  }
}

export async function remote(): Promise<string> {
  await compileAged();
  const rows: string[][] = [];
  for (const value of ['scattered', 'book'] as const) {
    progress(`${value} under gdbserver`);
    const slice = await withRemote((address) =>
      gdbLoop(['set sysroot /', `target remote ${address}`, 'break ready', 'continue'], value, SLICE),
    );
    const theirs = (slice * ELEMENTS) / SLICE;
    const { ms, nodes } = await withRemote((address) =>
      withServer(async (server) => {
        const session = await server.open({ kind: 'remote', program: AGED, address }, { function: 'ready' });
        return session.walk({ ...WHOLE, expression: value });
      }),
    );
    if (nodes !== NODES[value](ELEMENTS)) throw new Error(`${value} gave ${nodes} nodes.`);
    rows.push([
      `\`${value}\``,
      duration(theirs),
      `${duration(ms)} (${figure(theirs / ms)}×)`,
      verdict('10×', theirs / ms >= 10),
    ]);
  }
  const heads = [
    `${figure(ELEMENTS)} elements, ${ROUND_TRIP_MS} ms away`,
    `A Python loop in GDB, scaled from its first ${SLICE}`,
  ];
  return table([...heads, 'varwalk', 'Goal'], rows);
}
