import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, readlink, realpath, rm, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf, quoted, VarwalkError } from '../../models/errors.js';
import type { Target } from '../../models/interfaces/debugger/target.js';
import type { Status } from '../../models/status.js';
import {
  checkNativeProgram,
  fingerprint,
  locateCore,
  locateFolder,
  locateProgram,
} from '../debuggers/program-file.js';
import { hasOwnFileSystem } from '../processes/proc.js';
import { attachObstacle } from '../processes/process-list.js';
import type { BreakpointTable } from './breakpoints/table.js';
import { launchCommands } from './launch-command.js';
import type { MiReply } from './mi/connection.js';
import { cli, cliWord, type MiCommand, mi } from './mi/quote.js';
import type { Parts } from './parts.js';
import { refusal } from './refusals.js';
import type { Cause } from './run-control.js';

type Of<K extends Target['kind']> = Extract<Target, { kind: K }>;

/** The target with full paths. Throws, with nothing changed, if it is plain that it cannot work. */
async function checked(target: Target, attachedTo: readonly number[]): Promise<Target> {
  if (target.kind === 'attach') {
    const obstacle = attachedTo.includes(target.pid) ? undefined : attachObstacle(target.pid);
    if (obstacle)
      throw new VarwalkError('attach_failed', `Cannot attach to process ${target.pid}. ${obstacle}`);
    return target;
  }
  if (target.program === undefined) return target;
  const cwd = target.kind === 'launch' ? await locateFolder(target.cwd) : undefined;
  const program = await locateProgram(target.program, cwd);
  await checkNativeProgram(program, target.kind === 'launch');
  if (target.kind === 'core') return { ...target, program, core: await locateCore(target.core) };
  if (target.kind === 'remote') return { ...target, program };
  launchCommands({ args: [], env: {}, ...target, program, cwd: cwd ?? '/' }, '');
  return { ...target, program, cwd };
}

/** Gives GDB a program to debug, and takes it away. Callers hold the turn. */
export class Targets {
  #target: Target | undefined;
  #loaded = '';

  constructor(
    private readonly parts: Parts,
    private readonly breakpoints: BreakpointTable,
    /** Starts a new GDB in a failed session. */
    private readonly revive: () => Promise<void>,
  ) {}

  get current(): Target | undefined {
    return this.#target;
  }

  async set(wanted: Target): Promise<Status> {
    const { board, gdb, inferiors } = this.parts;
    const target = await checked(wanted, inferiors.pids);
    if (!gdb.alive) await this.revive();
    await this.clear();
    try {
      await gdb.send(cli('set sysroot target:'));
      await gdb.send(cli('unset substitute-path'));
      for (const { from, to } of target.sourceMap ?? []) {
        await gdb.send(cli(`set substitute-path ${cliWord(from)} ${cliWord(resolve(to))}`));
      }
      inferiors.local = target.kind === 'launch' || target.kind === 'attach';
      const warnings = 'program' in target && target.program ? await this.#loadProgram(target.program) : [];
      await this.#reach(target);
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
    const { gdb, board } = this.parts;
    await this.release();
    await this.#unloadProgram();
    this.#target = undefined;
    if (board.status.state !== 'idle' && gdb.alive) board.idle();
  }

  /** Ends the process, or detaches if it was attached or `detach` says so. Clients are told nothing. */
  async release(detach = false): Promise<void> {
    const { gdb, control, inferiors, halts } = this.parts;
    halts.end();
    await control.stopUnseen();
    const local = inferiors.local ? inferiors.pids : [];
    const { result: detached } = await gdb.ask<boolean>('release_processes', { detach });
    if (detached) gdb.spared.push(...local);
    control.forgetProcess(detached ? local[0] : undefined);
    gdb.process?.killDescendants(gdb.spared);
    this.parts.terminal.flush();
  }

  /** Gets a launch target ready for `run`: no process, and the program as it is on disk now. */
  async prepareRun(target: Of<'launch'>): Promise<void> {
    const { gdb, terminal, board } = this.parts;
    const program = await locateProgram(target.program);
    await checkNativeProgram(program, true);
    const cwd = await locateFolder(target.cwd);
    const hadProcess = this.parts.inferiors.pids.length > 0;
    await this.release();
    if (hadProcess) this.#announceLoaded(target);
    // After an exec, GDB has the other program loaded.
    const { result: inGdb } = await gdb.ask<string | null>('loaded_program');
    const same = inGdb !== null && (await realpath(inGdb).catch(() => '')) === (await realpath(program));
    if (!same || this.#loaded !== (await fingerprint(program))) {
      await this.#unloadProgram();
      for (const warning of [...(await this.#loadProgram(program)), ...(await this.breakpoints.install())]) {
        board.warn(warning);
      }
    }
    for (const command of launchCommands({ args: [], env: {}, ...target, cwd }, terminal.path))
      await gdb.send(command);
  }

  /** GDB's `gcore` cannot take every path, so it writes in the session's folder. */
  async writeCore(path: string | undefined): Promise<string> {
    const written = join(await this.parts.context.folder(), `core-${randomUUID()}`);
    const destination = path === undefined ? written : resolve(path);
    try {
      await this.#slowly(cli(`gcore ${written}`));
      if (destination !== written) await copyFile(written, destination, constants.COPYFILE_EXCL);
      return destination;
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
      throw new VarwalkError(
        'bad_core',
        `Cannot write ${quoted(destination)}: ${messageOf(error)}. Name a new file in a folder that exists.`,
      );
    } finally {
      if (destination !== written) await rm(written, { force: true });
    }
  }

  #slowly(command: MiCommand): Promise<MiReply> {
    return this.parts.gdb.send(command, { timeoutMs: this.parts.context.settings.loadTimeoutMs });
  }

  /** Gives warnings. */
  async #loadProgram(program: string): Promise<string[]> {
    this.#loaded = await fingerprint(program);
    this.parts.inferiors.symbolsVersion += 1;
    const { output } = await this.#slowly(cli(`file ${cliWord(program)}`)).catch(
      refusal(
        'not_executable',
        (said) =>
          `GDB cannot load ${quoted(program)}: ${said} Check that it is whole, and built for this machine.`,
      ),
    );
    return output.includes('No debugging symbols found') && !output.includes('/.build-id/')
      ? [`${quoted(program)} has no debug information, so there are no lines or variables. Build it with -g.`]
      : [];
  }

