/** Why the program has stopped, in DAP's words. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { VarwalkError } from '../models/errors.js';
import type { Stop } from '../models/status.js';

const REASONS: Readonly<Record<Stop['reason'], string>> = {
  breakpoint: 'breakpoint',
  watchpoint: 'data breakpoint',
  'watchpoint-scope': 'data breakpoint',
  catchpoint: 'exception',
  step: 'step',
  finish: 'step',
  location: 'goto',
  entry: 'entry',
  pause: 'pause',
  signal: 'exception',
  exception: 'exception',
  attach: 'entry',
  core: 'entry',
  'history-end': 'step',
  other: 'pause',
};

function descriptionOf(stop: Stop): string | undefined {
  const { reason, exception, signal, faultAddress, description, oldValue, newValue } = stop;
  if (exception) return [exception.type, exception.message].filter(Boolean).join(': ');
  if (signal) return [signal, description, faultAddress && `at ${faultAddress}`].filter(Boolean).join(', ');
  if (oldValue !== undefined) return `The watched value has changed from ${oldValue} to ${newValue}.`;
  return reason === 'history-end' ? 'The recorded history ends here.' : description;
}

/** `kind` is a more exact reason than the stop's own, such as the kind of breakpoint that was hit. */
export function stoppedEvent(stop: Stop, kind: string | undefined): Dap.StoppedEvent['body'] {
  const { threadId, breakpoint, exception, signal } = stop;
  const isFault = exception !== undefined || (stop.reason === 'core' && signal !== undefined);
  return {
    reason: isFault ? 'exception' : (kind ?? REASONS[stop.reason]),
    threadId,
    allThreadsStopped: true,
    description: descriptionOf(stop),
    text: exception?.type ?? signal,
    hitBreakpointIds: breakpoint === undefined ? undefined : [breakpoint],
  };
}

export function exceptionInfo(stop: Stop | undefined): Dap.ExceptionInfoResponse['body'] {
  if (!stop || stoppedEvent(stop, undefined).reason !== 'exception') {
    throw new VarwalkError('wrong_state', 'The program is not stopped at an exception or a signal.');
  }
  const { exception, signal, reason } = stop;
  return {
    exceptionId: exception?.type ?? signal ?? reason,
    description: exception?.message ?? descriptionOf(stop),
    breakMode: reason === 'catchpoint' ? 'always' : 'unhandled',
    details: exception && { typeName: exception.type, message: exception.message },
  };
}
