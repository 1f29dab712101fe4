import type { DebuggerCapability } from '../../../models/interfaces/debugger/index.js';
import type { AdapterSession } from './adapter-session.js';

/** What IDebugger can do on this adapter: what it announces, what is known of it, and what its agent adds. */
export function capabilitiesOf(link: AdapterSession): DebuggerCapability[] {
  const { targets, filters, usesTerminal } = link.adapter;
  const table: Partial<Record<DebuggerCapability, boolean>> = {
    attach: targets.includes('attach'),
    core: targets.includes('core'),
    remote: targets.includes('remote'),
    addressBreakpoints: link.can('setInstructionBreakpoints'),
    catchpoints: filters !== undefined,
    logpoints: true,
    capturePoints: true,
    instructionSteps: link.can('stepInstruction') || link.capabilities.supportsSteppingGranularity,
    jump: link.can('jump') || link.can('goto'),
    signals: link.can('signals'),
    completions: link.can('complete') || link.can('completions'),
    console: link.can('console'),
    registers: link.can('registers'),
    memory: link.can('readMemory'),
    writeMemory: link.can('writeMemory'),
    disassembly: link.can('disassemble'),
    libraries: link.can('libraries'),
    functions: link.can('functions'),
    input: usesTerminal,
  };
  return (Object.keys(table) as DebuggerCapability[]).filter((name) => table[name]);
}
