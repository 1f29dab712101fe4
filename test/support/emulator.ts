/** Some kernels run no 32-bit programs. There the tests debug them in QEMU, as remote targets. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compile, run } from './programs.js';

export async function runs32BitPrograms(): Promise<boolean> {
  const program = await compile('steps.cc', ['-m32']);
  // Unlike Node, bash does not take a program that the kernel refuses for a script.
  return run('bash', ['-c', 'exec "$0"', program]).then(
    () => true,
    ({ code }) => code !== 126,
  );
}

async function reach(path: string): Promise<Socket> {
  for (let tries = 0; ; tries++) {
    const socket = connect(path);
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      if (tries > 500) throw error;
      await sleep(20);
    }
  }
}

/**
 * Gives the address of the stub, which serves one debugger and ends with it.
 * QEMU would listen on every interface, so it gets a Unix socket, relayed from loopback.
 */
export async function emulate(program: string, args: string[] = []): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'varwalk-test-'));
  const path = join(folder, 'stub');
  const qemu = spawn('qemu-i386', ['-g', path, program, ...args], { stdio: 'ignore' });
  await once(qemu, 'spawn');
  const stub = await reach(path).finally(() => rm(folder, { recursive: true }));
  const relay = createServer({ noDelay: true }, (client) => {
    relay.close();
    for (const side of [client, stub]) side.on('error', () => {}).on('close', () => qemu.kill('SIGKILL'));
    client.pipe(stub).pipe(client);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${(relay.address() as AddressInfo).port}`;
}
