import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex, Readable, Writable } from 'node:stream';
import { Channel } from '../channels/channel.js';
import { Janitor } from './janitor.js';
import { descendantsOf, sendSignal } from './proc.js';
import { type SpawnOptions, spawnDebugger } from './spawn.js';

export { childEnvironment } from './spawn.js';

const STDERR_TAIL = 2000;

/**
 * Runs beside each debugger and outlives a server that is killed. It reads the process groups that
 * must not survive, and at the end of its input ends them. The debugger's input has ended too, and it gets
 * time to act on that: to take its breakpoints out of an attached process, and detach.
 */
const GUARD = `
debugger=$1 groups=
while read -r line; do groups=$line; done
descend() { for child in $(cat /proc/"$1"/task/*/children); do descend "$child"; echo "$child"; done; }
family=$(descend "$debugger")
for group in $groups; do kill -KILL "-$group"; done
for signal in CONT INT TERM; do
  kill "-$signal" "$debugger"
  for try in 1 2 3 4 5 6 7 8; do kill -0 "$debugger" && sleep 0.1; done
done
kill -KILL "-$debugger" $family
`;

/** A debugger's process. Nothing that it starts outlives it, and it does not outlive the server. */
export class GuardedProcess {
  readonly pid: number;
  /** Its standard input and output. */
  readonly channel: Channel;
  readonly sideChannel: Channel | undefined;
  /** Settles, once it and its guard are gone, with how it ended: "was killed by SIGKILL". */
  readonly ended: Promise<string>;
  readonly #guard: Janitor;
  readonly #groups = new Set<number>();
  #stderr = '';
  #alive = true;

  /** Rejects if the program cannot be started. */
  static async start(command: string, args: string[], options: SpawnOptions = {}): Promise<GuardedProcess> {
    const child = spawnDebugger({ command, args, ...options });
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    return new GuardedProcess(child, child.pid);
  }

  private constructor(child: ChildProcess, pid: number) {
    this.pid = pid;
    this.channel = new Channel(child.stdout as Readable, child.stdin as Writable);
    const side = child.stdio[3] as Duplex | undefined;
    this.sideChannel = side && new Channel(side, side);
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-STDERR_TAIL);
    });
    this.#guard = new Janitor(GUARD, String(pid));
    this.ended = once(child, 'exit').then(async ([code, signal]) => {
      this.#alive = false;
      this.#killGroups();
      await this.#guard.dismiss();
      this.channel.unref();
      this.sideChannel?.unref();
      child.stderr?.destroy();
      return signal ? `was killed by ${signal}` : `exited with code ${code}`;
    });
  }

  /** The last of what it wrote to standard error. */
  get stderr(): string {
    return this.#stderr.trim();
  }

  /** Has a launched program's process group killed when the debugger ends, however it ends. */
  ownGroup(leader: number): void {
    this.#groups.add(leader);
    this.#tellGuard();
  }

  /** To be called when that program has ended or been detached, since its number may be used again. */
  disownGroup(leader: number): void {
    if (this.#groups.delete(leader)) this.#tellGuard();
  }

  /** Also reaches the commands that it has started, but not a program on a terminal of its own. */
  signal(signal: NodeJS.Signals): void {
    if (this.#alive) sendSignal(-this.pid, signal);
  }

  /** Kills all that it has started, directly or not, apart from these processes and what they started. */
  killDescendants(spared: readonly number[] = []): void {
    if (!this.#alive) return;
    const keep = new Set(spared.flatMap((pid) => [pid, ...descendantsOf(pid)]));
    for (const pid of descendantsOf(this.pid)) if (!keep.has(pid)) sendSignal(pid, 'SIGKILL');
  }

  /**
   * Ends its input and gives it `graceMs` to end by itself, then kills it and its descendants. SIGTERM comes
   * only late in that time: it can catch a debugger halfway through stepping a program over a breakpoint.
   */
  async stop(graceMs = 0, spared: readonly number[] = []): Promise<void> {
    this.channel.endOutput();
    this.sideChannel?.endOutput();
    this.signal('SIGCONT');
    const warning = setTimeout(() => this.signal('SIGTERM'), graceMs * 0.7);
    const timer = setTimeout(() => {
      this.killDescendants(spared);
      this.signal('SIGKILL');
    }, graceMs);
    await this.ended;
    clearTimeout(warning);
    clearTimeout(timer);
  }

  #killGroups(): void {
    for (const leader of [this.pid, ...this.#groups]) sendSignal(-leader, 'SIGKILL');
  }

  #tellGuard(): void {
    this.#guard.tell([...this.#groups].join(' '));
  }
}