  /** GDB disables a breakpoint that it cannot find in a new program, so they are taken out first. */
  async #unloadProgram(): Promise<void> {
    await this.breakpoints.uninstall();
    if (this.#loaded === '') return;
    this.#loaded = '';
    this.parts.inferiors.symbolsVersion += 1;
    await this.parts.gdb.send(cli('file'));
  }

  #announceLoaded({ kind, program, args, cwd }: Of<'launch'>): void {
    this.parts.board.loaded({ kind, program, args, cwd });
  }

  async #reach(target: Target): Promise<void> {
    if (target.kind === 'launch') return this.#announceLoaded(target);
    const { control, context } = this.parts;
    const options = { awaitStop: target.kind !== 'core', timeoutMs: context.settings.loadTimeoutMs };
    // GDB finds the program by itself for these.
    this.#loaded ||= target.kind;
    if (target.kind === 'attach') {
      const program = await readlink(`/proc/${target.pid}/exe`).catch(() => undefined);
      return control.arrive(() => this.#attach(target), { kind: 'attach', program }, options);
    }
    const { kind, program } = target;
    return target.kind === 'core'
      ? control.arrive(() => this.#openCore(target), { kind, program, core: target.core }, options)
      : control.arrive(() => this.#connect(target), { kind, program, address: target.address }, options);
  }

  async #attach({ pid }: Of<'attach'>): Promise<Cause> {
    const remedy =
      'Run varwalk as the same user, or with CAP_SYS_PTRACE; in a container add --cap-add SYS_PTRACE.';
    const cannotAttach = refusal(
      'attach_failed',
      (said) => `Cannot attach to process ${pid}: ${said} ${attachObstacle(pid) ?? remedy}`,
    );
    if (hasOwnFileSystem(pid)) {
      // Left to itself GDB would enter the other container to read its files, which takes CAP_SYS_ADMIN.
      await this.parts.gdb.send(cli(`set sysroot /proc/${pid}/root`));
      await this.#slowly(cli(`file /proc/${pid}/exe`)).catch(cannotAttach);
    }
    await this.#slowly(mi('-target-attach', pid)).catch(cannotAttach);
    return { reason: 'attach' };
  }

  async #connect({ address }: Of<'remote'>): Promise<Cause> {
    const remedy = 'Check that gdbserver is listening there, and that no other debugger is connected to it.';
    await this.#slowly(cli(`target remote tcp:${address}`)).catch(
      refusal('remote_failed', (said) => `Cannot debug at ${address}: ${said} ${remedy}`),
    );
    return { reason: 'attach' };
  }

  async #openCore({ program, core }: Of<'core'>): Promise<Cause> {
    // Versions of GDB disagree on how `core-file` is quoted, so it gets a name that needs none.
    const link = join(await this.parts.context.folder(), `core-${randomUUID()}`);
    await symlink(core, link);
    const { output } = await this.#slowly(cli(`core-file ${link}`)).catch(
      refusal(
        'bad_core',
        (said) => `GDB cannot read the core ${quoted(core)}: ${said} Check that it is whole.`,
      ),
    );
    const { result: sameBuild } = await this.parts.gdb.ask<boolean | null>('core_has_same_build');
    if (!(sameBuild ?? !output.includes('core file may not match'))) {
      const origin = /Core was generated by `(.*)'\./.exec(output)?.[1];
      throw new VarwalkError(
        'bad_core',
        `The core does not match ${quoted(program)}${origin ? `; it came from ${quoted(origin)}` : ''}. Give the very build that wrote it.`,
      );
    }
    const [, signal, description] = /terminated with signal (\w+), (.*)\./.exec(output) ?? [];
    return { reason: 'core', signal, description };
  }
}
