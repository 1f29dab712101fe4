/** The DAP requests that varwalk answers: the arguments and the response body of each. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { quoted, VarwalkError } from '../../models/errors.js';

type Pair<Arguments, Response extends Dap.Response> = [Arguments, NonNullable<Response['body']>];
type Fields = Record<string, unknown>;

interface Answered {
  initialize: Pair<Dap.InitializeRequestArguments, Dap.InitializeResponse>;
  setBreakpoints: Pair<Dap.SetBreakpointsArguments, Dap.SetBreakpointsResponse>;
  setFunctionBreakpoints: Pair<Dap.SetFunctionBreakpointsArguments, Dap.SetBreakpointsResponse>;
  setInstructionBreakpoints: Pair<Dap.SetInstructionBreakpointsArguments, Dap.SetBreakpointsResponse>;
  setDataBreakpoints: Pair<Dap.SetDataBreakpointsArguments, Dap.SetBreakpointsResponse>;
  setExceptionBreakpoints: Pair<Dap.SetExceptionBreakpointsArguments, Dap.SetBreakpointsResponse>;
  dataBreakpointInfo: Pair<Dap.DataBreakpointInfoArguments, Dap.DataBreakpointInfoResponse>;
  continue: Pair<Dap.ContinueArguments, Dap.ContinueResponse>;
  gotoTargets: Pair<Dap.GotoTargetsArguments, Dap.GotoTargetsResponse>;
  threads: Pair<Fields, Dap.ThreadsResponse>;
  stackTrace: Pair<Dap.StackTraceArguments, Dap.StackTraceResponse>;
  exceptionInfo: Pair<Dap.ExceptionInfoArguments, Dap.ExceptionInfoResponse>;
  scopes: Pair<Dap.ScopesArguments, Dap.ScopesResponse>;
  variables: Pair<Dap.VariablesArguments, Dap.VariablesResponse>;
  setVariable: Pair<Dap.SetVariableArguments, Dap.SetVariableResponse>;
  setExpression: Pair<Dap.SetExpressionArguments, Dap.SetExpressionResponse>;
  evaluate: Pair<Dap.EvaluateArguments, Dap.EvaluateResponse>;
  completions: Pair<Dap.CompletionsArguments, Dap.CompletionsResponse>;
  source: Pair<Dap.SourceArguments, Dap.SourceResponse>;
  loadedSources: Pair<Fields, Dap.LoadedSourcesResponse>;
  modules: Pair<Dap.ModulesArguments, Dap.ModulesResponse>;
  readMemory: Pair<Dap.ReadMemoryArguments, Dap.ReadMemoryResponse>;
  writeMemory: Pair<Dap.WriteMemoryArguments, Dap.WriteMemoryResponse>;
  disassemble: Pair<Dap.DisassembleArguments, Dap.DisassembleResponse>;
}

/** Those whose response has no body. */
interface Acknowledged {
  launch: Fields;
  attach: Fields;
  configurationDone: Fields;
  restart: { arguments?: Fields };
  terminate: Dap.TerminateArguments;
  disconnect: Dap.DisconnectArguments;
  next: Dap.NextArguments;
  stepIn: Dap.StepInArguments;
  stepOut: Dap.StepOutArguments;
  stepBack: Dap.StepBackArguments;
  reverseContinue: Dap.ReverseContinueArguments;
  goto: Dap.GotoArguments;
  pause: Dap.PauseArguments;
}

export interface Call {
  /** Aborts when the editor cancels the request. */
  readonly signal: AbortSignal;
}

export type Handlers = {
  [K in keyof Answered]: (args: Answered[K][0], call: Call) => Answered[K][1] | Promise<Answered[K][1]>;
} & { [K in keyof Acknowledged]: (args: Acknowledged[K], call: Call) => Promise<void> };

/**
 * These take turns with the session's events, so that an editor hears of a step's end, or of a breakpoint's
 * change, only after the response that leads to it. The others are answered side by side.
 */
export const IN_TURN: ReadonlySet<string> = new Set<keyof Handlers>([
  ...(['launch', 'attach', 'configurationDone', 'restart', 'terminate', 'setBreakpoints'] as const),
  ...(['setFunctionBreakpoints', 'setInstructionBreakpoints', 'setDataBreakpoints'] as const),
  ...(['setExceptionBreakpoints', 'continue', 'next', 'stepIn', 'stepOut', 'stepBack'] as const),
  ...(['reverseContinue', 'goto', 'pause'] as const),
]);

const REQUIRED: {
  readonly [K in keyof Handlers]?: Record<string, 'string' | 'number' | 'object' | 'array'>;
} = {
  setBreakpoints: { source: 'object' },
  setFunctionBreakpoints: { breakpoints: 'array' },
  setInstructionBreakpoints: { breakpoints: 'array' },
  setDataBreakpoints: { breakpoints: 'array' },
  setExceptionBreakpoints: { filters: 'array' },
  dataBreakpointInfo: { name: 'string' },
  gotoTargets: { source: 'object', line: 'number' },
  goto: { targetId: 'number' },
  stackTrace: { threadId: 'number' },
  scopes: { frameId: 'number' },
  variables: { variablesReference: 'number' },
  setVariable: { variablesReference: 'number', name: 'string', value: 'string' },
  setExpression: { expression: 'string', value: 'string' },
  evaluate: { expression: 'string' },
  completions: { text: 'string', column: 'number' },
  readMemory: { memoryReference: 'string', count: 'number' },
  writeMemory: { memoryReference: 'string', data: 'string' },
  disassemble: { memoryReference: 'string', instructionCount: 'number' },
};

export function kindOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

/** Throws unless the request has the arguments that it cannot do without. The server checks their values. */
export function checkArguments(command: string, args: unknown): void {
  if (kindOf(args) !== 'object') {
    throw new VarwalkError('invalid_request', `The arguments of ${quoted(command)} must be an object.`);
  }
  for (const [name, kind] of Object.entries(REQUIRED[command as keyof Handlers] ?? {})) {
    if (kindOf((args as Fields)[name]) === kind) continue;
    throw new VarwalkError('invalid_request', `${quoted(command)} needs the ${kind} ${quoted(name)}.`);
  }
}
