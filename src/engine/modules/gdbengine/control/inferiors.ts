import { IDebugger } from '../../../../models/interfaces/debugger/index.js';
import type { Library } from '../../../../models/interfaces/debugger/symbols.js';
import type { Frame, Stop } from '../../../../models/status.js';
import { classified } from '../../../debuggers/own-code.js';
import type { StatusBoard } from '../../../debuggers/status-board.js';
import type { EventPort } from '../../../dynmods/dynmod.js';
import { hasEnded } from '../../../system/processes/proc.js';
import type { Gdb } from '../gdb/gdb.js';
import type { MiTuple } from '../gdb/mi/parser.js';
import { cli, mi } from '../gdb/mi/quote.js';
import { addressOf, frameOf } from './stop-records.js';

/** GDB's name for the process that was launched or attached. */
const FIRST = 'i1';

export function libraryOf(record: MiTuple): Library {
  return {
    path: record.text('target-name') ?? '',
    address: addressOf(record.tuples('ranges')[0]?.text('from')),
    symbols: record.text('symbols-loaded') === '1',
  };
}

interface LoadedLibrary {
  /** As the program names it. */
  readonly path: string;
  /** Where GDB has read it. */
  readonly file: string;
  /** The bounds of its code. */
  readonly from: bigint;
  readonly to: bigint;
}

/** Follows the processes, threads and libraries that GDB reports. A fork can make several processes. */
export class Inferiors {
  /** Whether they are live processes on this machine, not a core's or a remote target's. */
  local = true;
  /** Rises when types or symbols may have changed. */
  symbolsVersion = 0;
  /** Rises with each new process. */
  runVersion = 0;
  #nonStop = false;
  readonly #pids = new Map<string, number>();
  readonly #groupOfThread = new Map<number, string>();
  /** The code of each loaded library, by its process and path. */
  readonly #libraryRanges = new Map<string, LoadedLibrary>();

