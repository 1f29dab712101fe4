import { type ChildProcess, spawn } from 'node:child_process';

/**
 * A shell script that cleans up if the server is killed. It reads its input, which ends only when the
 * server does; a server that cleans up for itself dismisses it first.
 */
export class Janitor {
  readonly #shell: ChildProcess;
  readonly #gone: Promise<unknown>;

  constructor(script: string, argument: string) {
    this.#shell = spawn('/bin/sh', ['-c', script, 'varwalk-janitor', argument], {
      env: { PATH: process.env.PATH },
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    });
    this.#shell.stdin?.on('error', () => {});
    this.#gone = new Promise((resolve) => this.#shell.on('close', resolve).on('error', resolve));
  }

  tell(line: string): void {
    this.#shell.stdin?.write(`${line}\n`);
  }

  async dismiss(): Promise<void> {
    this.#shell.kill('SIGKILL');
    await this.#gone;
  }
}
