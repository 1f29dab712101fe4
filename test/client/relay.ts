import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

const PREFIX = '/tools/debug';

/** A reverse proxy that serves a server under a path prefix, and whose network can be made to fail. */
export interface Relay {
  readonly url: string;
  /** Cuts every connection, and refuses new ones until `restore`. */
  cut(): void;
  restore(): void;
  /** Ends the server's side of each WebSocket, and does not tell the client. */
  orphan(): void;
}

/** Inside a test. */
export async function relayTo(target: string): Promise<Relay> {
  const { hostname: host, port } = new URL(target);
  const sockets = new Set<Socket>();
  const tunnels: (() => void)[] = [];
  let isDown = false;
  const pathOf = ({ url = '' }: IncomingMessage) =>
    url.startsWith(`${PREFIX}/`) ? url.slice(PREFIX.length) : '/outside-the-prefix';

  const proxy = createServer((from, to) => {
    const options = { host, port, path: pathOf(from), method: from.method, headers: from.headers };
    const onward = request(options, (answer) =>
      answer.pipe(to.writeHead(answer.statusCode!, answer.headers)),
    );
    from.pipe(onward.on('error', () => to.destroy()));
  });
  proxy.on('upgrade', (from, socket) => {
    const onward = connect(Number(port), host);
    const headers = Object.entries(from.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${pathOf(from)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    onward.on('error', () => socket.destroy()).pipe(socket);
    tunnels.push(() => onward.unpipe(socket).destroy());
    socket.on('close', () => onward.destroy()).pipe(onward);
  });
  proxy.on('connection', (socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    if (isDown) socket.destroy();
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');

  const cut = () => {
    isDown = true;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    proxy.close();
  });
  return {
    url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}${PREFIX}`,
    cut,
    orphan: () => {
      for (const end of tunnels.splice(0)) end();
    },
    restore: () => {
      isDown = false;
    },
  };
}
