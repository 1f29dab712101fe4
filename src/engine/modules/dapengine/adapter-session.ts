import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { ERRORS, type ErrorCode, quoted, VarwalkError } from '../../../models/errors.js';
import type { Target } from '../../../models/interfaces/debugger/target.js';
import { untilAborted, withDeadline } from '../../deadline.js';
import { engineFailed } from '../../debuggers/status-board.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import type { Terminal } from '../../system/channels/terminal.js';
import { descendantsOf, isTraced, processStatus, sendSignal } from '../../system/processes/proc.js';
import type { Adapter } from './adapters/adapter.js';
import { Connection, Refusal } from './protocol/connection.js';
import type { Operations } from './protocol/operations.js';
import { ANNOUNCED_BY, type Requests } from './protocol/requests.js';
import { openTransport, type Transport } from './protocol/transport.js';
import { TerminalProcess } from './terminal-process.js';

const CLIENT: Omit<Dap.InitializeRequestArguments, 'adapterID'> = {
  clientID: 'varwalk',
  pathFormat: 'path',
  linesStartAt1: true,
  columnsStartAt1: true,
  supportsVariableType: true,
  supportsVariablePaging: true,
  supportsMemoryReferences: true,
  supportsRunInTerminalRequest: true,
};
/** How long a process that is ending is waited for, to learn how it ended. */
const LAST_WORD_MS = 1000;
const AGENT_ANSWER = /varwalk:([A-Za-z0-9+/=]+):end/;

/** An adapter's helper, which is the real tracer, ends a moment after the adapter. */
async function untraced(pid: number): Promise<void> {
  const deadline = performance.now() + LAST_WORD_MS;
  while (isTraced(pid) && performance.now() < deadline) await sleep(10);
}

export function replaced(): VarwalkError {
  return new VarwalkError('cancelled', 'The program has ended, or was replaced, meanwhile.');
}

export interface AdapterSessionEvents {
  event: [name: string, body: object];
  /** The adapter has died, frozen or broken the protocol. Its processes are being ended. */
  failed: [reason: string];
}

/** One adapter process. DAP gives each one target, so every run has a new one. */
export class AdapterSession extends EventEmitter<AdapterSessionEvents> {
  capabilities: Dap.Capabilities = {};
  /** What it has been given to debug. */
  target: Target | undefined;
  /** Whether the program has been let go. */
  configured = false;
  /** The program's process, if it is known to be this adapter's. No other process is ever signalled. */
  pid: number | undefined;
  exitCode: number | undefined;
  /** For frames of threads that may be blocked: a frame of the stopped thread, where the agent can run. */
  readonly hostFrames = new Map<number, number>();
  readonly #connection: Connection;
  readonly #life = new AbortController();
  /** Emits each DAP event under its own name, for those who wait for one. */
  readonly #arrivals = new EventEmitter();
  readonly #calls = new Set<Promise<unknown>>();
  #started: Promise<unknown> = Promise.resolve();
  #inTerminal: TerminalProcess | undefined;
  #detaching = false;
  #processNamed = false;
  #farewell: Promise<unknown> | undefined;
  #failure: string | undefined;
  #closed: Promise<void> | undefined;

  /** Starts the adapter and learns its capabilities. */
  static async open(adapter: Adapter, context: DynmodContext, terminal: Terminal): Promise<AdapterSession> {
    const dap = new AdapterSession(adapter, context, terminal, await openTransport(adapter, context));
    try {
      const args = { ...CLIENT, adapterID: adapter.name, ...adapter.initialize };
      const announced = await untilAborted(dap.request('initialize', args), context.signal);
      // A `capabilities` event may have come right behind the answer.
      dap.capabilities = { ...announced, ...dap.capabilities };
      return dap;
    } catch (error) {
      await dap.close();
      throw dap.#failure ? new VarwalkError('tool_missing', dap.#failure) : error;
    }
  }

