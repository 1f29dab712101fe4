import { basename } from 'node:path';
import { quoted } from '../../../../models/errors.js';
import type { Stop } from '../../../../models/status.js';
import { Point } from '../breakpoints/point.js';
import type { BreakpointTable } from '../breakpoints/table.js';
import type { Verdict } from '../control/motion.js';
import { exitOf } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { mi } from '../gdb/mi/quote.js';
import type { TargetOf } from './checks.js';

/** Programs that a script goes through on its way to the real one. */
const LAUNCHERS =
  /^((ba|da|a|z|k|mk|c|tc|fi)?sh|busybox|coreutils|env|nice|nohup|ionice|chrt|taskset|numactl|stdbuf|setarch|linux(32|64)|setsid|setpriv|prlimit|(python|perl|ruby)[\d.]*|node)$/;

/**
 * Takes a launched script as far as the program that it execs. The session's points are kept out of GDB until
 * then, since the shell has a `main` and makes system calls too.
 */
export class WrapperScript {
  #waiting: { target: TargetOf<'launch'>; interpreter: string; catchpoint: number } | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly breakpoints: BreakpointTable,
  ) {
    engine.control.reviewers.push((stop) =>
      this.#waiting && stop.reason === 'catchpoint' && stop.breakpoint === undefined
        ? this.#onExec(stop)
        : undefined,
    );
    engine.gdb.prependListener('exec', (_name, results) => {
      if (!this.#waiting || !exitOf(results)) return;
      engine.board.warn(
        `The script ${quoted(this.#waiting.target.program)} ended without becoming a program, so nothing was debugged. Have it start the program with "exec".`,
      );
    });
    engine.gdb.on('failed', () => {
      this.#waiting = undefined;
    });
  }

  /** To be called before the script is run, with its interpreter loaded. */
  async expect(target: TargetOf<'launch'>, interpreter: string): Promise<void> {
    const catchpoint = await this.breakpoints.installer.create(new Point(0, { catch: 'exec' }), false);
    this.#waiting = { target, interpreter, catchpoint };
    await this.engine.gdb.ask('stay_with_parent', { enabled: true });
  }

  async forget(): Promise<void> {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    if (!waiting) return;
    await this.engine.gdb.send(mi('-break-delete', waiting.catchpoint)).catch(() => {});
    await this.engine.gdb.ask('stay_with_parent', { enabled: false });
  }

  async #onExec(stop: Stop): Promise<Verdict> {
    const { gdb, board, inferiors } = this.engine;
    const onward = { command: mi('-exec-continue') };
    const { target, interpreter } = this.#waiting ?? {};
    const { result: program } = await gdb.ask<string | null>('loaded_program');
    inferiors.symbolsVersion += 1;
    if (program === interpreter || LAUNCHERS.test(basename(program ?? ''))) return onward;
    await this.forget();
    this.breakpoints.withheld = false;
    for (const warning of await this.breakpoints.install()) board.warn(warning);
    if (!target?.stopAtEntry || (await this.breakpoints.stopAtEntry())) return onward;
    await this.breakpoints.dropWaypoint();
    return { reason: 'entry', threadId: stop.threadId, frame: stop.frame };
  }
}
