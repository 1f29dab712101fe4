import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { chmod, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ROOT, scratchFolder } from '../support/programs.js';

export function deployFile(name: string): string {
  return readFileSync(join(ROOT, 'deploy', name), 'utf8');
}

/** A loopback address of this test's own, so that the shipped port numbers are free on it. */
export function loopbackAddress(): string {
  return `127.${randomInt(1, 255)}.${randomInt(1, 255)}.${randomInt(1, 255)}`;
}

/** The real nginx with the shipped configuration, for these nodes. Gives its URL. */
export async function startProxy(nodesConf: string): Promise<string> {
  const folder = await scratchFolder();
  // Under root, the workers run as nobody.
  await chmod(folder, 0o755);
  const address = `${loopbackAddress()}:8080`;
  const conf = join(folder, 'nginx.conf');
  await writeFile(conf, deployFile('nginx/nginx.conf').replace('listen 8080;', `listen ${address};`));
  await writeFile(join(folder, 'nodes.conf'), nodesConf);

  const nginx = spawn('/usr/sbin/nginx', ['-p', folder, '-e', 'stderr', '-c', conf]);
  let log = '';
  nginx.stderr.on('data', (text) => {
    log += text;
  });
  const ended = once(nginx, 'close');
  onTestFinished(async () => {
    nginx.kill('SIGTERM');
    await ended;
  });
  const url = `http://${address}`;
  await expect
    .poll(() =>
      fetch(`${url}/healthz`).then(
        ({ status }) => status,
        () => log,
      ),
    )
    .toBe(200);
  return url;
}