  constructor(
    private readonly gdb: Gdb,
    private readonly board: StatusBoard,
    private readonly events: EventPort,
    private readonly libraryCode: readonly string[],
  ) {
    gdb.on('notify', (name, results) => this.#notice(name, results));
    // If one process forks as another exits, GDB can sleep on the fork's event until it hears of a child again.
    gdb.on('check', () => this.local && this.#nonStop && gdb.process?.signal('SIGCHLD'));
    gdb.on('failed', () => {
      this.#pids.clear();
      this.#groupOfThread.clear();
      this.#libraryRanges.clear();
    });
  }

  get pids(): number[] {
    return [...this.#pids.values()];
  }

  /** Whether the process that was launched or attached has ended, or been left for its child. */
  get firstHasGone(): boolean {
    return !this.#pids.has(FIRST);
  }

  get threadIds(): number[] {
    return [...this.#groupOfThread.keys()];
  }

  /** Whether they are a remote target's, in the protocol's non-stop mode. */
  get remoteNonStop(): boolean {
    return !this.local && this.#nonStop;
  }

  /**
   * Only while there is no process. Off, every thread stands still at a capture point. On, a remote program can be
   * stopped with no signal, and GDB keeps track of a process that exits just after another.
   */
  async setNonStop(on: boolean): Promise<void> {
    this.#nonStop = on;
    await this.gdb.send(cli(`maint set target-non-stop ${on ? 'on' : 'off'}`));
  }

  /** The local process that has this thread, or the oldest one. */
  localPid(threadId?: number): number | undefined {
    if (!this.local) return undefined;
    return threadId === undefined ? this.pids[0] : this.pidOf(threadId);
  }

  pidOf(threadId: number): number | undefined {
    return this.#pids.get(this.#groupOfThread.get(threadId) ?? '');
  }

  /** The shared library whose code is at this address. */
  libraryAt(address: string | undefined): LoadedLibrary | undefined {
    const place = BigInt(address ?? 0);
    return [...this.#libraryRanges.values()].find(({ from, to }) => from <= place && place < to);
  }

  /** The shared library that GDB has read from this file. */
  libraryIn(file: string): LoadedLibrary | undefined {
    return [...this.#libraryRanges.values()].find((library) => library.file === file);
  }

  /** For one that GDB has no file of, and so no addresses. */
  noteUnreadLibrary(path: string, from: bigint, to: bigint): void {
    this.#libraryRanges.set(`unread ${path}`, { path, file: path, from, to });
  }

  /** Adds `own` and `shortName`. */
  classify<F extends Pick<Frame, 'function' | 'file' | 'library' | 'address'>>(
    frame: F,
  ): F & Pick<Frame, 'own' | 'shortName'> {
    const library = this.libraryAt(frame.address)?.path ?? frame.library;
    return classified(frame.file === undefined ? { ...frame, library } : frame, this.libraryCode, library);
  }

  /** A frame as clients see it, from GDB's record of it. */
  frameOf(record: MiTuple): Frame {
    return this.classify(frameOf(record));
  }

  /** Undefined if the thread, GDB's current one by default, is running or gone. */
  async whereItIs(threadId?: number): Promise<Pick<Stop, 'threadId' | 'frame'> | undefined> {
    const { results } = await this.gdb.send(mi('-thread-info', threadId));
    const threads = results.tuples('threads');
    const thread = threads.find((one) => one.text('id') === results.text('current-thread-id')) ?? threads[0];
    const frame = thread?.tuple('frame');
    return frame && { threadId: thread?.integer('id') ?? 1, frame: this.frameOf(frame) };
  }

  /**
   * At a stop, takes out the children that have ended without GDB having told of it yet. Left in, they cannot be
   * listed, and their news cuts the next resume short so that the stop is repeated. The first process stays,
   * since its exit code is the program's.
   */
  dropEndedChildren(stoppedThread: number): void {
    for (const [group, pid] of this.#pids) {
      if (!this.local || group === FIRST || pid === this.pidOf(stoppedThread) || !hasEnded(pid)) continue;
      this.gdb.send(cli(`kill inferiors ${group.slice(1)}`)).catch(() => this.#giveUp(group));
      this.select(stoppedThread);
    }
  }

  /** Makes it GDB's current thread for all commands sent from now on. */
  select(threadId: number): void {
    this.gdb.send(mi('-thread-select', threadId)).catch(() => {});
  }

  /** To be called when GDB has been told to let every process go. Any that it still lists it has lost track of. */
  async released(): Promise<void> {
    if (this.#pids.size > 0) await this.gdb.catchUp();
    for (const group of this.#pids.keys()) this.#giveUp(group);
  }

  #giveUp(group: string): void {
    if (!this.#pids.has(group)) return;
    this.gdb.confused = true;
    this.#ended(group);
  }

  #ended(group: string): void {
    this.gdb.process?.disownGroup(this.#pids.get(group) ?? 0);
    this.#pids.delete(group);
    if (this.#pids.size === 0) this.#libraryRanges.clear();
    this.#reportPid();
  }

  #notice(name: string, results: MiTuple): void {
    const id = results.text('id') ?? '';
    switch (name) {
      case 'thread-group-started':
        this.#started(id, results.integer('pid') ?? 0);
        break;
      case 'thread-group-exited':
        this.#ended(id);
        break;
      case 'thread-created':
        this.#groupOfThread.set(Number(id), results.text('group-id') ?? '');
        this.events.emit(IDebugger, 'thread.changed', { change: 'created', threadId: Number(id) });
        break;
      case 'thread-exited':
        this.#groupOfThread.delete(Number(id));
        this.events.emit(IDebugger, 'thread.changed', { change: 'exited', threadId: Number(id) });
        break;
      case 'library-loaded':
      case 'library-unloaded': {
        this.symbolsVersion += 1;
        this.#noteLibrary(results);
        const change = name === 'library-loaded' ? 'loaded' : 'unloaded';
        this.events.emit(IDebugger, 'library.changed', { change, library: libraryOf(results) });
        break;
      }
    }
  }

  /** The record of one that is unloaded has no addresses. */
  #noteLibrary(record: MiTuple): void {
    const path = record.text('target-name') ?? '';
    const key = `${record.text('thread-group')} ${path}`;
    const [from, to] = ['from', 'to'].map((end) => addressOf(record.tuples('ranges')[0]?.text(end)));
    if (from && to)
      this.#libraryRanges.set(key, {
        path,
        file: record.text('host-name') ?? path,
        from: BigInt(from),
        to: BigInt(to),
      });
    else this.#libraryRanges.delete(key);
  }

  #started(group: string, pid: number): void {
    const launched = this.local && this.board.status.target?.kind === 'launch';
    if (launched && this.#pids.size === 0) this.gdb.process?.ownGroup(pid);
    this.#pids.set(group, pid);
    this.symbolsVersion += 1;
    this.runVersion += 1;
    this.#reportPid();
  }

  #reportPid(): void {
    const { target } = this.board.status;
    const [pid] = this.pids;
    if (target && (pid !== undefined || target.kind === 'launch'))
      this.board.amend({ target: { ...target, pid } }, false);
  }
}
