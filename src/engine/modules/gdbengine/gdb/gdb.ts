import { EventEmitter } from 'node:events';
import { messageOf, VarwalkError } from '../../../../models/errors.js';
import { engineFailed } from '../../../debuggers/status-board.js';
import type { DynmodContext } from '../../../dynmods/dynmod.js';
import type { Channel } from '../../../system/channels/channel.js';
import { GuardedProcess } from '../../../system/processes/guarded-process.js';
import { processStatus } from '../../../system/processes/proc.js';
import { Agent, type Answer, type HitHandler } from './agent.js';
import { gdbProblem } from './installation.js';
import { GdbError, MiConnection, type MiReply, type SendOptions, type Watch } from './mi/connection.js';
import type { MiTuple } from './mi/parser.js';
import { type MiCommand, mi } from './mi/quote.js';
import { GDB_ENVIRONMENT, gdbArguments, loadAgentCommand } from './start-up.js';

const CHECK_MS = 250;
/** How long GDB has, once asked to end, to take out its breakpoints and detach. */
const QUIT_MS = 2000;

interface Instance {
  readonly process: GuardedProcess;
  readonly connection: MiConnection;
  readonly agent: Agent;
  readonly checks: NodeJS.Timeout;
  frozenSince?: number | undefined;
}

interface GdbEvents {
  exec: [name: string, results: MiTuple];
  notify: [name: string, results: MiTuple];
  print: [text: string];
  target: [bytes: Buffer];
  /** A few times a second, for as long as GDB lives. */
  check: [];
  /** GDB is gone or about to be, and every command has been ended. */
  failed: [reason: string];
}

/** A session's GDB. Every command has a deadline, then an interrupt, then a kill; `start` replaces a dead one. */
export class Gdb extends EventEmitter<GdbEvents> {
  onHit: HitHandler = async () => {};
  /** Stops a function call that is running in the program. False if there is none. */
  stopCall: () => boolean = () => false;
  /** Programs that were launched and then detached, which are to outlive GDB. */
  readonly spared: number[] = [];
  /** It has lost track of a process, and would not run another properly. It is replaced before the next. */
  confused = false;
  #instance: Instance | undefined;
  #gone = new VarwalkError('engine_failed', 'GDB has not been started.');
  #ended: Promise<void> = Promise.resolve();
  #started = false;
  #lastHold = Number.NEGATIVE_INFINITY;

