import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readlinkSync } from 'node:fs';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import which from 'which';
import { childEnvironment } from '../../system/processes/guarded-process.js';
import { allProcesses, descendantsOf, readProc, sendSignal } from '../../system/processes/proc.js';

/** The session that a process is in, and when it started, in ticks. NaN for one that has gone. */
function statOf(pid: number): { session: number; started: number } {
  const fields = readProc(pid, 'stat')?.split(') ').at(-1)?.split(' ');
  return { session: Number(fields?.[3]), started: Number(fields?.[19]) };
}

function usesTerminal(pid: number, terminal: string): boolean {
  return [0, 1, 2].some((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`) === terminal;
    } catch {
      return false;
    }
  });
}

/** What an adapter has asked, with `runInTerminal`, to have run: the program, or a launcher of it. */
export class TerminalProcess {
  readonly #started: number;
  #alive = true;

  private constructor(
    readonly pid: number,
    private readonly terminal: string,
    /** The signal that ended it, if one did. */
    readonly ended: Promise<NodeJS.Signals | null>,
  ) {
    this.#started = statOf(pid).started;
    void ended.then(() => {
      this.#alive = false;
    });
  }

  /** No shell sees the arguments or the environment. `env` wins over the adapter's own variables. */
  static async start(
    terminal: string,
    { args, cwd, env: asked }: Dap.RunInTerminalRequestArguments,
    env: Readonly<Record<string, string>> = {},
  ): Promise<TerminalProcess> {
    const setsid = await which('setsid', { nothrow: true });
    if (!setsid) throw new Error('setsid was not found on PATH. Install util-linux.');
    const merged = { ...childEnvironment(), TERM: 'xterm-256color', ...asked, ...env };
    const fd = openSync(terminal, constants.O_RDWR | constants.O_NOCTTY);
    try {
      // setsid makes it the controlling terminal, for Ctrl-C and resizes, and then becomes the command.
      const child = spawn(setsid, ['-c', ...args], {
        cwd: cwd || undefined,
        env: Object.fromEntries(Object.entries(merged).map(([name, value]) => [name, value ?? undefined])),
        stdio: [fd, fd, fd],
      });
      if (child.pid === undefined) throw (await once(child, 'error'))[0];
      child.unref();
      return new TerminalProcess(
        child.pid,
        terminal,
        once(child, 'exit').then(([, signal]) => signal),
      );
    } finally {
      closeSync(fd);
    }
  }

  /**
   * Kills it, all that is in its session, daemons that have left the session but still use the terminal, and
   * their descendants. A program that was detached earlier uses the terminal too, but its session is older.
   */
  kill(): void {
    const members = allProcesses().filter((pid) => {
      const { session, started } = statOf(pid);
      if (session === this.pid) return true;
      if (!(started >= this.#started) || statOf(session).started < this.#started) return false;
      return usesTerminal(pid, this.terminal);
    });
    if (this.#alive) members.push(this.pid);
    for (const pid of members.flatMap((one) => [one, ...descendantsOf(one)])) sendSignal(pid, 'SIGKILL');
  }
}
