/** One WebSocket connection: the browser's own, or the `ws` package's in Node. */
import { Subprotocol } from '../../models/api/events.js';
import { toBase64 } from '../base64.js';
import { refusal } from '../errors.js';
import { unreferenced } from '../timers.js';

export interface SocketListener {
  message(data: string | Uint8Array): void;
  /** Called once. `error` is there if the cause is known, which in a browser it never is. */
  closed(code: number, reason: string, error?: Error): void;
}

export interface Socket {
  /** Closes with 1000, which releases the socket's reference. */
  close(): void;
  /** Leaves without a handshake where possible, and keeps the reference for its grace period. */
  drop(): void;
}

const PING_MS = 10_000;
const MISSED_PINGS = 3;
/** Browsers may send only 1000, or a code from 3000 up. */
const DROP_CODE = 4000;
/** The server bounds a message by its limits on walks, and a packed array can be large. */
const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

export function openSocket(
  url: URL,
  protocol: string,
  token: string,
  listener: SocketListener,
): Promise<Socket> {
  const address = url.href.replace(/^http/, 'ws');
  const open = globalThis.process?.versions?.node ? openInNode : openInBrowser;
  return open(address, protocol, token, listener);
}

async function openInBrowser(
  address: string,
  protocol: string,
  token: string,
  listener: SocketListener,
): Promise<Socket> {
  const encoded = toBase64(new TextEncoder().encode(token));
  const base64url = encoded.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  const socket = new WebSocket(address, [protocol, Subprotocol.bearerPrefix + base64url]);
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }) => listener.message(typeof data === 'string' ? data : new Uint8Array(data));
  socket.onclose = ({ code, reason }) => listener.closed(code, reason);
  return { close: () => socket.close(1000), drop: () => socket.close(DROP_CODE) };
}

async function openInNode(
  address: string,
  protocol: string,
  token: string,
  listener: SocketListener,
): Promise<Socket> {
  // For a browser bundle, `ws` resolves to an empty stand-in that is never loaded.
  const { default: NodeSocket } = await import('ws');
  const socket = new NodeSocket(address, protocol, {
    headers: { authorization: `Bearer ${token}` },
    maxPayload: MAX_MESSAGE_BYTES,
  });
  let failure: Error | undefined;
  let missed = 0;
  const heartbeat = unreferenced(
    setInterval(() => {
      if (missed++ >= MISSED_PINGS) socket.terminate();
      else if (socket.readyState === socket.OPEN) socket.ping();
    }, PING_MS),
  );
  socket.on('pong', () => {
    missed = 0;
  });
  socket.on('message', (data: Buffer, isBinary) => {
    missed = 0;
    listener.message(isBinary ? new Uint8Array(data.buffer, data.byteOffset, data.length) : data.toString());
  });
  socket.on('unexpected-response', (_request, response) => {
    let body = '';
    response.setEncoding('utf8').on('data', (text: string) => {
      body += text;
    });
    response.on('close', () => {
      failure = refusal(response.statusCode ?? 0, body);
      socket.terminate();
    });
  });
  socket.on('error', (error) => {
    failure ??= error;
  });
  socket.on('close', (code, reason) => {
    clearInterval(heartbeat);
    listener.closed(code, reason.toString(), failure);
  });
  return { close: () => socket.close(1000), drop: () => socket.terminate() };
}
