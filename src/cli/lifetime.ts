/** What a command that owns sessions needs around it: a log, and word of when to stop. */
import { once } from 'node:events';
import type { Logger } from 'pino';
import { culpritOf } from '../engine/dynmods/outside-module.js';
import type { Configuration } from './configuration.js';
import { ExitCode } from './failure.js';
import { openLog } from './log.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const;

export interface Lifetime {
  readonly log: Logger;
  /** Aborts at the first signal, with its name as the reason. */
  readonly stop: AbortSignal;
  /** Aborts at the second. */
  readonly hurry: AbortSignal;
}

export async function aborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}

/** Runs `command`, which must end its sessions and return once told to stop. Gives the exit code. */
export async function withLifetime(
  { settings, warnings }: Configuration,
  command: (lifetime: Lifetime) => Promise<number>,
): Promise<number> {
  const { logger: log, flush } = openLog(settings.logLevel);
  const [stop, hurry] = [new AbortController(), new AbortController()];
  let crashed = false;
  const onSignal = (name: string): void => (stop.signal.aborted ? hurry : stop).abort(name);
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  const leaveSignals = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, onSignal);
  };
  // A third signal kills the process, and each debugger's guard then cleans up.
  hurry.signal.addEventListener('abort', leaveSignals);
  // One dynmod's forgotten promise is no reason to end everyone's sessions.
  process.on('unhandledRejection', (error) =>
    log.error({ err: error, dynmod: culpritOf(error) }, 'unhandled rejection'),
  );
  process.on('uncaughtException', (error) => {
    const dynmod = culpritOf(error);
    if (dynmod) return log.error({ err: error, dynmod }, 'uncaught exception in a dynmod');
    // After one of the server's own nothing can be trusted, but attached processes are still let go.
    log.fatal({ err: error }, 'uncaught exception');
    crashed = true;
    stop.abort();
    hurry.abort();
  });
  for (const warning of warnings) log.warn(warning);
  try {
    const exitCode = await command({ log, stop: stop.signal, hurry: hurry.signal });
    return crashed ? ExitCode.failed : exitCode;
  } finally {
    // With no session left, a signal may simply end a process that waits for its reader.
    leaveSignals();
    await flush();
  }
}
