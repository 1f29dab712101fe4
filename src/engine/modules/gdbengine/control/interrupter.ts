import { isPending, sendSignal } from '../../../system/processes/proc.js';
import type { Gdb } from '../gdb/gdb.js';
import { cli, mi } from '../gdb/mi/quote.js';
import type { Inferiors } from './inferiors.js';

const REPEAT_MS = 25;
const LOCAL_REPEAT_MS = 250;
const REPEATS_BEFORE_SIGINT = 40;

export interface Interruption {
  /** Clients are not to hear of the stop. */
  readonly hidden: boolean;
  /** GDB is going through a recording, and the process itself stands still. */
  readonly replaying: boolean;
  /** With true if the program stopped for this interruption and for nothing else. */
  readonly settled: Promise<boolean>;
  readonly settle: (ours: boolean) => void;
}

/** Makes a running program stop, by whatever means its target allows, and knows the stops that this causes. */
export class Interrupter {
  current: Interruption | undefined;
  /** Signals sent and not yet seen, by GDB's name. One comes late if the program stops for something else first. */
  readonly #owed = new Map<string, number>();
  #signalling = false;
  #repeat: NodeJS.Timeout | undefined;

  constructor(
    private readonly gdb: Gdb,
    private readonly inferiors: Inferiors,
  ) {
    gdb.on('exec', (name) => {
      if (name === 'stopped') this.#stopSignalling();
      // It has been resumed, from the console perhaps, before anyone was told of the stop.
      else if (name === 'running' && this.current && !this.#signalling) this.#signal(this.current.replaying);
    });
  }

  /** One that is `still` already gets no signal, unless it is resumed before this is settled. */
  interrupt(hidden: boolean, replaying: boolean, still: boolean): Interruption {
    if (this.current?.hidden === hidden) return this.current;
    this.current?.settle(false);
    const clock = this.inferiors.local ? this.gdb.watch(undefined) : undefined;
    if (!still) this.#signal(replaying);
    let settle: Interruption['settle'] = () => {};
    const settled = new Promise<boolean>((resolve) => {
      settle = (ours) => {
        clock?.finish();
        this.#stopSignalling();
        this.current = undefined;
        resolve(ours);
      };
    });
    this.current = { hidden, replaying, settled, settle };
    return this.current;
  }

  /** Whether a stop by this signal is of our making. It is then no longer expected. */
  claim(signal: string | undefined): boolean {
    const owed = this.#owed.get(signal ?? '') ?? 0;
    if (signal === undefined || owed === 0) return false;
    this.#owed.set(signal, owed - 1);
    return true;
  }

  /** The process is gone or detached. A detached one, `pid`, must not be left with a SIGSTOP of ours. */
  forget(pid?: number): void {
    if (pid !== undefined && this.#owed.get('SIGSTOP')) sendSignal(pid, 'SIGCONT');
    this.#owed.clear();
    this.current?.settle(false);
  }

  #expect(signal: string): void {
    this.#owed.set(signal, (this.#owed.get(signal) ?? 0) + 1);
  }

  #stopSignalling(): void {
    this.#signalling = false;
    clearInterval(this.#repeat);
  }

  #signal(replaying: boolean): void {
    this.#signalling = true;
    const pid = this.inferiors.localPid();
    if (replaying) {
      this.#expect('SIGINT');
      // GDB heeds it only in the midst of replaying, not while it starts to or tests a condition.
      this.#repeat = setInterval(() => this.gdb.process?.signal('SIGINT'), REPEAT_MS);
    } else if (pid !== undefined) {
      this.#stopLocal(pid);
    } else if (this.inferiors.remoteNonStop) {
      this.#stopRemoteThreads();
    } else {
      this.#interruptRemote();
    }
  }

  /**
   * GDB's own interrupt is SIGINT, which a program can block or take for itself with sigwait. GDB also stops
   * threads with SIGSTOP, and now and then takes ours for one of those, so it is repeated.
   */
  #stopLocal(pid: number): void {
    const send = (): void => {
      this.#expect('SIGSTOP');
      sendSignal(pid, 'SIGSTOP');
    };
    this.#repeat = setInterval(() => isPending(pid, 'SIGSTOP') || send(), LOCAL_REPEAT_MS);
    send();
  }

  /** The request is lost on a thread that has just stopped for something that GDB passes over, so it is repeated. */
  #stopRemoteThreads(): void {
    let repeats = 0;
    const ask = (): void => {
      this.#expect('0');
      this.gdb.send(cli('maint packet vCont;t')).catch(() => {});
    };
    this.#repeat = setInterval(() => {
      if (++repeats < REPEATS_BEFORE_SIGINT) return ask();
      clearInterval(this.#repeat);
      this.#interruptRemote();
    }, REPEAT_MS);
    ask();
  }

  #interruptRemote(): void {
    this.#expect('SIGINT');
    this.gdb.send(mi('-exec-interrupt')).catch(() => {});
  }
}
