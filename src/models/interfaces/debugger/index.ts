import { defineInterface } from '../../interface.js';
import { breakpointMethods } from './breakpoints.js';
import { executionMethods } from './execution.js';
import { inspectionMethods } from './inspection.js';
import { machineMethods } from './machine.js';
import { debuggerSignals } from './signals.js';
import { stackMethods } from './stacks.js';
import { symbolMethods } from './symbols.js';
import { targetMethods } from './target.js';
import { terminalMethods } from './terminal.js';
import { viewMethods } from './views.js';

export const IDebugger = defineInterface({
  name: 'IDebugger',
  summary: 'Controls one program.',
  methods: {
    ...targetMethods,
    ...breakpointMethods,
    ...executionMethods,
    ...inspectionMethods,
    ...stackMethods,
    ...machineMethods,
    ...symbolMethods,
    ...terminalMethods,
    ...viewMethods,
  },
  signals: debuggerSignals,
  capabilities: {
    attach: 'attach to a process, or detach',
    core: 'open core files',
    remote: 'connect to a gdbserver',
    remoteStart: 'start or attach to a program through gdbserver --multi',
    writeCore: 'write core files',
    streamFiles: "connect a program's standard streams to files",
    stopOnFaults: "stop at panics and sanitizers' reports",
    sysroot: 'look for libraries in other folders',
    sourceMap: "add to a target's source map",
    views: 'read Natvis files',
    addressBreakpoints: 'set breakpoints on addresses',
    watchpoints: 'set watchpoints',
    catchpoints: 'catch exceptions',
    exceptionTypes: 'catch exceptions of one type',
    readOnlyConditions: 'keep a condition from assigning',
    systemCatchpoints: 'catch forks, execs, system calls and signals',
    logpoints: 'set logpoints and count-only points',
    capturePoints: 'set capture points',
    instructionSteps: 'step by instructions',
    ownCode: "keep steps to the program's own code",
    jump: 'jump',
    reverse: 'record execution and reverse it',
    signals: 'handle and send signals',
    followFork: 'choose a side of a fork',
    completions: 'complete text',
    console: 'run console commands',
    stacks: 'group threads by stack and find deadlocks',
    registers: 'read and write registers',
    memory: 'read memory',
    writeMemory: 'write memory',
    disassembly: 'disassemble',
    libraries: 'list shared libraries',
    functions: 'search for functions',
    input: "type into the program's terminal",
  },
});

export type DebuggerCapability = keyof typeof IDebugger.capabilities;
