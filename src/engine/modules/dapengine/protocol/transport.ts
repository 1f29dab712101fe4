/** Starts an adapter's process and reaches it, over its standard streams or a loopback port. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, quoted, VarwalkError } from '../../../../models/errors.js';
import type { DynmodContext } from '../../../dynmods/dynmod.js';
import { Channel } from '../../../system/channels/channel.js';
import { GuardedProcess } from '../../../system/processes/guarded-process.js';
import type { Adapter } from '../adapters/adapter.js';

const LOOPBACK = '127.0.0.1';
const RETRY_MS = 25;

export interface Transport {
  readonly process: GuardedProcess;
  readonly channel: Channel;
  /** Settles when a port's connection is lost. */
  readonly hungUp?: Promise<unknown>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function dial(process: GuardedProcess, port: number, context: DynmodContext): Promise<Transport> {
  const { initTimeoutMs } = context.settings;
  const deadline = performance.now() + initTimeoutMs;
  let ending: string | undefined;
  void process.ended.then((how) => {
    ending = how;
  });
  while (!ending && performance.now() < deadline && !context.signal.aborted) {
    const socket = connect({ host: LOOPBACK, port, noDelay: true });
    try {
      await once(socket, 'connect');
      const hungUp = new Promise((resolve) => socket.once('close', resolve));
      void process.ended.then(() => socket.destroy());
      return { process, channel: new Channel(socket, socket), hungUp };
    } catch {
      await sleep(RETRY_MS);
    }
  }
  const problem = ending ?? `did not listen on its port within ${initTimeoutMs} ms`;
  await process.stop();
  throw new VarwalkError('tool_missing', `The debug adapter ${problem}. ${process.stderr}`.trim());
}

export async function openTransport(adapter: Adapter, context: DynmodContext): Promise<Transport> {
  const port = adapter.transport === 'tcp' ? await freePort() : undefined;
  const [program = '', ...rest] = await adapter.command();
  const args = port === undefined ? rest : rest.map((word) => word.replaceAll('{port}', String(port)));
  const env = {
    ...(!context.settings.allowDebuginfod && { DEBUGINFOD_URLS: undefined }),
    // An adapter that is killed leaves files behind. A program in the terminal does not inherit this.
    ...(adapter.usesTerminal && { TMPDIR: await context.folder() }),
  };
  const process = await GuardedProcess.start(program, args, { env }).catch((error) => {
    throw new VarwalkError('tool_missing', `Cannot start ${quoted(program)}: ${messageOf(error)}.`);
  });
  return port === undefined ? { process, channel: process.channel } : dial(process, port, context);
}
