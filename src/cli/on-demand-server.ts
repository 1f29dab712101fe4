/** A port at which the HTTP server is built only when somebody connects. Building it takes longer than GDB's start. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { App, AppOptions } from '../server/app.js';

const LOOPBACK = '127.0.0.1';

/** It listens on a free loopback port with a token of its own, whatever the settings say for `serve`. It ends with the process. */
export async function serveOnDemand(
  options: Omit<AppOptions, 'token' | 'tls'>,
): Promise<{ linkTo(session: string): string }> {
  const token = randomBytes(24).toString('base64url');
  const settings = { ...options.settings, host: LOOPBACK, basePath: '' };
  let built: Promise<App> | undefined;
  const server = createServer({ pauseOnConnect: true, noDelay: true, allowHalfOpen: true }, (socket) => {
    socket.on('error', () => {});
    built ??= import('../server/app.js').then(({ buildApp }) => buildApp({ ...options, settings, token }));
    built.then(
      ({ app }) => {
        app.server.emit('connection', socket);
        socket.resume();
      },
      (error) => {
        options.log.error({ err: error }, 'the server could not be built');
        socket.destroy();
      },
    );
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  const { port } = server.address() as AddressInfo;
  return { linkTo: (session) => `http://${LOOPBACK}:${port}/#token=${token}&session=${session}` };
}
