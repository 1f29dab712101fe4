/** Follows the program through the adapter's events, and decides which of its stops clients see. */
import { constants } from 'node:os';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { messageOf } from '../../../models/errors.js';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import { WITH_PROCESS } from '../../../models/interfaces/debugger/place.js';
import { SESSION_STATES, type Status, type Stop, type TargetInfo } from '../../../models/status.js';
import type { AdapterSession } from './adapter-session.js';
import { judgeHit } from './breakpoints/hits.js';
import type { BreakpointTable } from './breakpoints/table.js';
import type { Engine } from './engine.js';
import type { Cause } from './protocol/operations.js';
import type { Stacks } from './stacks.js';
import type { Step } from './step.js';
import { causesOf } from './stop-causes.js';
import type { ThreadAndModuleEvents } from './thread-and-module-events.js';

const SLOW_PAUSE_MS = 3000;
const EXIT_NEWS_MS = 2000;

type Stopped = Dap.StoppedEvent['body'];
type Outcome = Omit<Stop, 'frame'>;

export function killedBy(exitSignal: NodeJS.Signals): Pick<Status, 'exitCode' | 'exitSignal'> {
  return { exitCode: 128 + constants.signals[exitSignal], exitSignal };
}

/** Events take their turn like requests. Callers of the public methods hold it. */
export class RunControl {
  #step: Step | undefined;
  #sentSignal: string | undefined;
  #movedByOthers = false;
  #pausing = false;
  /** A pause was sent and something else stopped the program first, so its stop may still come. */
  #pauseOwed = false;

  constructor(
    private readonly engine: Engine,
    private readonly stacks: Stacks,
    private readonly breakpoints: BreakpointTable,
    private readonly threadsAndModules: ThreadAndModuleEvents,
  ) {
    engine.on('event', (name, body) => this.#notice(name, body));
    engine.on('adapterClosed', () => {
      this.#step = undefined;
      this.#pausing = this.#pauseOwed = false;
    });
  }

  /** If the adapter refuses, the program stays as it was. `signal` is one that it is to get with no stop. */
  async resume(send: () => Promise<unknown>, step?: Step, signal?: string): Promise<void> {
    const { board, suspensions } = this.engine;
    const { stop } = board.status;
    suspensions.end();
    this.breakpoints.lostOne = false;
    try {
      await this.engine.dap.quiet();
      await send();
    } catch (error) {
      if (stop && this.engine.loaded) suspensions.begin(stop.threadId);
      throw error;
    }
    this.#step = step;
    this.#movedByOthers = false;
    this.#sentSignal = signal;
    board.running();
  }

  /** Sends `continue`. A signal that waits must not make the breakpoint that is being left count twice. */
  async carryOn(dap: AdapterSession, threadId: number): Promise<void> {
    const { event, exitCode } = dap.can('leaveBreakpoints') ? await dap.ask('leaveBreakpoints', {}) : {};
    dap.exitCode ??= exitCode;
    if (event) this.#notice(event, {});
    else await dap.request('continue', { threadId });
  }

  async pause(dap: AdapterSession): Promise<void> {
    const { board } = this.engine;
    if (board.status.state !== 'running') return;
    const { threads } = await dap.request('threads', {});
    this.#pausing = this.#pauseOwed = true;
    await dap.request('pause', { threadId: threads[0]?.id ?? 0 });
    const { rests } = board;
    setTimeout(() => {
      if (board.rests !== rests || !dap.open) return;
      board.warn(
        'The program has not paused yet. It may be in a call that this adapter cannot interrupt, and will stop after that.',
      );
    }, SLOW_PAUSE_MS).unref();
  }

  /** Lets go of a target that is stopped when it is reached. */
  async arrive(dap: AdapterSession, reason: 'attach' | 'core', target: TargetInfo): Promise<void> {
    const [event] = await Promise.all([dap.next('stopped'), dap.configure()]);
    const [cause] = await causesOf(dap, event as Stopped);
    const { threadId = (event as Stopped).threadId ?? 0, signal, description, faultAddress } = cause ?? {};
    await this.show(
      dap,
      { reason, threadId, ...(reason === 'core' && { signal, description, faultAddress }) },
      target,
    );
  }

  /** Makes it a stop that clients see. */
  async show(dap: AdapterSession, outcome: Outcome, target?: TargetInfo): Promise<void> {
    const { board, suspensions, terminal, count } = this.engine;
    this.#step = undefined;
    this.#pausing = false;
    await this.breakpoints.dropWaypoint();
    if (await this.threadsAndModules.take(dap)) await this.breakpoints.installAll(dap);
    const { id, ...frame } = await this.stacks.top(dap, outcome.threadId);
    terminal.flush();
    this.breakpoints.announcePending();
    count.stop += 1;
    suspensions.begin(outcome.threadId);
    board.stopped({ ...outcome, frame }, target);
  }

  /** After a write that may have moved the program counter. */
  async refresh(dap: AdapterSession): Promise<void> {
    const { stop } = this.engine.board.status;
    if (!stop) return;
    const { id, ...frame } = await this.stacks.top(dap, stop.threadId);
    if (frame.address !== stop.frame.address) this.engine.board.amend({ stop: { ...stop, frame } });
  }

  #notice(name: string, body: object): void {
    const { engine } = this;
    const dap = engine.loaded;
    if (name === 'output') this.#print(dap, body as Dap.OutputEvent['body']);
    if (!dap || !['stopped', 'continued', 'exited', 'terminated'].includes(name)) return;
    // Of the events of one stop, one for each thread, a single one asks for the focus.
    if (name === 'stopped' && (body as Stopped).preserveFocusHint && dap.can('causes')) return;
    const handle = async (): Promise<void> => {
      if (!dap.open) return;
      if (name === 'stopped') await this.#stopped(dap, body as Stopped);
      else if (name === 'continued') this.#continued();
      else await this.#ended(dap);
    };
    engine.inTurn(name, SESSION_STATES, handle).catch((error) => {
      // If the program has died meanwhile, that news closes the adapter first.
      setTimeout(() => dap.fail(`lost track of the program: ${messageOf(error)}`), EXIT_NEWS_MS).unref();
    });
  }

