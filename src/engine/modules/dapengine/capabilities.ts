import type { DebuggerCapability } from '../../../models/interfaces/debugger/index.js';
import type { AdapterSession } from './adapter-session.js';

/** What IDebugger can do on this adapter: what it announces, what is known of it, and what its agent adds. */
export function capabilitiesOf(dap: AdapterSession): DebuggerCapability[] {
  const { targets, filters, usesTerminal } = dap.adapter;
  const table: Partial<Record<DebuggerCapability, boolean>> = {
    attach: targets.includes('attach'),
    core: targets.includes('core'),
    remote: targets.includes('remote'),
    addressBreakpoints: dap.can('setInstructionBreakpoints'),
    catchpoints: filters !== undefined,
    logpoints: true,
    capturePoints: true,
    readOnlyConditions: dap.can('holds'),
    instructionSteps: dap.can('stepInstruction') || dap.capabilities.supportsSteppingGranularity,
    jump: dap.can('jump') || dap.can('goto'),
    signals: dap.can('signals'),
    completions: dap.can('complete') || dap.can('completions'),
    console: dap.can('console'),
    registers: dap.can('registers'),
    memory: dap.can('readMemory'),
    writeMemory: dap.can('writeMemory'),
    disassembly: dap.can('disassemble'),
    libraries: dap.can('libraries'),
    functions: dap.can('functions'),
    input: usesTerminal,
  };
  return (Object.keys(table) as DebuggerCapability[]).filter((name) => table[name]);
}
