/** The built server in a process of its own, driven as an outside client drives it. */
import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';
import { Variant } from '../src/models/variant/index.js';
import { PROGRAM, ROOT } from './program.js';

export const TOKEN = randomUUID();
const HEADERS = { authorization: `Bearer ${TOKEN}` };
export const PROBE = ['--import', join(ROOT, 'bench/probe.js')];
const agent = new Agent({ keepAlive: true });

export interface WalkTimes {
  /** From the request to the arrival of `walk.done`. */
  readonly ms: number;
  readonly firstBatchMs: number;
  readonly nodes: number;
  readonly bytes: number;
}

export class Server {
  private constructor(
    readonly child: ChildProcess,
    readonly url: string,
  ) {}

  /** With arguments for Node, the process also gets an IPC channel. */
  static async start(nodeArgs: readonly string[] = [], flags: readonly string[] = []): Promise<Server> {
    const child = spawn(
      process.execPath,
      [...nodeArgs, join(ROOT, 'dist/server/main.js'), 'serve', '--port', '0', ...flags],
      {
        env: { ...process.env, VARWALK_TOKEN: TOKEN },
        stdio: ['ignore', 'pipe', 'ignore', nodeArgs.length > 0 ? 'ipc' : 'ignore'],
      },
    );
    process.once('exit', () => child.kill());
    for await (const line of createInterface(child.stdout as Readable)) {
      const url = /http:\/\/[^/\s]+/.exec(line)?.[0];
      if (url) return new Server(child, url);
    }
    throw new Error('The server did not start. Try "npm start" to see why.');
  }

  async call(method: string, path: string, body?: object): Promise<Record<string, unknown>> {
    const headers = body ? { ...HEADERS, 'content-type': 'application/json' } : HEADERS;
    const sent = request(this.url + path, { method, headers, agent }).end(body && JSON.stringify(body));
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    const answer = await text(response);
    if ((response.statusCode ?? 500) >= 400) throw new Error(`${method} ${path}: ${answer}`);
    return answer ? JSON.parse(answer) : {};
  }

  /** A new session with this target. If there is a breakpoint, the program has run to it. */
  async open(target: { kind: string } & Record<string, unknown>, breakpoint?: object): Promise<Session> {
    const path = `/v1/sessions/${(await this.call('POST', '/v1/sessions', {})).id}`;
    const socket = new WebSocket(`${this.url.replace('http', 'ws')}${path}/events`, { headers: HEADERS });
    await once(socket, 'message');
    const session = new Session(this, path, socket);
    await this.call('PUT', `${path}/target`, target);
    if (!breakpoint) return session;
    await this.call('POST', `${path}/breakpoints`, { ...breakpoint, temporary: true });
    await session.exec(target.kind === 'launch' ? 'run' : 'continue');
    return session;
  }

  /** A new session on test/programs/large.cc, stopped at the breakpoint. */
  launch(breakpoint: object, elements?: number): Promise<Session> {
    return this.open(
      { kind: 'launch', program: PROGRAM, args: elements === undefined ? [] : [`${elements}`] },
      breakpoint,
    );
  }

  /** In milliseconds, since the last call. The server must have been started with `PROBE`. */
  async longestPause(): Promise<number> {
    this.child.send('report');
    return ((await once(this.child, 'message')) as [number])[0];
  }

  /** The most memory that the server's process has ever had resident. */
  peakMegabytes(): number {
    return (
      (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8'))?.[1]) * 1024) /
      1e6
    );
  }

  async stop(): Promise<void> {
    this.child.kill();
    await once(this.child, 'exit');
  }
}

export class Session {
  constructor(
    private readonly server: Server,
    readonly path: string,
    private readonly socket: WebSocket,
  ) {}

  async exec(action: string): Promise<void> {
    const { state } = await this.server.call('POST', `${this.path}/exec`, { action, waitMs: 60_000 });
    if (state !== 'stopped') throw new Error(`After ${action} the session is ${state}.`);
  }

  /** Throws unless the walk ends with that status. */
  async walk(spec: object, status = 'complete'): Promise<WalkTimes> {
    const start = performance.now();
    let firstBatchMs = 0;
    let bytes = 0;
    const ended = new Promise<{ ms: number; message: Buffer }>((resolve) => {
      const listen = (message: Buffer): void => {
        // The event's name follows the eight bytes of the sequence number.
        const event = message.toString('latin1', 8, message.indexOf(0, 8));
        bytes += message.length;
        if (event === 'walk.nodes') firstBatchMs ||= performance.now() - start;
        if (event !== 'walk.done') return;
        resolve({ ms: performance.now() - start, message });
        this.socket.off('message', listen);
      };
      this.socket.on('message', listen);
    });
    await this.server.call('POST', `${this.path}/walks`, spec);
    const { ms, message } = await ended;
    const done = Variant.deserialise('(tsv)', message).get('(tsv)')[2];
    if (done.lookup('status')?.unpack() !== status)
      throw new Error(`${JSON.stringify(spec)} ended with ${done}`);
    return { ms, firstBatchMs, nodes: Number(done.lookup('nodes')?.unpack()), bytes };
  }

  async close(): Promise<void> {
    this.socket.close(1000);
    await this.server.call('DELETE', this.path);
  }
}

export async function withServer<T>(
  work: (server: Server) => Promise<T>,
  probed = false,
  flags: readonly string[] = [],
): Promise<T> {
  const server = await Server.start(probed ? PROBE : [], flags);
  try {
    return await work(server);
  } finally {
    await server.stop();
  }
}
