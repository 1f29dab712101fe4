#!/usr/bin/env node
import { randomBytes } from 'node:crypto';
import { parseArgs } from 'node:util';
import { destination, pino } from 'pino';
import { buildApp } from './app.js';
import { completeSettings } from './settings.js';

const { values } = parseArgs({
  allowPositionals: true,
  options: { host: { type: 'string' }, port: { type: 'string' } },
});
const settings = completeSettings({ host: values.host, port: values.port ? Number(values.port) : undefined });
const given = process.env.VARWALK_TOKEN;
const token = given ?? randomBytes(24).toString('base64url');
const { app } = await buildApp({ settings, token, log: pino({ level: settings.logLevel }, destination(2)) });
const url = await app.listen({ host: settings.host, port: settings.port });
console.log(`varwalk is ready at ${url}${given ? '' : `/#token=${token}`}`);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
