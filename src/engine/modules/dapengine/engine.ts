import { EventEmitter } from 'node:events';
import { quoted, VarwalkError } from '../../../models/errors.js';
import { type DebuggerCapability, IDebugger } from '../../../models/interfaces/debugger/index.js';
import type { SessionState } from '../../../models/status.js';
import { StatusBoard } from '../../debuggers/status-board.js';
import { Suspensions } from '../../debuggers/suspensions.js';
import { Turns } from '../../debuggers/turns.js';
import { requireState, unsupported } from '../../dynmods/calls.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { Terminal } from '../../system/channels/terminal.js';
import { AdapterSession, replaced } from './adapter-session.js';
import type { Adapter } from './adapters/adapter.js';
import { capabilitiesOf } from './capabilities.js';

interface EngineEvents {
  /** A DAP event of the present adapter. */
  event: [name: string, body: object];
  /** The adapter has been closed, or has failed. */
  adapterClosed: [];
}

/** The working parts of one dapengine, on which each group of IDebugger's methods is built. */
export class Engine extends EventEmitter<EngineEvents> {
  readonly board: StatusBoard;
  readonly terminal: Terminal;
  readonly suspensions: Suspensions;
  /** Those of the adapter's first process, or of the last that announced a change. The service shares the list. */
  readonly capabilities: DebuggerCapability[] = [];
  /** How many programs have been started, and how many stops shown. */
  readonly count = { run: 0, stop: 0 };
  readonly #turns = new Turns();
  #dap: AdapterSession | undefined;

  constructor(
    readonly context: DynmodContext,
    readonly adapter: Adapter,
  ) {
    super();
    this.board = new StatusBoard(context);
    this.terminal = new Terminal(context.events);
    this.suspensions = new Suspensions(this.board);
  }

  /** The adapter, if it is open and has a target. */
  get loaded(): AdapterSession | undefined {
    return this.#dap?.open && this.#dap.target ? this.#dap : undefined;
  }

  /** The adapter of a session that has a process. */
  get dap(): AdapterSession {
    if (this.loaded) return this.loaded;
    throw replaced();
  }

  /** An adapter that has no target yet. Any other is closed. */
  async openAdapter(): Promise<AdapterSession> {
    if (this.#dap?.open && !this.#dap.target) return this.#dap;
    await this.closeAdapter();
    const dap = await AdapterSession.open(this.adapter, this.context, this.terminal);
    if (this.context.signal.aborted) await dap.close();
    this.context.signal.throwIfAborted();
    const learn = (): void => void this.capabilities.splice(0, Infinity, ...capabilitiesOf(dap));
    if (this.capabilities.length === 0) learn();
    this.#dap = dap;
    dap.on('event', (name, body) => (name === 'capabilities' ? learn() : this.emit('event', name, body)));
    dap.on('failed', (reason) => {
      this.suspensions.end();
      this.terminal.flush();
      this.terminal.reset();
      this.emit('adapterClosed');
      this.board.failed(reason);
    });
    return dap;
  }

  /** Clients are told nothing. */
  async closeAdapter(detach = false): Promise<void> {
    this.suspensions.end();
    const endsRun = this.loaded?.configured && !detach;
    await this.#dap?.close(detach);
    this.terminal.flush();
    if (endsRun) this.terminal.reset();
    this.emit('adapterClosed');
  }

  /** For whatever changes the program or its breakpoints. The state is checked when its turn comes. */
  inTurn<T>(what: string, states: readonly SessionState[], work: () => Promise<T>): Promise<T> {
    return this.#turns.take(() => {
      requireState(what, this.board.status, states);
      return work();
    });
  }

  require(capability: DebuggerCapability): void {
    if (!this.capabilities.includes(capability)) throw unsupported(IDebugger, capability);
  }

  /** For what no capability covers. */
  cannot(what: string, remedy: string): VarwalkError {
    return new VarwalkError(
      'unsupported',
      `The adapter ${quoted(this.adapter.name)} cannot ${what}. ${remedy}`,
    );
  }

  valuesChanged(): void {
    this.context.events.emit(IDebugger, 'values.changed', {});
  }
}
