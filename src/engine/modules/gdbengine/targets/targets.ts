import { existsSync } from 'node:fs';
import { readlink } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import type { Status } from '../../../../models/status.js';
import { interpreterOf } from '../../../debuggers/program-file.js';
import { hasOwnFileSystem } from '../../../system/processes/proc.js';
import type { BreakpointTable } from '../breakpoints/table.js';
import type { Engine } from '../engine.js';
import { cli, cliWord } from '../gdb/mi/quote.js';
import { arrive } from './arrival.js';
import { attach } from './attach.js';
import { checked, checkedLaunch, type TargetOf } from './checks.js';
import { openCore } from './core.js';
import { launchCommands } from './launch-command.js';
import { LoadedProgram } from './loaded-program.js';
import { connect } from './remote.js';
import { WrapperScript } from './wrapper-script.js';

/** What an earlier target may have changed. */
const TARGET_DEFAULTS = ['set sysroot target:', 'unset substitute-path'];

/** Gives GDB a program to debug, and takes it away. Callers hold the turn. */
export class Targets {
  #target: Target | undefined;
  readonly #program: LoadedProgram;
  readonly #script: WrapperScript;

  constructor(
    private readonly engine: Engine,
    private readonly breakpoints: BreakpointTable,
    /** Starts a new GDB in a failed session. */
    private readonly revive: () => Promise<void>,
  ) {
    this.#program = new LoadedProgram(engine, breakpoints);
    this.#script = new WrapperScript(engine, breakpoints);
  }

  get current(): Target | undefined {
    return this.#target;
  }

  async set(wanted: Target): Promise<Status> {
    const { board, gdb, inferiors } = this.engine;
    const target = await checked(wanted, inferiors.pids);
    if (!gdb.alive) await this.revive();
    await this.clear();
    if (gdb.confused) await gdb.quit().then(this.revive);
    try {
      for (const command of TARGET_DEFAULTS) await gdb.send(cli(command));
      await inferiors.setNonStop(false);
      for (const { from, to } of target.sourceMap ?? []) {
        await gdb.send(cli(`set substitute-path ${cliWord(from)} ${cliWord(resolve(to))}`));
      }
      inferiors.local = target.kind === 'launch' || target.kind === 'attach';
      const warnings = await this.#reach(target);
      this.#target = target;
      warnings.push(...(await this.breakpoints.install()));
      return { ...board.status, ...(warnings.length > 0 && { warnings }) };
    } catch (error) {
      if (gdb.alive) await this.clear();
      throw error;
    }
  }

  /** Back to `idle`. Breakpoints stay in the table, to be installed in the next target. */
  async clear(): Promise<void> {
    const { gdb, board } = this.engine;
    await this.release();
    await this.#program.unload();
    this.breakpoints.withheld = false;
    this.#target = undefined;
    if (board.status.state !== 'idle' && gdb.alive) board.idle();
  }

  /** Ends the process, or detaches if it was attached or `detach` says so. Clients are told nothing. */
  async release(detach = false): Promise<void> {
    const { gdb, control, inferiors, suspensions } = this.engine;
    suspensions.end();
    this.engine.closeCore();
    await control.stopUnseen();
    const local = inferiors.local ? inferiors.pids : [];
    const { result: detached } = await gdb.ask<boolean>('release_processes', { detach });
    if (detached) gdb.spared.push(...local);
    await inferiors.released();
    await this.#script.forget();
    control.forgetProcess(detached ? local[0] : undefined);
    gdb.process?.killDescendants(gdb.spared);
    this.engine.terminal.flush();
  }

  /** Gets a launch target ready for `run`: no process, and the program as it is on disk now. */
  async prepareRun(target: TargetOf<'launch'>): Promise<void> {
    const { gdb, terminal, board, inferiors } = this.engine;
    const launch = await checkedLaunch(target);
    const { program, interpreter } = launch;
    const hadProcess = inferiors.pids.length > 0;
    await this.release();
    if (gdb.confused) await this.set(target);
    else if (hadProcess) this.#announceLoaded(target);
    const { result: detaches } = await gdb.ask<string>('show_setting', { name: 'detach-on-fork' });
    await inferiors.setNonStop(detaches === 'off');
    if (interpreter || !(await this.#program.isCurrent(program))) {
      await this.#program.unload();
      for (const warning of [...(await this.#loadLaunched(program)), ...(await this.breakpoints.install())])
        board.warn(warning);
    }
    if (interpreter) await this.#script.expect(target, interpreter);
    this.breakpoints.resetHits();
    await gdb.ask('stop_on_faults', { enabled: target.stopOnFaults ?? false });
    for (const command of launchCommands(launch, terminal.path)) await gdb.send(command);
  }

  /** Gives warnings. For a script, GDB gets the interpreter, which is what the process starts as. */
  async #loadLaunched(program: string): Promise<string[]> {
    const interpreter = await interpreterOf(program);
    this.breakpoints.withheld = interpreter !== undefined;
    const warnings = await this.#program.load(interpreter ?? program);
    return interpreter ? [] : warnings;
  }

  #announceLoaded({ kind, program, args, cwd }: TargetOf<'launch'>): void {
    this.engine.board.loaded({ kind, program, args, cwd });
  }

  /** Gives warnings. */
  async #reach(target: Target): Promise<string[]> {
    const { engine } = this;
    if (target.kind === 'launch') {
      const warnings = await this.#loadLaunched(target.program);
      this.#announceLoaded(target);
      return warnings;
    }
    const { program, warnings } = await this.#loadProgramOf(target);
    this.#program.expectAny();
    const info = { kind: target.kind, program };
    if (target.kind === 'attach') await arrive(engine, info, () => attach(engine, target));
    else if (target.kind === 'core')
      await arrive(engine, { ...info, core: target.core }, () => openCore(engine, target, warnings));
    else await arrive(engine, { ...info, address: target.address }, () => connect(engine, target));
    return warnings;
  }

  async #loadProgramOf(target: Target): Promise<{ program: string | undefined; warnings: string[] }> {
    const link = target.kind === 'attach' ? `/proc/${target.pid}/exe` : '';
    const program = target.kind === 'attach' ? await readlink(link).catch(() => undefined) : target.program;
    if (program === undefined) return { program, warnings: [] };
    let file = program;
    if (target.kind === 'attach' && hasOwnFileSystem(target.pid)) {
      // Left to itself GDB would enter the other container to read its files, which takes CAP_SYS_ADMIN.
      await this.engine.gdb.send(cli(`set sysroot /proc/${target.pid}/root`));
      file = link;
    } else if (link && !existsSync(program)) {
      // It has been rebuilt or deleted since it started.
      file = link;
    }
    return { program, warnings: await this.#program.load(file) };
  }
}
