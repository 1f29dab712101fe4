/** Runs a program to its end, as if there were no debugger, and keeps what was seen at its faults. */
import { constants } from 'node:os';
import type { Session } from '../../engine/sessions/session.js';
import { processStatus } from '../../engine/system/processes/proc.js';
import { isVarwalkError } from '../../models/errors.js';
import type { Status, Stop } from '../../models/status.js';
import { Failure } from '../failure.js';
import { aborted } from '../lifetime.js';
import type { Debugger } from '../local-sessions.js';
import { examine } from './findings.js';
import type { Ending, Findings } from './report.js';

/** A program may handle one of these and still be about to die of it. */
const FAULT_SIGNALS = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT', 'SIGTRAP', 'SIGSYS'];
const NEVER_FATAL = ['SIGCONT', 'SIGSTOP', 'SIGTSTP', 'SIGTTIN', 'SIGTTOU'];
/** Some programs fault on purpose, thousands of times. After this many, only a fatal one is examined. */
const MAX_EXAMINED = 20;
const MAX_LISTED = 5;
/** Before `main`, most of the time goes to GDB, which reads the libraries' symbols. */
const START_SECONDS = 15;
const PAUSE_MS = 30_000;

/** Whether the program stands at a signal that it neither catches nor ignores. */
function isFatal({ stop, target }: Status): boolean {
  const signal = stop?.signal;
  if (signal === undefined || NEVER_FATAL.includes(signal)) return false;
  const number = constants.signals[signal as NodeJS.Signals] ?? Number(/\d+$/.exec(signal)?.[0] ?? 0);
  const { SigCgt = '0', SigIgn = '0' } = processStatus(target?.pid ?? 0) ?? {};
  return (((BigInt(`0x${SigCgt}`) | BigInt(`0x${SigIgn}`)) >> BigInt(number - 1)) & 1n) === 0n;
}

/** A handler that raises its signal again, or an abort after a panic, adds nothing to the fault before it. */
function follows(later: Findings, earlier: Findings): boolean {
  const framesOf = ({ groups, stop }: Findings) =>
    groups.find(({ threads }) => threads.includes(stop.threadId))?.frames ?? [];
  const place = framesOf(earlier).find(({ own }) => own) ?? earlier.stop.frame;
  return (
    later.stop.threadId === earlier.stop.threadId &&
    later.stop.signal !== undefined &&
    later.stop.faultAddress === undefined &&
    framesOf(later).some(({ address }) => address === place.address)
  );
}

/** A sanitizer's report is a fault whatever comes of it. A signal or a panic may be one that the program expects. */
function isSanitizerReport({ signal, exception }: Stop): boolean {
  return signal === undefined && exception !== undefined && exception.type !== 'panic';
}

export class Supervision {
  readonly #faults: Findings[] = [];
  #unexamined = 0;
  #wake = (): void => {};
  #deadline: NodeJS.Timeout | undefined;
  #isHung = false;

  /** The program is taken to be hung if `interrupt` aborts. */
  constructor(
    private readonly session: Session,
    private readonly call: Debugger,
    interrupt: AbortSignal,
  ) {
    const send = (_message: Uint8Array, sent: () => void): void => {
      this.#wake();
      sent();
    };
    const greeting = { ...session.status, session: session.id, viewOnly: false };
    session.events.subscribe({ encoding: 'json', send, close() {} }, greeting);
    void aborted(interrupt).then(() => this.#giveUp());
  }

  /** `waitSeconds` count from a stop at the program's entry, if it makes one. A hung program is left stopped. */
  async run(waitSeconds: number | undefined): Promise<Ending & Partial<Findings>> {
    const { session, call } = this;
    // Tests limit their own time with it, and GDB would let it kill them unseen.
    await call('changeSignal', { signal: 'SIGALRM', stop: true });
    await call('exec', { action: 'run' });
    let began = Date.now();
    this.#allow(waitSeconds && waitSeconds + START_SECONDS);
    for (;;) {
      const status = await this.#rest();
      const { state, stop, failure } = status;
      if (state === 'exited') return this.#ending(status);
      if (!stop) throw new Failure(failure ?? 'The program has not ended, and could not be paused.');
      if (this.#isHung && !isFatal(status)) {
        const hungAfterSeconds = Math.round((Date.now() - began) / 1000);
        return { hungAfterSeconds, ...(await examine(session, call)), ...this.#besides(undefined) };
      }
      const { reason, signal, exception } = stop;
      if (reason === 'entry') {
        began = Date.now();
        this.#allow(waitSeconds);
      }
      if (exception || FAULT_SIGNALS.includes(signal ?? '') || isFatal(status)) await this.#noteFault(status);
      else if (signal && signal !== 'SIGSTOP')
        await call('changeSignal', { signal, stop: false, pass: true });
      // `continue` would keep SIGINT and SIGTRAP from the program.
      await (signal && signal !== 'SIGSTOP'
        ? call('sendSignal', { signal })
        : call('exec', { action: 'continue' }));
    }
  }

  #giveUp(): void {
    this.#isHung = true;
    this.#wake();
  }

  #allow(seconds: number | undefined): void {
    clearTimeout(this.#deadline);
    if (seconds !== undefined) this.#deadline = setTimeout(() => this.#giveUp(), seconds * 1000).unref();
  }

  async #rest(): Promise<Status> {
    const { session, call } = this;
    while (session.status.state === 'running' && !this.#isHung) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (session.status.state === 'running') {
      await call('exec', { action: 'pause', waitMs: PAUSE_MS }).catch((error) => {
        if (!isVarwalkError(error, 'wrong_state')) throw error;
      });
    }
    return session.status;
  }

  async #noteFault(status: Status): Promise<void> {
    if (this.#faults.length >= MAX_EXAMINED && !isFatal(status)) {
      this.#unexamined += 1;
      return;
    }
    const findings = await examine(this.session, this.call);
    const last = this.#faults.at(-1);
    if (!last || !follows(findings, last)) this.#faults.push(findings);
  }

  #ending({ exitCode, exitSignal }: Status): Ending & Partial<Findings> {
    const faults = this.#faults;
    const sanitized = faults.find(({ stop }) => isSanitizerReport(stop));
    if (exitCode === 0 && !sanitized) return { exitCode };
    // Of several panics the first is the cause, as when a thread's makes the one that joins it panic too.
    const chief = exitSignal
      ? faults.at(-1)
      : (sanitized ?? faults.find(({ stop }) => stop.exception) ?? faults.at(-1));
    return { exitCode, exitSignal, ...chief, ...this.#besides(chief) };
  }

  #besides(chief: Findings | undefined): Ending {
    const others = this.#faults.filter((fault) => fault !== chief).map(({ stop }) => stop);
    const otherFaultCount = others.length + this.#unexamined;
    return otherFaultCount > 0 ? { otherFaults: others.slice(0, MAX_LISTED), otherFaultCount } : {};
  }
}