  private constructor(
    readonly adapter: Adapter,
    private readonly context: DynmodContext,
    private readonly terminal: Terminal,
    private readonly transport: Transport,
  ) {
    super();
    const { process, channel, hungUp } = transport;
    this.#connection = new Connection(channel, context, {
      onEvent: (name, body) => this.#notice(name, body),
      onRequest: (command, args) => this.#serve(command, args),
      onBroken: (reason) => this.fail(reason),
    });
    // An adapter on a port often lets the program write to its own standard output.
    // The last of that may be read after the news of the exit, when this has closed.
    if (hungUp) process.channel.onBytes((bytes) => this.configured && terminal.showPiped(bytes));
    void hungUp
      ?.then(() => sleep(LAST_WORD_MS, 0, { ref: false }))
      .then(() => this.fail('closed its connection'));
    void process.ended.then((how) => this.fail(how));
  }

  get open(): boolean {
    return !this.#life.signal.aborted;
  }

  get hasTerminal(): boolean {
    return this.#inTerminal !== undefined;
  }

  get commandTimeoutMs(): number {
    return this.context.settings.commandTimeoutMs;
  }

  /** Waits a moment for the agent's calls to end: one that a resume overtakes may never be answered. */
  async quiet(): Promise<void> {
    this.hostFrames.clear();
    if (this.#calls.size === 0) return;
    await withDeadline(Promise.allSettled(this.#calls), LAST_WORD_MS, () => new Error()).catch(() => {});
    this.#calls.clear();
  }

  /** Whether the adapter or its agent answers this. */
  can(what: keyof Operations | keyof typeof ANNOUNCED_BY): boolean {
    const flag = ANNOUNCED_BY[what as keyof typeof ANNOUNCED_BY] as keyof Dap.Capabilities | undefined;
    return this.#agentHas(what) || (flag !== undefined && this.capabilities[flag] === true);
  }

  request<K extends keyof Requests>(
    command: K,
    args: Requests[K][0],
    timeoutMs = this.commandTimeoutMs,
  ): Promise<Requests[K][1]> {
    const answer = this.#agentHas(command)
      ? this.#askAgent(command, args, timeoutMs)
      : this.#connection.request(command, args, timeoutMs);
    return answer as Promise<Requests[K][1]>;
  }

  /** Only for an operation that it `can`. */
  ask<K extends keyof Operations>(
    operation: K,
    args: Operations[K][0],
    timeoutMs = this.commandTimeoutMs,
  ): Promise<Operations[K][1]> {
    return this.#askAgent(operation, args, timeoutMs) as Promise<Operations[K][1]>;
  }

  /** The body of the next such event. An adapter that lets the deadline pass has failed. */
  async next(name: string): Promise<object> {
    const { loadTimeoutMs } = this.context.settings;
    const timer = setTimeout(() => this.fail(`sent no "${name}" within ${loadTimeoutMs} ms`), loadTimeoutMs);
    try {
      return (await untilAborted(once(this.#arrivals, name), this.#life.signal))[0];
    } finally {
      clearTimeout(timer);
    }
  }

  /** Has the adapter load the target and hold it, ready for breakpoints. None of the program's code runs. */
  async load(target: Target): Promise<void> {
    this.target = target;
    const initialized = this.next('initialized');
    // Some adapters answer this at once, and some only after `configurationDone`.
    const command = target.kind === 'launch' ? 'launch' : 'attach';
    this.#started = this.request(command, this.adapter.startArguments(target), Number.POSITIVE_INFINITY);
    await Promise.race([this.#started.then(() => initialized), initialized]);
    const { agent } = this.adapter;
    if (agent) await this.request('evaluate', agent.load);
    if (target.kind === 'attach') this.#adopt(target.pid);
  }

  /** Lets the loaded program go. */
  async configure(): Promise<void> {
    const { loadTimeoutMs } = this.context.settings;
    this.configured = true;
    // To an adapter without `configurationDone`, the exception filters are the sign to start.
    await (this.can('configurationDone') ? this.request('configurationDone', {}) : this.catchExceptions([]));
    const overdue = (): Error => new Refusal(`It did not start the program within ${loadTimeoutMs} ms.`);
    await withDeadline(this.#started, loadTimeoutMs, overdue);
    // debugpy names the process only after it has answered.
    if (this.adapter.agent && this.hasTerminal && !this.#processNamed) await this.next('process');
    if (this.target?.kind === 'attach') this.#adopt(this.target.pid);
  }

  /** Turns these exception filters on, and those that the adapter has on by default. */
  async catchExceptions(filters: readonly string[]): Promise<void> {
    const offered = this.capabilities.exceptionBreakpointFilters ?? [];
    const usual = offered.filter((one) => one.default).map(({ filter }) => filter);
    await this.request('setExceptionBreakpoints', { filters: [...new Set([...usual, ...filters])] });
  }

  /** The signal that has ended the program. DAP tells only an exit code. */
  async fatalSignal(): Promise<NodeJS.Signals | null> {
    const child = this.#inTerminal;
    if (!child) return null;
    return withDeadline(child.ended, LAST_WORD_MS, () => new Error()).catch(() => null);
  }

  /** Ends the adapter. A launched program ends with it, unless it is to be detached; any other lives on. */
  async close(detach = false): Promise<void> {
    const { target } = this;
    this.#detaching ||= detach;
    if (this.open && target) {
      this.removeAllListeners();
      const livesOn = detach || target.kind === 'attach' || target.kind === 'remote';
      const args = { terminateDebuggee: !livesOn };
      this.#farewell ??= withDeadline(
        this.request('disconnect', args, Number.POSITIVE_INFINITY),
        livesOn ? this.context.settings.killAfterMs : LAST_WORD_MS,
        replaced,
      ).catch(() => {});
      await this.#farewell;
    }
    await this.#end(replaced());
  }

  #end(reason: Error): Promise<void> {
    this.#closed ??= (async () => {
      const { process } = this.transport;
      this.#life.abort(reason);
      this.#connection.end(reason);
      const child = this.#detaching ? undefined : this.#inTerminal;
      if (this.#detaching) for (const pid of [this.pid, this.#inTerminal?.pid]) process.disownGroup(pid ?? 0);
      child?.kill();
      // An adapter that wakes up can still take its breakpoints out of an attached process.
      const graceMs = this.#failure && this.target?.kind === 'attach' ? this.context.settings.killAfterMs : 0;
      await process.stop(graceMs, this.#detaching && this.pid ? [this.pid] : []);
      if (child) await withDeadline(child.ended, LAST_WORD_MS, () => new Error()).catch(() => {});
      if (this.target?.kind !== 'attach' || this.pid === undefined) return;
      await untraced(this.pid);
      // A debugger that is killed may leave its SIGSTOP behind.
      if (this.#failure) sendSignal(this.pid, 'SIGCONT');
    })();
    return this.#closed;
  }

  /** Gives it up. `how` continues "The debug adapter …". */
  fail(how: string): void {
    if (!this.open) return;
    if (this.#farewell) {
      void this.#end(replaced());
      return;
    }
    const { stderr } = this.transport.process;
    const reason = `The debug adapter ${this.adapter.name} ${how}.${stderr && ` It said: ${quoted(stderr.slice(-200))}.`}`;
    this.#failure = reason;
    void this.#end(engineFailed(reason));
    this.emit('failed', reason);
  }

  #agentHas(what: string): boolean {
    return this.adapter.agent?.operations.some((name) => name === what) ?? false;
  }

  async #askAgent(
    operation: string,
    args: { frameId?: number | undefined } | object,
    timeoutMs: number,
  ): Promise<unknown> {
    const { agent } = this.adapter;
    const frameId = 'frameId' in args ? args.frameId : undefined;
    if (agent?.needsFrame && frameId === undefined)
      throw new Refusal('This adapter needs a stopped program.');
    const host = this.hostFrames.get(frameId ?? -1);
    const json = JSON.stringify({ operation, arguments: { ...args, hosted: host !== undefined } });
    const hex = Buffer.from(json).toString('hex');
    const call = agent?.call(hex, host ?? frameId) ?? {};
    const asked = this.#connection.request('evaluate', call, timeoutMs);
    this.#calls.add(asked);
    const { result } = (await asked.finally(() => this.#calls.delete(asked))) as { result?: string };
    const encoded = AGENT_ANSWER.exec(result ?? '')?.[1];
    if (encoded === undefined) {
      const said = quoted(result?.replace(hex, '…') ?? '');
      throw new Refusal(
        `varwalk's Python code did not run in the debugger, which said ${said}. It needs one with Python.`,
      );
    }
    const answer: { result?: unknown; error?: string; code?: ErrorCode } = JSON.parse(
      Buffer.from(encoded, 'base64').toString(),
    );
    if (answer.error === undefined) return answer.result;
    throw answer.code && answer.code in ERRORS
      ? new VarwalkError(answer.code, answer.error)
      : new Refusal(answer.error);
  }

  #notice(name: string, body: object): void {
    if (!this.open) return;
    if (name === 'exited') this.exitCode = (body as Dap.ExitedEvent['body']).exitCode;
    if (name === 'capabilities') {
      this.capabilities = { ...this.capabilities, ...(body as Dap.CapabilitiesEvent['body']).capabilities };
    }
    if (name === 'process') {
      const { systemProcessId, isLocalProcess = true } = body as Dap.ProcessEvent['body'];
      this.#processNamed = true;
      if (isLocalProcess && this.target?.kind === 'launch') this.#adopt(systemProcessId);
    }
    if (name !== 'error' && this.#arrivals.emit(name, body)) return;
    this.emit('event', name, body);
  }

  /**
   * Takes this for the program's process, unless it is a stranger: an adapter may give an id from another
   * machine or container. A launched program descends from the adapter or the terminal; an attached one is
   * traced by a process that does.
   */
  #adopt(pid = 0): void {
    const roots = [this.transport.process.pid, ...(this.#inTerminal ? [this.#inTerminal.pid] : [])];
    const family = roots.flatMap((root) => [root, ...descendantsOf(root)]);
    const launched = this.target?.kind === 'launch';
    const tracerThread = Number(processStatus(pid)?.TracerPid);
    if (!family.includes(launched ? pid : Number(processStatus(tracerThread)?.Tgid))) return;
    this.pid = pid;
    if (launched) this.transport.process.ownGroup(pid);
  }

  async #serve(command: string, args: unknown): Promise<object> {
    if (command !== 'runInTerminal' || this.target?.kind !== 'launch' || this.#inTerminal) {
      throw new Error(`varwalk does not take ${quoted(command)} now.`);
    }
    const asked = args as Dap.RunInTerminalRequestArguments;
    const request = { ...asked, args: this.adapter.inTerminal?.(asked.args) ?? asked.args };
    const env = this.adapter.terminalEnv?.(this.target.env ?? {}) ?? this.target.env;
    const child = await TerminalProcess.start(this.terminal.path, request, env).catch((error) => {
      // An adapter would wait for its launcher until its own deadline.
      this.fail(`could not have the program started: ${error.message}`);
      throw error;
    });
    this.#inTerminal = child;
    if (this.open) this.transport.process.ownGroup(child.pid);
    else child.kill();
    return { processId: child.pid };
  }
}
