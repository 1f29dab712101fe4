import { type AddressInfo, isIPv6 } from 'node:net';
import { BUILTIN_DYNMODS } from '../engine/modules/builtin.js';
import { quoted } from '../models/errors.js';
import { type App, buildApp } from '../server/app.js';
import type { Configuration } from './configuration.js';
import { chooseToken, readTls } from './credentials.js';
import { ExitCode, Failure, reasonOf } from './failure.js';
import { aborted, withLifetime } from './lifetime.js';

/** An address that means "all of them" cannot be opened, so the link has the loopback one. */
const WILDCARDS: Readonly<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export interface ServeOptions {
  /** Makes the session that the link is to open, and gives its id. */
  open?(app: App, stop: AbortSignal): Promise<string>;
  /** Take any free port if the default one is in use. */
  readonly anyPort?: boolean;
}

async function listen({ app }: App, { settings, sources }: Configuration, anyPort = false): Promise<number> {
  const { host, port } = settings;
  try {
    await app.listen({ host, port }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EADDRINUSE' || !anyPort || sources.port) throw error;
      return app.listen({ host, port: 0 });
    });
    return (app.server.address() as AddressInfo).port;
  } catch (error) {
    const aboutPort = ['EADDRINUSE', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '');
    const remedy = aboutPort
      ? `Choose another port with ${sources.port?.name ?? '--port'}; 0 picks a free one.`
      : `Give ${sources.host?.name ?? '--host'} an address of this machine.`;
    throw new Failure(`Cannot listen on ${quoted(host)}, port ${port}: ${reasonOf(error)}. ${remedy}`);
  }
}

function addressOf({ settings }: Configuration, port: number): string {
  const host = WILDCARDS[settings.host] ?? settings.host;
  const scheme = settings.tlsCert ? 'https' : 'http';
  return `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}${settings.basePath}`;
}

/** Serves until a signal comes. */
export function serve(configuration: Configuration, options: ServeOptions = {}): Promise<number> {
  return withLifetime(configuration, async ({ log, stop, hurry }) => {
    const { settings } = configuration;
    const token = await chooseToken(configuration);
    const tls = await readTls(configuration);
    const built = await buildApp({ settings, token: token.text, log, tls });
    try {
      // One that cannot be imported says so in the catalogue.
      await Promise.allSettled(BUILTIN_DYNMODS.map((listing) => listing.import()));
      const address = addressOf(configuration, await listen(built, configuration, options.anyPort));
      const session = await Promise.race([options.open?.(built, stop), aborted(stop)]);
      if (stop.aborted) return ExitCode.ok;

      const fields = [
        (session || !token.given) && `token=${encodeURIComponent(token.text)}`,
        session && `session=${session}`,
      ].filter(Boolean);
      process.stdout.write(`varwalk is ready at ${address}${fields.length ? `/#${fields.join('&')}` : ''}\n`);

      await aborted(stop);
      log.info({ sessions: built.sessions.all.length, drainSeconds: settings.drainSeconds }, 'stopping');
      await built.sessions.drain(settings.drainSeconds, hurry);
      return ExitCode.ok;
    } finally {
      await built.app.close();
    }
  });
}
