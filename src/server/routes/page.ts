/** Serves the browser debugger. */
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { VarwalkError } from '../../models/errors.js';

const WEB = new URL('../../../dist/web/', import.meta.url);

function policy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export async function pageRoutes(app: FastifyInstance): Promise<void> {
  await app.register(fastifyStatic, {
    root: fileURLToPath(new URL('assets', WEB)),
    prefix: '/assets/',
    preCompressed: true,
    // Their names hold a hash of their content.
    immutable: true,
    maxAge: '1y',
    suppressWarning: true,
  });

  app.get('/', { schema: { hide: true } }, async (_request, reply) => {
    const html = await readFile(new URL('index.html', WEB), 'utf8').catch(() => {
      throw new VarwalkError('route_not_found', 'The browser page has not been built. Run "npm run build".');
    });
    const nonce = randomBytes(16).toString('base64');
    return reply
      .type('text/html; charset=utf-8')
      .headers({ 'content-security-policy': policy(nonce), 'cache-control': 'no-store' })
      .send(html.replaceAll('__CSP_NONCE__', nonce));
  });
}
