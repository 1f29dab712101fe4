/**
 * GDB must be told before it connects whether a stub has the protocol's non-stop mode, and many stubs take one
 * connection only. So the server connects, asks, and relays that same connection to GDB.
 */
import { on, once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const PATIENCE_MS = 10_000;
const MAX_GREETING_BYTES = 64 * 1024;
const FEATURES = '+$qSupported#37';
const CURRENT_THREAD = '$qC#b4';
/** Any packets that the stub sent unasked, then its acknowledgement and its answer. */
const ANSWER = /^(?:[^+$]|\$[^#]*#..)*\+[^$]*\$([^#]*)#../s;

export interface Stub {
  readonly nonStop: boolean;
  /** It is a gdbserver that has no program, as one started with --multi. */
  readonly idle: boolean;
  /** On loopback. The relay takes one connection, and ends with it. */
  readonly port: number;
  /** For when GDB has failed to connect. */
  close(): void;
}

async function answerTo(question: string, stub: Socket, signal: AbortSignal): Promise<string> {
  stub.write(question);
  let heard = '';
  for await (const [bytes] of on(stub, 'data', { signal, close: ['close'] })) {
    heard += (bytes as Buffer).toString('latin1');
    if (heard.length > MAX_GREETING_BYTES) break;
    const answer = ANSWER.exec(heard)?.[1];
    if (answer === undefined) continue;
    stub.write('+');
    return answer;
  }
  throw new Error(heard ? "What answers there does not speak GDB's remote protocol" : 'It hung up');
}

async function relay(stub: Socket): Promise<Omit<Stub, 'nonStop' | 'idle'>> {
  const server = createServer({ noDelay: true }, (gdb) => {
    server.close();
    gdb.on('error', () => {}).on('close', () => stub.destroySoon());
    stub.on('close', () => gdb.destroySoon());
    if (stub.destroyed) gdb.destroy();
    else gdb.pipe(stub).pipe(gdb);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = (): void => {
    server.close();
    stub.destroy();
  };
  return { port: (server.address() as AddressInfo).port, close };
}

/** `address` is `host:port`. Unless `closed` has aborted, a failure's message gives the cause. */
export async function reachStub(address: string, closed: AbortSignal): Promise<Stub> {
  const [, host, port] = /^\[?(.*?)\]?:(\d+)$/.exec(address) ?? [];
  const stub = connect({
    host: host || 'localhost',
    port: Number(port),
    noDelay: true,
    autoSelectFamily: true,
  });
  stub.on('error', () => {});
  const overdue = AbortSignal.timeout(PATIENCE_MS);
  try {
    const signal = AbortSignal.any([closed, overdue]);
    const features = (await answerTo(FEATURES, stub, signal)).split(';');
    const startsPrograms = features.includes('QStartupWithShell+');
    const idle = startsPrograms && (await answerTo(CURRENT_THREAD, stub, signal)).startsWith('E');
    return { nonStop: features.includes('QNonStop+'), idle, ...(await relay(stub)) };
  } catch (error) {
    stub.destroy();
    if (overdue.aborted) throw new Error(`No answer came within ${PATIENCE_MS / 1000} seconds`);
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') throw new Error('Connection refused');
    throw error;
  }
}
