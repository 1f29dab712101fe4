import type { StatusBoard } from '../../../debuggers/status-board.js';
import { hasEnded } from '../../../system/processes/proc.js';
import type { Gdb } from '../gdb/gdb.js';
import { cli } from '../gdb/mi/quote.js';
import type { Inferiors } from './inferiors.js';
import type { RunControl } from './run-control.js';
import { killedBy } from './stop-records.js';

/** A busy GDB gets this many checks, two seconds, to tell of an exit itself. */
const CHECKS_BEFORE_LOST = 8;

/** Looks for an end of the program that GDB has not told of. */
export class ExitWatchdog {
  #checksWithNoProcess = 0;

  constructor(
    private readonly gdb: Gdb,
    private readonly board: StatusBoard,
    private readonly inferiors: Inferiors,
    private readonly control: RunControl,
  ) {}

  check(): void {
    this.#noticeKilledProgram();
    this.#noticeSilentExit();
  }

  /** GDB does not notice that a stopped program has been killed until it next touches it. */
  #noticeKilledProgram(): void {
    const { stop } = this.board.status;
    const pid = stop && !this.control.moving ? this.inferiors.localPid(stop.threadId) : undefined;
    if (pid !== undefined && hasEnded(pid)) this.#giveUpAsKilled();
  }

  /**
   * GDB tells of no exit for a process that ended while it was stopping it for another's. It can also lose track
   * of one that is killed as it resumes, and then still lists it.
   */
  #noticeSilentExit(): void {
    const { pids, local } = this.inferiors;
    const gone = this.control.moving && pids.every((pid) => local && hasEnded(pid));
    this.#checksWithNoProcess = gone ? this.#checksWithNoProcess + 1 : 0;
    if (pids.length === 0 && this.#checksWithNoProcess > 1) {
      this.control.exited({});
    } else if (this.#checksWithNoProcess > CHECKS_BEFORE_LOST) {
      this.gdb.confused = true;
      this.#giveUpAsKilled();
    }
  }

  #giveUpAsKilled(): void {
    this.control.exited(killedBy('SIGKILL'));
    this.gdb.send(cli('kill')).catch(() => {});
  }
}
