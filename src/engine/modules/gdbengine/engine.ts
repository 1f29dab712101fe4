import { VarwalkError } from '../../../models/errors.js';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import type { SessionState } from '../../../models/status.js';
import { StatusBoard } from '../../debuggers/status-board.js';
import { type Suspension, Suspensions } from '../../debuggers/suspensions.js';
import { Turns } from '../../debuggers/turns.js';
import { requireState } from '../../dynmods/calls.js';
import type { DynmodContext } from '../../dynmods/dynmod.js';
import { Terminal } from '../../system/channels/terminal.js';
import type { CoreFile } from '../../values/memory/core-file.js';
import { SessionViews } from '../../values/views/session-views.js';
import { ExitWatchdog } from './control/exit-watchdog.js';
import { Inferiors } from './control/inferiors.js';
import { RunControl } from './control/run-control.js';
import { Gdb } from './gdb/gdb.js';
import type { MiReply } from './gdb/mi/connection.js';
import type { MiCommand } from './gdb/mi/quote.js';
import type { ValueHost } from './values/host.js';

interface Place {
  readonly threadId?: number | undefined;
  readonly frame?: number | undefined;
}

/** The working parts of one gdbengine, on which each group of IDebugger's methods is built. */
export class Engine implements ValueHost {
  readonly gdb: Gdb;
  readonly board: StatusBoard;
  readonly terminal: Terminal;
  readonly inferiors: Inferiors;
  readonly suspensions: Suspensions;
  readonly control: RunControl;
  readonly views: SessionViews = new SessionViews(() =>
    this.context.events.emit(IDebugger, 'values.changed', {}),
  );
  core: CoreFile | undefined;
  readonly #turns = new Turns();

  constructor(readonly context: DynmodContext) {
    const { events } = context;
    this.gdb = new Gdb(context);
    this.board = new StatusBoard(context);
    this.terminal = new Terminal(events);
    this.inferiors = new Inferiors(this.gdb, this.board, events, context.settings.libraryCode);
    this.suspensions = new Suspensions(this.board, (threadId) => this.inferiors.localPid(threadId));
    this.control = new RunControl(this.gdb, this.board, this.inferiors, this.suspensions, this.terminal);
    this.gdb.on('print', (text) => events.emit(IDebugger, 'console', { text }));
    const watchdog = new ExitWatchdog(this.gdb, this.board, this.inferiors, this.control);
    // Whoever has the turn may be ending the program, and will tell of that in its own way.
    this.gdb.on('check', () => this.#turns.idle && watchdog.check());
    this.gdb.on('failed', () => this.terminal.reset());
    this.gdb.on('notify', (name) => {
      if (name === 'thread-group-exited' && this.inferiors.pids.length === 0) this.terminal.reset();
    });
    context.signal.addEventListener('abort', () => this.closeCore());
    this.gdb.on('target', (bytes) => this.terminal.show(bytes));
  }

  /** For whatever changes the program or its breakpoints. The state is checked when its turn comes. */
  inTurn<T>(what: string, states: readonly SessionState[], work: () => Promise<T>): Promise<T> {
    return this.#turns.take(() => {
      requireState(what, this.board.status, states);
      return work();
    });
  }

  /** For a command that reads or writes a whole program. */
  sendSlow(command: MiCommand): Promise<MiReply> {
    return this.gdb.send(command, { timeoutMs: this.context.settings.loadTimeoutMs });
  }

  closeCore(): void {
    this.core?.close();
    this.core = undefined;
  }

  requireLiveProcess(): void {
    if (this.board.status.target?.kind !== 'core') return;
    throw new VarwalkError(
      'wrong_state',
      'The session is stopped in a core file, which can only be read. Launch the program instead.',
    );
  }

  /** Fills in the stopped thread. With no program stopped there is no thread, and so no frame. */
  place({ threadId, frame }: Place): Place {
    return { threadId: threadId ?? this.board.status.stop?.threadId, frame };
  }

  get agent(): Gdb {
    return this.gdb;
  }

  get symbolsVersion(): number {
    return this.inferiors.symbolsVersion;
  }

  get runVersion(): number {
    return this.inferiors.runVersion;
  }

  get stopVersion(): number {
    return this.board.rests;
  }

  get memoryVersion(): number {
    return this.suspensions.memoryVersion;
  }

  suspension(): Suspension {
    return this.suspensions.current();
  }

  valuesChanged(): void {
    this.suspensions.memoryVersion += 1;
    this.context.events.emit(IDebugger, 'values.changed', {});
  }
}
