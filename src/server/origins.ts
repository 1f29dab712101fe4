/** Keeps other sites' pages out: a foreign Origin is one of them, and a foreign Host is DNS rebinding. */
import { hostname } from 'node:os';
import type { FastifyRequest } from 'fastify';
import { quoted, VarwalkError } from '../models/errors.js';
import type { Settings } from './settings.js';

function parse(url: string): URL | undefined {
  return URL.canParse(url) ? new URL(url) : undefined;
}

function nameOf(host: string): string | undefined {
  if (/[/@\\?#\s]/.test(host)) return undefined;
  const bare = host.replace(/^::ffff:(?=\d+\.)/, '');
  return (parse(`http://${bare}`) ?? parse(`http://[${bare}]`))?.hostname;
}

export function allowedOrigins(settings: Settings): string[] {
  return settings.allowedOrigins.flatMap((origin) => parse(origin)?.origin ?? []);
}

export function originCheck(settings: Settings): (request: FastifyRequest) => void {
  const origins = allowedOrigins(settings);
  const hosts = new Set(
    ['localhost', '::1', hostname(), settings.host, ...settings.allowedHosts].map(nameOf),
  );
  const isOurs = (name: string, request: FastifyRequest): boolean =>
    hosts.has(name) || /^127(\.\d+){3}$/.test(name) || name === nameOf(request.socket.localAddress ?? '');

  return (request) => {
    const { host = '', origin } = request.headers;
    const name = nameOf(host);
    if (name === undefined || !isOurs(name, request)) {
      throw new VarwalkError(
        'foreign_host',
        `The Host ${quoted(host)} is not this server's. Add it to --allowed-hosts.`,
      );
    }
    if (origin === undefined || origins.includes(origin)) return;
    const page = parse(origin);
    if (!page || page.host !== parse(`${page.protocol}//${host}`)?.host) {
      throw new VarwalkError(
        'foreign_origin',
        `Pages from ${quoted(origin)} may not use this server. Add it to --allowed-origins.`,
      );
    }
  };
}
