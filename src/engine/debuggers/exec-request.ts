import { VarwalkError } from '../../models/errors.js';
import type { ExecAction, ExecRequest } from '../../models/interfaces/debugger/execution.js';
import { WHEN_STOPPED, WITH_PROCESS, WITH_TARGET } from '../../models/interfaces/debugger/place.js';
import type { SessionState } from '../../models/status.js';
import { checkLocation, hasLocation } from './location.js';

/** The states in which each action may begin. Pausing a stopped program is no error: it may just have stopped. */
export const EXEC_STATES: Readonly<Record<ExecAction, readonly SessionState[]>> = {
  run: ['loaded', 'exited'],
  restart: [...WITH_TARGET, 'failed'],
  pause: WITH_PROCESS,
  kill: WITH_PROCESS,
  continue: WHEN_STOPPED,
  next: WHEN_STOPPED,
  step: WHEN_STOPPED,
  finish: WHEN_STOPPED,
  nextInstruction: WHEN_STOPPED,
  stepInstruction: WHEN_STOPPED,
  runTo: WHEN_STOPPED,
  jump: WHEN_STOPPED,
};

/** Throws if the request has fields that its action does not take, or lacks one that it needs. */
export function checkExecRequest(request: ExecRequest): void {
  const { action } = request;
  if (action === 'runTo' || action === 'jump') checkLocation(request);
  else if (hasLocation(request)) {
    throw new VarwalkError('invalid_request', `"${action}" takes no location; "runTo" and "jump" do.`);
  }
  if (request.reverse && (action === 'jump' || EXEC_STATES[action] !== WHEN_STOPPED)) {
    throw new VarwalkError('invalid_request', `"${action}" cannot be reversed. Leave out "reverse".`);
  }
}
