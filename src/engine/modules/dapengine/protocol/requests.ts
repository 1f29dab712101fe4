/** The DAP requests that dapengine makes: the arguments and the response body of each. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Frame } from '../../../../models/status.js';

type Pair<Arguments, Response extends Dap.Response = Dap.Response & { body: unknown }> = [
  Arguments,
  NonNullable<Response['body']>,
];

/** An agent that stands in for `stackTrace` adds what DAP has no field for. */
export type StackFrame = Dap.StackFrame & Pick<Frame, 'args' | 'library'>;

export interface Requests {
  initialize: Pair<Dap.InitializeRequestArguments, Dap.InitializeResponse>;
  launch: Pair<object>;
  attach: Pair<object>;
  configurationDone: Pair<object>;
  disconnect: Pair<Dap.DisconnectArguments>;
  setBreakpoints: Pair<Dap.SetBreakpointsArguments, Dap.SetBreakpointsResponse>;
  setFunctionBreakpoints: Pair<Dap.SetFunctionBreakpointsArguments, Dap.SetFunctionBreakpointsResponse>;
  setInstructionBreakpoints: Pair<
    Dap.SetInstructionBreakpointsArguments,
    Dap.SetInstructionBreakpointsResponse
  >;
  setExceptionBreakpoints: Pair<Dap.SetExceptionBreakpointsArguments>;
  continue: Pair<Dap.ContinueArguments>;
  next: Pair<Dap.NextArguments>;
  stepIn: Pair<Dap.StepInArguments>;
  stepOut: Pair<Dap.StepOutArguments>;
  pause: Pair<Dap.PauseArguments>;
  gotoTargets: Pair<Dap.GotoTargetsArguments, Dap.GotoTargetsResponse>;
  goto: Pair<Dap.GotoArguments>;
  threads: Pair<object, Dap.ThreadsResponse>;
  stackTrace: [Dap.StackTraceArguments, { stackFrames: StackFrame[]; totalFrames?: number }];
  scopes: Pair<Dap.ScopesArguments, Dap.ScopesResponse>;
  variables: Pair<Dap.VariablesArguments, Dap.VariablesResponse>;
  setVariable: Pair<Dap.SetVariableArguments>;
  evaluate: Pair<Dap.EvaluateArguments, Dap.EvaluateResponse>;
  completions: Pair<Dap.CompletionsArguments, Dap.CompletionsResponse>;
  loadedSources: Pair<object, Dap.LoadedSourcesResponse>;
  readMemory: Pair<Dap.ReadMemoryArguments, Dap.ReadMemoryResponse>;
  writeMemory: Pair<Dap.WriteMemoryArguments>;
  disassemble: Pair<Dap.DisassembleArguments, Dap.DisassembleResponse>;
}

/** The capability by which an adapter announces a request that not every adapter has. */
export const ANNOUNCED_BY = {
  configurationDone: 'supportsConfigurationDoneRequest',
  setFunctionBreakpoints: 'supportsFunctionBreakpoints',
  setInstructionBreakpoints: 'supportsInstructionBreakpoints',
  goto: 'supportsGotoTargetsRequest',
  setVariable: 'supportsSetVariable',
  completions: 'supportsCompletionsRequest',
  loadedSources: 'supportsLoadedSourcesRequest',
  readMemory: 'supportsReadMemoryRequest',
  writeMemory: 'supportsWriteMemoryRequest',
  disassemble: 'supportsDisassembleRequest',
} as const satisfies Partial<Record<keyof Requests, keyof Dap.Capabilities>>;
