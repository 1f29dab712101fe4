import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, onTestFinished } from 'vitest';
import { type App, type AppOptions, buildApp } from '../../src/server/app.js';
import { completeSettings, type Settings } from '../../src/server/settings.js';
import { ServerApi } from './api.js';
import { lineMatching } from './processes.js';
import { ROOT } from './programs.js';

export const TOKEN = 'test-token-0123456789abcdef';
export const MAIN = join(ROOT, 'dist/server/main.js');

export type TestServer = ServerApi & App;

/** The real app in this process, on a free port. The caller closes `app`. TEST_LOG=debug shows its log. */
export async function startServer(
  settings: Partial<Settings> = {},
  more: Partial<AppOptions> = {},
): Promise<TestServer> {
  const log = pino({ level: process.env.TEST_LOG ?? 'silent' });
  const built = await buildApp({ settings: completeSettings(settings), token: TOKEN, log, ...more });
  const url = await built.app.listen({ host: '127.0.0.1', port: 0 });
  return Object.assign(new ServerApi(url, TOKEN), built);
}

/** At the top of a test file: `const server = await serverForFile()`. */
export async function serverForFile(
  settings: Partial<Settings> = {},
  more: Partial<AppOptions> = {},
): Promise<TestServer> {
  const server = await startServer(settings, more);
  afterAll(() => server.app.close());
  return server;
}

/** Inside a test. */
export async function serverForTest(
  settings: Partial<Settings> = {},
  more: Partial<AppOptions> = {},
): Promise<TestServer> {
  const server = await startServer(settings, more);
  onTestFinished(() => server.app.close());
  return server;
}

export type ServerProcess = ServerApi & { child: ChildProcess & { pid: number }; log(): string };

/** Inside a test: the built `varwalk serve` as a process of its own. It needs `npm run build`. */
export async function spawnServer(args: string[] = [], env: NodeJS.ProcessEnv = {}): Promise<ServerProcess> {
  const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', ...args], {
    env: { ...process.env, VARWALK_TOKEN: TOKEN, ...env },
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await exited;
  });
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const [url] = await lineMatching(child.stdout, /https?:\/\/[^/\s]+/).catch(() => {
    throw new Error(`The server did not start:\n${log}`);
  });
  return Object.assign(new ServerApi(url, TOKEN), { child: child as ServerProcess['child'], log: () => log });
}
