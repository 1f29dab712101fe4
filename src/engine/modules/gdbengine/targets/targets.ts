import { VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import type { Status, Stop } from '../../../../models/status.js';
import { interpreterOf } from '../../../debuggers/program-file.js';
import type { BreakpointTable } from '../breakpoints/table.js';
import type { Engine } from '../engine.js';
import { cli } from '../gdb/mi/quote.js';
import { arrive } from './arrival.js';
import { attach, programOf } from './attach.js';
import { checked, checkedLaunch, type TargetOf } from './checks.js';
import { openCore } from './core.js';
import { bypassesGdb, launchCommands } from './launch-command.js';
import { LibraryFiles } from './library-files.js';
import { LoadedProgram } from './loaded-program.js';
import { Remote } from './remote.js';
import { applySourceMap, extendedSourceMap, type SourceFolders } from './source-map.js';
import { WrapperScript } from './wrapper-script.js';

/** What an earlier target may have changed. */
const TARGET_DEFAULTS = ['set sysroot target:', 'set solib-search-path'];

/** Gives GDB a program to debug, and takes it away. Callers hold the turn. */
export class Targets {
  readonly remote: Remote;
  #target: Target | undefined;
  /** For a target that was not launched here. */
  #libraries: LibraryFiles | undefined;
  #librariesChanged = false;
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
    this.remote = new Remote(engine);
    engine.control.reviewers.push((stop) => this.#checkNewLibraries(stop));
    engine.gdb.on('notify', (name) => {
      this.#librariesChanged ||= name === 'library-loaded';
    });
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
      await applySourceMap(gdb, target.sourceMap ?? []);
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

  async mapSource(folders: SourceFolders): Promise<Status> {
    const { gdb, board, inferiors } = this.engine;
    if (!this.#target) return board.status;
    const sourceMap = await extendedSourceMap(this.#target.sourceMap ?? [], folders);
    await applySourceMap(gdb, sourceMap);
    this.#target = { ...this.#target, sourceMap };
    inferiors.symbolsVersion += 1;
    await this.breakpoints.reread();
    const { stop } = board.status;
    const place = stop && (await inferiors.whereItIs(stop.threadId));
    board.amend(place && board.status.stop === stop ? { stop: { ...stop, ...place } } : {});
    return board.status;
  }

  /** Back to `idle`. Breakpoints stay in the table, to be installed in the next target. */
  async clear(): Promise<void> {
    const { gdb, board } = this.engine;
    await this.release();
    await this.remote.disconnect();
    await this.#program.unload();
    this.#libraries = undefined;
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

  /** Gets a launch target ready for `run`: no process, and the program as it is on disk now. `withArguments`: that `run` has its own. */
  async prepareRun(target: TargetOf<'launch'>, withArguments = false): Promise<void> {
    const { gdb, terminal, board, inferiors } = this.engine;
    const launch = await checkedLaunch(target);
    const { program, interpreter } = launch;
    if (withArguments && bypassesGdb(launch))
      throw new VarwalkError(
        'command_failed',
        'This program takes its arguments only from the target\'s "args".',
      );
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
    const libraries = new LibraryFiles(engine, target);
    await libraries.configure();
    const { program, file } =
      target.kind === 'attach'
        ? await programOf(target.pid)
        : { program: target.program, file: target.program };
    const warnings = file === undefined ? [] : await this.#program.load(file);
    this.#program.expectAny();
    const later = await arrive(engine, { kind: target.kind, program }, () => {
      if (target.kind === 'attach') return attach(engine, target, libraries);
      return target.kind === 'core' ? openCore(engine, target, libraries) : this.remote.connect(target);
    });
    this.#libraries = libraries;
    this.#librariesChanged = false;
    // A remote target's libraries can be listed only once it has stopped.
    return [...warnings, ...later, ...(target.kind === 'remote' ? await libraries.check() : [])];
  }

  /** A library that has been loaded since the last stop may have been read from the wrong file, or from none. */
  #checkNewLibraries(stop: Stop): Promise<Stop> | undefined {
    const { board, inferiors } = this.engine;
    if (!this.#librariesChanged) return undefined;
    this.#librariesChanged = false;
    return this.#libraries?.check().then(async (warnings) => {
      for (const warning of warnings) board.warn(warning);
      return { ...stop, ...(await inferiors.whereItIs(stop.threadId)) };
    });
  }
}
