import { readlink } from 'node:fs/promises';
import { resolve } from 'node:path';
import { type ErrorCode, quoted, VarwalkError } from '../../../models/errors.js';
import type { Target } from '../../../models/interfaces/debugger/target.js';
import type { Status, TargetInfo } from '../../../models/status.js';
import { fingerprint, locateCore, locateFolder, locateProgram } from '../../debuggers/program-file.js';
import { attachObstacle } from '../../system/processes/process-list.js';
import type { AdapterSession } from './adapter-session.js';
import type { BreakpointTable } from './breakpoints/table.js';
import type { Engine } from './engine.js';
import { refusedAs } from './protocol/connection.js';
import type { RunControl } from './run-control.js';
import type { Stacks } from './stacks.js';

const MAX_WORD_BYTES = 128 * 1024;

const REFUSALS: Readonly<Record<Target['kind'], readonly [ErrorCode, string]>> = {
  launch: ['bad_target', 'load the program'],
  attach: ['attach_failed', 'attach to the process'],
  core: ['bad_core', 'read the core'],
  remote: ['remote_failed', 'debug at that address'],
};

export function refusedTarget({ kind }: Target): (error: unknown) => never {
  const [code, what] = REFUSALS[kind];
  const hint = kind === 'launch' ? ' The terminal may say why.' : '';
  return refusedAs(code, (said) => `The debug adapter cannot ${what}: ${said.replace(/\.?$/, '.')}${hint}`);
}

async function infoOf(target: Target): Promise<TargetInfo> {
  const { env, stopAtEntry, sourceMap, ...info } = { env: 0, stopAtEntry: 0, ...target };
  if (target.kind !== 'attach') return info;
  return { ...info, program: await readlink(`/proc/${target.pid}/exe`).catch(() => undefined) };
}

/** Gives an adapter a program to debug, and takes it away. Callers hold the turn. */
export class Targets {
  #target: Target | undefined;
  /** Of the program that is held for the next run. */
  #fingerprint = '';
  #warnings: string[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly stacks: Stacks,
    private readonly breakpoints: BreakpointTable,
    private readonly control: RunControl,
  ) {}

  get current(): Target | undefined {
    return this.#target;
  }

  async set(wanted: Target): Promise<Status> {
    const { board, count, adapter } = this.engine;
    // An adapter that has failed may still be letting go of the process.
    if (board.status.state === 'failed') await this.engine.closeAdapter();
    const target = await this.#checked(wanted);
    this.stacks.files.clear();
    try {
      const dap = await this.#load(target);
      const info = await infoOf(target);
      if (target.kind === 'launch') {
        board.loaded(info);
      } else {
        count.run += 1;
        const reason = target.kind === 'core' ? 'core' : 'attach';
        await this.control.arrive(dap, reason, info).catch(refusedTarget(target));
      }
    } catch (error) {
      if (board.status.state !== 'failed') await this.clear();
      throw error;
    }
    this.#target = target;
    const warnings = [...this.#warnings];
    if (target.sourceMap?.length && !adapter.mapsSources) warnings.push('This adapter ignores "sourceMap".');
    return { ...board.status, ...(warnings.length > 0 && { warnings }) };
  }

  /** Back to `idle`. Breakpoints stay in the table, to be installed in the next target. */
  async clear(detach = false): Promise<void> {
    await this.engine.closeAdapter(detach);
    this.#target = undefined;
    if (this.engine.board.status.state !== 'idle') this.engine.board.idle();
  }

  /** An adapter that has the target. After a run has ended, that is the one which will make the next. */
  async loaded(): Promise<AdapterSession> {
    if (this.engine.loaded) return this.engine.loaded;
    if (this.#target?.kind === 'launch') return this.#load(await this.#checked(this.#target));
    const { state } = this.engine.board.status;
    throw new VarwalkError(
      'wrong_state',
      `The session is ${state}, with no program loaded. Choose a target.`,
    );
  }

  /** An adapter that holds the launch target, as it is on disk now, before its first instruction. */
  async readyToRun(target: Extract<Target, { kind: 'launch' }>): Promise<AdapterSession> {
    const { loaded, board } = this.engine;
    await this.#checked(target);
    if (loaded && !loaded.configured && this.#fingerprint === (await fingerprint(target.program)))
      return loaded;
    await this.engine.closeAdapter();
    if (board.status.state !== 'exited') board.loaded(await infoOf(target));
    return this.#load(target);
  }

  async #load(target: Target): Promise<AdapterSession> {
    const dap = await this.engine.openAdapter();
    try {
      if (target.kind === 'launch') this.#fingerprint = await fingerprint(target.program);
      await dap.load(target);
      const details = {
        kind: target.kind,
        args: target.kind === 'launch' ? (target.args ?? []) : [],
        sourceMap: target.sourceMap?.map(({ from, to }) => [from, resolve(to)]) ?? [],
      };
      this.#warnings = dap.can('prepareTarget') ? await dap.ask('prepareTarget', details) : [];
      await this.breakpoints.installAll(dap);
      return dap;
    } catch (error) {
      await this.engine.closeAdapter();
      return refusedTarget(target)(error);
    }
  }

  /** The target with full paths. Throws, with nothing changed, if it is plain that it cannot work. */
  async #checked(target: Target): Promise<Target> {
    const { engine } = this;
    if (target.kind !== 'launch') engine.require(target.kind);
    if (target.kind === 'attach') {
      const obstacle = engine.loaded?.pid === target.pid ? undefined : attachObstacle(target.pid);
      if (!obstacle) return target;
      throw new VarwalkError('attach_failed', `Cannot attach to process ${target.pid}. ${obstacle}`);
    }
    if (target.program === undefined) return target;
    const cwd = target.kind === 'launch' ? await locateFolder(target.cwd) : undefined;
    const program = await locateProgram(target.program, cwd);
    await engine.adapter.checkProgram(program, target.kind === 'launch');
    if (target.kind === 'core') return { ...target, program, core: await locateCore(target.core) };
    if (target.kind === 'remote') return { ...target, program };
    const words = [...(target.args ?? []), ...Object.entries(target.env ?? {}).map((pair) => pair.join('='))];
    const long = words.find((word) => Buffer.byteLength(word) >= MAX_WORD_BYTES);
    if (long === undefined) return { ...target, program, cwd };
    throw new VarwalkError(
      'over_limit',
      `${quoted(long)} is over Linux's limit of 128 KiB. Pass it in a file.`,
    );
  }
}
