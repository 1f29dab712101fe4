/** Runs the program to the place that `--at` names. */
import { quoted } from '../../models/errors.js';
import type { Frame, Status, Stop } from '../../models/status.js';
import { ExitCode, Failure } from '../failure.js';
import { breakAt, type Debugger } from '../local-sessions.js';
import { parseLocation } from '../target-options.js';
import type { DumpFlags } from './options.js';

function placeOf({ function: name, file, line, address }: Frame): string {
  return `in ${name ?? address}${file ? ` at ${file}:${line}` : ''}`;
}

function fate(
  { state, exitCode, exitSignal, failure }: Status,
  last: Stop | undefined,
  seconds: number,
): string {
  if (state === 'failed') return `the debugger failed. ${failure}`;
  if (state !== 'exited')
    return `it was still running after ${seconds} s. Raise --wait-seconds if it needs longer.`;
  if (!exitSignal) return `it exited with code ${exitCode}.`;
  return `it was killed by ${exitSignal}${last?.signal === exitSignal ? ` ${placeOf(last.frame)}` : ''}.`;
}

/** Signals on the way are the program's own business, so it gets them and goes on. */
export async function runTo(call: Debugger, at: string, flags: DumpFlags): Promise<void> {
  const request = { ...parseLocation(at), condition: flags.if, ignoreCount: flags.hit - 1 };
  const { id } = await breakAt(call, request);

  const deadline = Date.now() + flags.waitSeconds * 1000;
  const waitMs = (): number => Math.max(1, deadline - Date.now());
  let status = await call('exec', { action: 'run', waitMs: waitMs() });
  let last: Stop | undefined;
  while (status.state === 'stopped' && status.stop?.breakpoint !== id && Date.now() < deadline) {
    last = status.stop;
    status = await call('exec', { action: 'continue', waitMs: waitMs() });
  }
  if (status.state === 'stopped' && status.stop?.breakpoint === id) return;

  const wanted = `${quoted(at)}${flags.if ? ` with ${quoted(flags.if)}` : ''}${flags.hit > 1 ? ` ${flags.hit} times` : ''}`;
  throw new Failure(
    `The program never reached ${wanted}: ${fate(status, last, flags.waitSeconds)}`,
    ExitCode.notReached,
  );
}
