/** What varwalk announces to an editor. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { DebuggerCapability } from '../models/interfaces/debugger/index.js';
import { EXCEPTION_FILTERS } from './breakpoints/requests.js';
import type { Session } from './session.js';

/** What each takes of the session's engine. GDB has them all. */
const NEEDS = {
  supportsCompletionsRequest: 'completions',
  supportsDataBreakpointBytes: 'watchpoints',
  supportsDataBreakpoints: 'watchpoints',
  supportsDisassembleRequest: 'disassembly',
  supportsGotoTargetsRequest: 'jump',
  supportsInstructionBreakpoints: 'addressBreakpoints',
  supportsLogPoints: 'logpoints',
  supportsModulesRequest: 'libraries',
  supportsReadMemoryRequest: 'memory',
  supportsSteppingGranularity: 'instructionSteps',
  supportsWriteMemoryRequest: 'writeMemory',
} as const satisfies Partial<Record<keyof Dap.Capabilities, DebuggerCapability>>;

export function capabilitiesOn(session: Pick<Session, 'can'>): Dap.Capabilities {
  return Object.fromEntries(Object.entries(NEEDS).map(([name, needed]) => [name, session.can(needed)]));
}

/** The answer to `initialize`, when the session is not known yet. What turns out not to hold is taken back. */
export const CAPABILITIES: Dap.Capabilities = {
  ...capabilitiesOn({ can: () => true }),
  completionTriggerCharacters: ['.', '>', ':'],
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsANSIStyling: true,
  supportsCancelRequest: true,
  supportsClipboardContext: true,
  supportsConditionalBreakpoints: true,
  supportsConfigurationDoneRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsEvaluateForHovers: true,
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  supportsFunctionBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLoadedSourcesRequest: true,
  supportsRestartRequest: true,
  supportsSetExpression: true,
  supportsSetVariable: true,
  supportsStepBack: true,
  supportsTerminateRequest: true,
  supportsValueFormattingOptions: true,
};
