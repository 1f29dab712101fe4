import { batch, effect, type Signal, signal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import {
  type Client,
  type DebuggerCapability,
  type EventStream,
  IDebugger,
  type InterfaceDefinition,
  IVarSearch,
  type LoadedDynmod,
  type MethodDefinition,
  type Session,
  type SessionEvent,
  type SessionInfo,
  type Status,
  type StreamState,
} from '../../client/index.js';
import { Breakpoints } from './breakpoints.js';
import { Captures } from './captures.js';
import { ChangeMarks } from './change-marks.js';
import { ConsoleLog, type Entry } from './console-log.js';
import { hasProcess } from './describe.js';
import { debuggerIn, dynmodWith } from './engine.js';
import { Execution } from './execution.js';
import { inBackground, notify } from './notices.js';
import { Pins } from './pins.js';
import { Sources } from './sources.js';
import { Stack } from './stack.js';
import { forgetAll, recall, remember, tabSignal } from './stored.js';
import { Threads } from './threads.js';
import { type Subject, Variables } from './variables.js';
import { Views } from './views.js';

/** The panels that follow one value from stop to stop. */
export type SubjectPanel = 'graph' | 'plot' | 'table' | 'image';
export type PanelName =
  | SubjectPanel
  | 'terminal'
  | 'console'
  | 'timeline'
  | 'changes'
  | 'views'
  | 'memory'
  | 'registers'
  | 'signals'
  | 'libraries';

/** All that one tab knows of one session. Events drive it, so every tab stays in step. */
export class Workbench {
  readonly viewOnly: boolean;
  readonly status: Signal<Status>;
  readonly connection = signal<StreamState>('open');
  /** Why the session is no longer shown. */
  readonly ended = signal('');
  /** The dynmod that offers IDebugger. */
  readonly engine = signal<string | undefined>(undefined);
  readonly panel: Signal<PanelName>;
  readonly subjects: Signal<Partial<Record<SubjectPanel, Subject>>>;
  readonly memoryAddress: Signal<string>;
  /** Counts the times that this tab has seen the program start. */
  readonly starts = signal(0);
  /** Counts the stops that this tab has seen. */
  readonly stops: Signal<number>;
  /** Rises when values may have been written while the program stood still. */
  readonly writes = signal(0);
  readonly log: ConsoleLog;
  readonly sources: Sources;
  readonly stack: Stack;
  readonly threads: Threads;
  readonly breakpoints: Breakpoints;
  readonly execution: Execution;
  readonly captures: Captures;
  readonly variables: Variables;
  readonly changeMarks: ChangeMarks;
  readonly pins: Pins;
  readonly views: Views;
  readonly #capabilities = signal<Readonly<Record<string, boolean>>>({});
  readonly #dynmods = signal<readonly LoadedDynmod[]>([]);
  readonly #cleanups: (() => void)[] = [];
  #events: EventStream | undefined;
  #left = false;

  static async open(client: Client, id: string): Promise<Workbench> {
    const session = client.session(id);
    const info = await session.api.getSession();
    const bench = new Workbench(session, info);
    await bench.#lookUpEngine(info.dynmods);
    // A duplicated tab recalls the reference of a socket that is still open, and must leave it be.
    const recalled = recall('session', `${id}:ref`, '');
    const adopt = info.holders.find((holder) => holder.id === recalled && holder.kind !== 'socket')?.id;
    const early: SessionEvent[] = [];
    bench.#events = await session.connect({
      adopt,
      reconnectMs: Number.POSITIVE_INFINITY,
      onEvent: (event) => (bench.#events ? bench.#apply(event) : early.push(event)),
      onState: (state) => {
        bench.connection.value = state;
        if (state === 'reconnecting') bench.stack.suspend();
      },
    });
    void bench.events.closed.then(({ reason }) => {
      bench.ended.value = reason;
    });
    for (const event of early) bench.#apply(event);
    for (const part of [bench.variables, bench.changeMarks, bench.pins, bench.views]) part.start();
    return bench;
  }

  /** Lets this tab's next visit to the session take over a reference, so that none is left behind. */
  static bequeath(id: string, ref: string): void {
    remember('session', `${id}:ref`, ref);
  }

  private constructor(
    readonly session: Session,
    info: SessionInfo,
  ) {
    this.viewOnly = info.viewOnly;
    this.status = signal<Status>(info);
    this.panel = this.kept<PanelName>('panel', 'terminal');
    this.subjects = this.kept('subjects', {});
    this.memoryAddress = this.kept('memory', '');
    this.stops = this.kept('stops', 0);
    this.log = new ConsoleLog(this.kept<readonly Entry[]>('console', []));
    this.sources = new Sources(this);
    this.stack = new Stack(this);
    this.threads = new Threads(this);
    this.breakpoints = new Breakpoints(this);
    this.execution = new Execution(this);
    this.captures = new Captures(this);
    this.variables = new Variables(this);
    this.changeMarks = new ChangeMarks(this);
    this.pins = new Pins(this);
    this.views = new Views(this);
  }

  get events(): EventStream {
    return this.#events as EventStream;
  }

  get debugger(): Session['debugger'] {
    return this.session.debugger;
  }

  /** A signal that survives a reload of this session's tab. */
  kept<T>(name: string, fallback: T): Signal<T> {
    return tabSignal(`${this.session.id}:${name}`, fallback);
  }

  /** An effect that ends when the session is left. */
  watch(run: Parameters<typeof effect>[0]): void {
    this.#cleanups.push(effect(run));
  }

  /** Whether the engine has the capability and this token may change things with it. */
  can(capability: DebuggerCapability): boolean {
    return !this.viewOnly && this.#capabilities.value[capability] === true;
  }

  /** Whether the engine has the method and this token may call it. */
  may(name: keyof typeof IDebugger.methods): boolean {
    const { capability, viewer }: MethodDefinition = IDebugger.methods[name];
    if (!this.engine.value || (this.viewOnly && !viewer)) return false;
    return !capability || this.#capabilities.value[capability] === true;
  }

  /** Whether some dynmod of the session offers the interface. */
  has({ name }: InterfaceDefinition): boolean {
    return dynmodWith(name, this.#dynmods.value) !== undefined;
  }

  /** Whether searches take a condition, which needs the types' layouts, as views do. */
  get mayFilter(): boolean {
    return this.has(IVarSearch) && this.can('views');
  }

  /** Whether there is, or can be, a process to act on: a core file has none. */
  get isLive(): boolean {
    return this.status.value.target?.kind !== 'core';
  }

  inspect(panel: SubjectPanel, subject: Subject | undefined): void {
    this.subjects.value = { ...this.subjects.value, [panel]: subject };
    this.panel.value = panel;
  }

  showMemory(address: string): void {
    this.memoryAddress.value = address;
    this.panel.value = 'memory';
  }

  /** Closes the socket. A lease takes its place, so that the session can be joined again for a while. */
  async leave(): Promise<void> {
    if (this.#left) return;
    this.#left = true;
    for (const cleanup of this.#cleanups) cleanup();
    this.captures.close();
    // Ended sessions would otherwise fill the tab's storage.
    if (this.ended.value) forgetAll(`${this.session.id}:`);
    try {
      if (this.viewOnly || this.events.state !== 'open') return;
      Workbench.bequeath(this.session.id, (await this.session.api.takeRef()).id);
      await this.changeMarks.forget();
    } finally {
      await this.session.release();
    }
  }

  #apply(message: SessionEvent): void {
    batch(() => {
      const { target, recording } = this.status.value;
      switch (message.event) {
        case 'hello':
          if (message.payload.ref) Workbench.bequeath(this.session.id, message.payload.ref);
          this.#setStatus(message.payload);
          this.breakpoints.reload();
          break;
        case 'gap':
          inBackground(this.session.api.getSession().then(({ dynmods }) => this.#lookUpEngine(dynmods)));
          break;
        case 'state.changed':
          this.sources.forget();
          this.#setStatus(message.payload);
          break;
        case 'running':
          this.#setStatus({ state: 'running', target, recording });
          break;
        case 'stopped':
          this.stops.value++;
          this.stack.forgetChoice();
          this.#setStatus({ state: 'stopped', target, recording, stop: message.payload });
          this.log.stopped(message.payload);
          break;
        case 'exited':
          this.#setStatus({ state: 'exited', target, ...message.payload });
          break;
        case 'values.changed':
          this.writes.value++;
          this.stack.reread(this.status.value);
          break;
        case 'dynmods.changed':
          inBackground(this.#lookUpEngine(message.payload.dynmods).then(() => this.breakpoints.reload()));
          break;
        case 'breakpoint.changed':
          this.breakpoints.apply(message.payload);
          break;
        case 'breakpoint.capture':
          this.captures.receive(message.payload);
          break;
        case 'breakpoint.log':
          this.log.add('log', message.payload.text);
          break;
        case 'console':
          this.log.print(message.payload.text);
          break;
        case 'warning':
          this.log.add('warning', message.payload.message);
          notify('warning', message.payload.message);
          break;
      }
    });
  }

  #setStatus(status: Status): void {
    if (status.state !== 'running') this.captures.moveOn();
    if (!hasProcess(this.status.value) && hasProcess(status)) this.starts.value++;
    this.status.value = status;
    this.stack.follow(status);
    this.threads.follow(status);
    if (status.state === 'idle') this.sources.closeAll();
    if (status.state === 'loaded') this.sources.showEntry();
  }

  async #lookUpEngine(dynmods: readonly LoadedDynmod[]): Promise<void> {
    const engine = await debuggerIn(this.session, dynmods);
    batch(() => {
      this.#dynmods.value = dynmods;
      this.#capabilities.value = engine?.capabilities ?? {};
      this.engine.value = engine?.name;
    });
  }
}

export const WorkbenchContext = createContext<Workbench | undefined>(undefined);

export function useWorkbench(): Workbench {
  return useContext(WorkbenchContext) as Workbench;
}
