/** Adds to a stop what the program's memory says of it: an exception, a fault's address, a report. */
import type { Stop } from '../../../../models/status.js';
import type { Gdb } from '../gdb/gdb.js';

/** Those with which a program crashes. Rust aborts with SIGILL, or on some processors SIGTRAP. */
const FATAL_SIGNALS = ['SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGILL', 'SIGTRAP'];

type Findings = Pick<Stop, 'exception' | 'faultAddress' | 'description'>;

/** It is at one of the breakpoints that clients do not see. */
export function atHiddenPoint({ reason, breakpoint }: Stop): boolean {
  return reason === 'breakpoint' && breakpoint === undefined;
}

/** Undefined if there is nothing to look for. `caught` is for a stop at a throw or a catch. */
export function explained(gdb: Gdb, stop: Stop, caught = false): Promise<Stop> | undefined {
  const { threadId: thread, signal } = stop;
  if (!caught && !atHiddenPoint(stop) && !FATAL_SIGNALS.includes(signal ?? '')) return undefined;
  return gdb.ask<Findings>('explain_stop', { thread, signal, caught }).then(
    ({ result }) => ({
      ...stop,
      ...result,
      reason: result.exception && atHiddenPoint(stop) ? 'exception' : stop.reason,
      description: [stop.description, result.description].filter(Boolean).join(': ') || undefined,
    }),
    () => stop,
  );
}