  #print(dap: AdapterSession | undefined, { category = 'console', output }: Dap.OutputEvent['body']): void {
    if (typeof output !== 'string' || category === 'telemetry') return;
    if (dap && !dap.hasTerminal && (category === 'stdout' || category === 'stderr')) {
      this.engine.terminal.showPiped(Buffer.from(output));
    } else if (!dap || dap.configured) {
      this.engine.context.events.emit(IDebugger, 'console', { text: output });
    }
  }

  /** Something other than a request, such as a console command, may have resumed it. */
  #continued(): void {
    if (this.engine.board.status.state !== 'stopped') return;
    this.engine.suspensions.end();
    this.#movedByOthers = true;
    this.engine.board.running();
  }

  async #ended(dap: AdapterSession): Promise<void> {
    const { board } = this.engine;
    const hadProcess = WITH_PROCESS.some((state) => state === board.status.state);
    const signal = await dap.fatalSignal();
    await this.engine.closeAdapter();
    if (hadProcess) board.exited(signal ? killedBy(signal) : { exitCode: dap.exitCode });
  }

  async #stopped(dap: AdapterSession, event: Stopped): Promise<void> {
    if (this.engine.board.status.state !== 'running') return;
    const causes = await causesOf(dap, event);
    let outcome: Outcome | undefined;
    for (const cause of causes) {
      const found = await this.#judge(dap, cause);
      outcome ??= found;
    }
    const threadId = outcome?.threadId ?? causes[0]?.threadId ?? event.threadId ?? 0;
    if (this.#pausing) outcome ??= { reason: 'pause', threadId };
    if (outcome) return this.show(dap, outcome);

    const step = this.#step;
    await dap.quiet();
    if (!step) return this.carryOn(dap, threadId);
    const own = causes.find((cause) => cause.threadId === step.threadId);
    if (own && this.#isReturn(own)) return step.repeat();
    const arrived =
      own?.reason === 'step'
        ? await step.stepped(await this.stacks.top(dap, step.threadId))
        : await step.interrupted(own?.threadId ?? threadId);
    if (!arrived) return;
    const finish = step.action === 'finish';
    const returnValue = finish ? own?.returnValue : undefined;
    await this.show(dap, { reason: finish ? 'finish' : 'step', threadId: step.threadId, returnValue });
  }

  /** Whether only a signal handler has run. A step cannot be watched as it sets out, so there registers decide. */
  #isReturn({ returned, unmoved, threadId }: Cause): boolean {
    const step = this.#step;
    return Boolean(returned || (unmoved && step?.threadId === threadId && !step.underWay));
  }

  /** Undefined unless this cause alone is a reason to stay stopped. */
  async #judge(dap: AdapterSession, cause: Cause): Promise<Outcome | undefined> {
    const { reason, threadId, signal, description, faultAddress } = cause;
    if (this.#isReturn(cause)) return undefined;
    const catching =
      cause.caught && this.breakpoints.active.some(({ request }) => request.catch === cause.caught);
    if (reason === 'breakpoint' || catching) {
      const verdict = await judgeHit(
        this.engine,
        this.breakpoints,
        dap,
        cause,
        await this.stacks.top(dap, threadId),
      );
      return verdict && { threadId, description, ...verdict };
    }
    // It belongs to the step in progress, or is the rest of one that a breakpoint cut short.
    if (reason === 'step' && (this.#step || (dap.adapter.resumesSteps && !this.#movedByOthers)))
      return undefined;
    if (this.#pauseOwed && (reason === 'pause' || signal === 'SIGSTOP')) {
      this.#pauseOwed = false;
      return undefined;
    }
    if (signal === undefined || signal !== this.#sentSignal)
      return { reason, threadId, signal, description, faultAddress };
    this.#sentSignal = undefined;
    return undefined;
  }
}
