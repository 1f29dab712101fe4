/** Targets and states in words. */
import type { Status, Stop, TargetInfo } from '../../client/index.js';
import { baseName } from './paths.js';

const REASONS: Readonly<Record<Stop['reason'], string>> = {
  breakpoint: 'Stopped at a breakpoint',
  watchpoint: 'Stopped at a watchpoint',
  'watchpoint-scope': 'A watched value went out of scope',
  catchpoint: 'Stopped at a catchpoint',
  step: 'Stopped after a step',
  finish: 'Returned',
  location: 'Stopped',
  entry: 'Stopped at the start',
  pause: 'Paused',
  signal: 'Stopped by a signal',
  exception: 'Stopped by an exception',
  attach: 'Attached',
  core: 'Core file',
  'history-end': 'At the end of the recording',
  other: 'Stopped',
};

export function targetName(target: TargetInfo | undefined): string {
  if (target?.program) return baseName(target.program);
  return target?.address ?? (target?.pid ? `Process ${target.pid}` : 'No program');
}

export function hasProcess({ state }: Status): boolean {
  return state === 'running' || state === 'stopped';
}

/** Whether the program has stopped on a signal or an exception, rather than at the user's wish. */
export function isTrouble(stop: Stop | undefined): boolean {
  if (stop?.exception || stop?.conditionError) return true;
  if (stop?.reason === 'core')
    return stop.signal !== undefined && !['SIGTRAP', 'SIGSTOP'].includes(stop.signal);
  return stop?.reason === 'signal' || stop?.reason === 'exception';
}

export function statusText({ state, stop, exitCode, exitSignal }: Status): string {
  if (state === 'exited')
    return exitSignal ? `Ended by ${exitSignal}` : `Exited with code ${exitCode ?? '?'}`;
  if (!stop)
    return { idle: 'Idle', loaded: 'Not started', running: 'Running', stopped: 'Stopped', failed: 'Failed' }[
      state
    ];
  if (stop.conditionError) return `Stopped, since the condition failed: ${stop.conditionError}`;
  if (stop.exception) return exceptionText(stop, stop.exception);
  if (stop.returnValue !== undefined) return `Returned ${stop.returnValue}`;
  if (stop.oldValue !== undefined) return `Changed from ${stop.oldValue} to ${stop.newValue}`;
  const reason = stop.reason === 'signal' && stop.signal ? `Stopped by ${stop.signal}` : REASONS[stop.reason];
  const detail = stop.description ?? (stop.reason === 'core' ? stop.signal : undefined);
  const place =
    stop.faultAddress && !detail?.includes(stop.faultAddress) ? ` at address ${stop.faultAddress}` : '';
  return `${reason}${detail ? `: ${detail}` : ''}${place}`;
}

function exceptionText(stop: Stop, { type, message }: NonNullable<Stop['exception']>): string {
  const what = message?.startsWith(type) ? message : [type, message].filter(Boolean).join(': ');
  if (stop.reason === 'catchpoint') return `Stopped at an exception, ${what}`;
  return stop.signal ? `Stopped by ${stop.signal}, ${what}` : `Stopped by ${what}`;
}