  constructor(private readonly context: DynmodContext) {
    super();
    context.signal.addEventListener('abort', () => this.#started || void this.quit());
  }

  get alive(): boolean {
    return this.#instance !== undefined;
  }

  get process(): GuardedProcess | undefined {
    return this.#instance?.process;
  }

  /** Rejects with the cause and what to install, leaving no process. */
  async start(): Promise<void> {
    const { settings, signal } = this.context;
    await this.#ended;
    this.#started = false;
    this.confused = false;
    try {
      const options = { env: GDB_ENVIRONMENT, sidePipe: true };
      this.#adopt(await GuardedProcess.start(settings.gdb, gdbArguments(settings), options));
      signal.throwIfAborted();
      await this.send(loadAgentCommand(settings));
      this.#started = true;
    } catch (error) {
      const said =
        error instanceof GdbError ? error.output.trim() : messageOf(error).replace(/ Revive .*/, '');
      await this.quit();
      signal.throwIfAborted();
      throw new VarwalkError(
        'dynmod_init_failed',
        (await gdbProblem(settings.gdb)) ?? `GDB did not start. ${said}`,
      );
    }
  }

  send(command: MiCommand, options?: SendOptions): Promise<MiReply> {
    return this.#instance?.connection.send(command, options) ?? Promise.reject(this.#gone);
  }

  /** See `Agent.ask`. */
  ask<T>(operation: string, args?: object, timeoutMs?: number): Promise<Answer<T>> {
    return this.#instance?.agent.ask<T>(operation, args, timeoutMs) ?? Promise.reject(this.#gone);
  }

  /**
   * Settles, and never rejects, once all that GDB has said so far has been heard. Notices can trail a stop's
   * record, and the agent's answer, which has its own pipe, can overtake them.
   */
  async catchUp(): Promise<void> {
    await this.send(mi('-list-features')).catch(() => {});
  }

  /** A deadline for what GDB should do next. Time for which the program is held at a hit does not count. */
  readonly watch: Watch = (timeoutMs) => this.#deadline(timeoutMs, true);

  /** Ends GDB for good. An attached process is detached, and all else that it started is killed. */
  quit(): Promise<void> {
    this.#end(new VarwalkError('cancelled', 'The session or its debugger was closed meanwhile.'));
    return this.#ended;
  }

  #adopt(process: GuardedProcess): void {
    const connection = new MiConnection(process.channel, this.watch);
    const agent = new Agent(process.sideChannel as Channel, connection, (ms) => this.#deadline(ms, false));
    const instance: Instance = {
      process,
      connection,
      agent,
      checks: setInterval(() => this.#check(instance), CHECK_MS),
    };
    this.#instance = instance;
    agent.onHit = async (breakpoint, threadId) => {
      this.#lastHold = Number.POSITIVE_INFINITY;
      await this.onHit(breakpoint, threadId).catch((error) =>
        this.context.log.error({ err: error }, 'a hit failed'),
      );
      this.#lastHold = performance.now();
    };
    connection.on('exec', (name, results) => this.emit('exec', name, results));
    connection.on('notify', (name, results) => this.emit('notify', name, results));
    connection.on('print', (text) => this.#started && this.emit('print', text));
    connection.on('target', (bytes) => this.emit('target', bytes));
    connection.on('overflow', () => this.#fail('GDB sent an answer of over 256 MiB, and was ended.'));
    for (const channel of [process.channel, process.sideChannel as Channel]) {
      channel.onFault = (error) => {
        this.context.log.error({ err: error }, 'an answer from GDB could not be handled');
        if (this.#instance === instance)
          this.#fail(`GDB sent what varwalk could not handle (${messageOf(error)}), and was ended.`);
      };
    }
    void process.ended.then((how) => {
      if (this.#instance === instance) this.#fail(`GDB ${how}. ${process.stderr}`.trim());
    });
  }

  #deadline(timeoutMs: number | undefined, excuseHolds: boolean): ReturnType<Watch> {
    const { settings, meter } = this.context;
    const allowed = timeoutMs ?? settings.commandTimeoutMs;
    const instance = this.#instance;
    const began = performance.now();
    let overdue: VarwalkError | undefined;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      if (this.#instance !== instance) return;
      if (excuseHolds && performance.now() - this.#lastHold < allowed) {
        timer = setTimeout(interrupt, allowed);
        return;
      }
      overdue = new VarwalkError(
        'timed_out',
        `GDB was interrupted, having given no answer within ${allowed} ms. Ask for less, or allow more time.`,
      );
      if (!this.stopCall()) instance?.process.signal('SIGINT');
      timer = setTimeout(() => {
        if (this.#instance !== instance) return;
        this.#fail(`GDB gave no answer within ${allowed} ms, ignored an interrupt, and was ended.`);
      }, settings.killAfterMs);
    };
    timer = setTimeout(interrupt, allowed);
    return {
      finish: () => {
        if (timer) meter.commandEnded('gdbengine', (performance.now() - began) / 1000);
        clearTimeout(timer);
        timer = undefined;
        return overdue;
      },
    };
  }

  #check(instance: Instance): void {
    const { gdbMemoryMb, killAfterMs } = this.context.settings;
    const status = processStatus(instance.process.pid);
    const heapMb =
      (Number.parseInt(status?.RssAnon ?? '0', 10) + Number.parseInt(status?.VmSwap ?? '0', 10)) / 1024;
    instance.frozenSince = status?.State?.startsWith('T') ? (instance.frozenSince ?? Date.now()) : undefined;
    if (gdbMemoryMb > 0 && heapMb > gdbMemoryMb) {
      this.#fail(`GDB used more than ${gdbMemoryMb} MiB of memory (--gdb-memory-mb), and was ended.`);
    } else if (Date.now() - (instance.frozenSince ?? Date.now()) > killAfterMs) {
      this.#fail(`GDB was frozen by a signal for over ${killAfterMs} ms, and was ended.`);
    } else if (this.#started) {
      this.emit('check');
    }
  }

  #fail(reason: string): void {
    if (!this.#instance) return;
    this.context.log.warn({ reason }, 'GDB failed');
    this.#end(engineFailed(reason));
    if (this.#started) this.emit('failed', reason);
  }

  #end(error: VarwalkError): void {
    const instance = this.#instance;
    if (!instance) return;
    this.#instance = undefined;
    this.#gone = error;
    clearInterval(instance.checks);
    if (instance.connection.busy && !instance.agent.holding && !this.stopCall())
      instance.process.signal('SIGINT');
    instance.connection.close(error);
    instance.agent.close(error);
    instance.process.killDescendants(this.spared);
    this.#ended = instance.process.stop(QUIT_MS, this.spared);
  }
}
