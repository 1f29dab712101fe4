import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ServerApi } from '../support/api.js';
import { scratchFolder } from '../support/programs.js';
import { MAIN } from '../support/server.js';

export interface Setup {
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  input?: string;
  /** Another copy of the command. */
  main?: string;
}

/** The built command, with none of this user's settings. It is ended with the test. */
export function start(args: string[], { env, cwd, input = '', main = MAIN }: Setup = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('VARWALK_'));
  const child = spawn(process.execPath, [main, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), XDG_CONFIG_HOME: '/nonexistent', ...env },
  });
  child.stdin.on('error', () => {}).end(input);
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...seen }));
  onTestFinished(async () => {
    child.stderr.resume();
    child.kill('SIGTERM');
    child.kill('SIGINT');
    await ended;
  });
  return { child, seen, ended };
}

export function varwalk(args: string[], setup?: Setup) {
  return start(args, setup).ended;
}

/** Starts `serve` or `debug`, and waits for its link. */
export async function ready(args: string[], setup?: Setup) {
  const command = start(args, setup);
  const { child, seen } = command;
  await expect
    .poll(() => seen.stdout.includes('\n') || child.exitCode !== null, { timeout: 60_000 })
    .toBe(true);
  const found = /https?:\/\/\S+/.exec(seen.stdout);
  if (!found) throw new Error(`No link was printed:\n${(await command.ended).stderr}`);
  const link = new URL(found[0]);
  const fields = new URLSearchParams(link.hash.slice(1));
  const api = new ServerApi(link.origin, fields.get('token') ?? setup?.env?.VARWALK_TOKEN ?? '');
  return { ...command, link, api, sessionId: fields.get('session') ?? '' };
}

export async function fileWith(content: string | Buffer, name = 'file'): Promise<string> {
  const path = join(await scratchFolder(), name);
  await writeFile(path, content);
  return path;
}

/** The ways in which editors save a text. */
export const SAVED_AS: Record<string, (text: string) => Buffer> = {
  'plain UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16LE': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

/** The log's lines. */
export function logLines(stderr: string) {
  return stderr
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}
