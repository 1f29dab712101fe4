import { readlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import { checkNativeProgram } from '../../../debuggers/program-file.js';
import type { EngineSettings } from '../../../settings.js';
import { hasOwnFileSystem } from '../../../system/processes/proc.js';
import { type Adapter, type AdapterSetting, type Agent, agentLoader } from './adapter.js';
import { findVersioned, locateCommand } from './tools.js';

/** The first in which the adapter is called lldb-dap. */
const OLDEST_VERSION = 18;
/** The first letter of a variable that the dynamic loader obeys. */
const FOR_THE_LOADER = /^(L(?=D_)|G(?=LIBC_TUNABLES$))/;

function agent(): Agent {
  return {
    operations: [
      ...(['causes', 'locations', 'jump', 'console', 'complete', 'prepareTarget', 'signals'] as const),
      ...(['stepInstruction', 'pause', 'leaveBreakpoints', 'sourcePath', 'stillHolds'] as const),
      ...(['evaluateText', 'holds', 'roots', 'children', 'assign', 'release'] as const),
      ...(['libraries', 'functions', 'registers', 'writeRegister', 'extent'] as const),
      // lldb-dap 19 lacks these, answers them out of order, or unwinds a whole stack for one frame.
      ...(['setFunctionBreakpoints', 'setInstructionBreakpoints', 'stackTrace', 'loadedSources'] as const),
      ...(['readMemory', 'writeMemory', 'disassemble'] as const),
    ],
    // A backtick makes the text a command in any mode of the repl.
    load: {
      expression: `\`script ${agentLoader()}; import _varwalk.in_lldb; _varwalk.in_lldb.start(lldb.debugger)`,
      context: 'repl',
    },
    call: (hex) => ({ expression: `\`varwalk-agent ${hex}`, context: 'repl' }),
  };
}

/**
 * LLDB takes a process's files by their names. After a rebuild, or in another container, those name other files,
 * and breakpoints would be planted in the middle of instructions.
 */
function runningProgram(pid: number): object {
  const link = `/proc/${pid}/exe`;
  const path = readlinkSync(link);
  const foreign = hasOwnFileSystem(pid);
  const deleted = path.endsWith(' (deleted)');
  if (!foreign && !deleted) return {};
  return {
    program: deleted ? link : `/proc/${pid}/root${path}`,
    preRunCommands: [
      ...(foreign ? [`target modules search-paths add / /proc/${pid}/root/`] : []),
      `script ${agentLoader()}; from _varwalk import lldb_modules; lldb_modules.keep_program(lldb.debugger, ${pid})`,
    ],
  };
}

function reach(target: Target): object {
  switch (target.kind) {
    case 'launch':
      return {
        program: target.program,
        // lldb-dap's launcher would take `--help` for its own. The agent puts the dashes back.
        args: target.args?.map((word) => word.replace(/^-/, '_')),
        cwd: target.cwd,
        runInTerminal: true,
      };
    case 'attach':
      return { pid: target.pid, stopOnEntry: true, ...runningProgram(target.pid) };
    case 'core':
      return { program: target.program, coreFile: target.core, stopOnEntry: true };
    case 'remote':
      // The schema allows an address no character that a command would interpret.
      return {
        program: target.program,
        attachCommands: [
          `!process connect -p gdb-remote connect://${target.address.replace(/^:/, 'localhost:')}`,
          `script ${agentLoader()}; from _varwalk import lldb_remote; lldb_remote.await_first_state(lldb.debugger)`,
        ],
        stopOnEntry: true,
      };
  }
}

export function lldb(settings: EngineSettings, given?: AdapterSetting): Adapter {
  const initCommands = [
    `settings set target.load-script-from-symbol-file ${settings.allowAutoLoad}`,
    'settings set target.load-cwd-lldbinit false',
    'settings set auto-confirm true',
    // The launcher has LLVM's own large libraries, whose symbols are never needed.
    'settings set target.preload-symbols false',
  ];
  return {
    name: 'lldb',
    label: 'LLDB',
    transport: given?.transport === 'tcp' ? 'tcp' : 'stdio',
    async command() {
      if (given) return locateCommand('lldb', given.command);
      const path = await findVersioned('lldb-dap', OLDEST_VERSION);
      if (path) return [path];
      throw new VarwalkError(
        'tool_missing',
        'lldb-dap was not found on PATH. Install LLDB (on Debian: apt-get install lldb-19), or give "lldb" a command in the adapters setting.',
      );
    },
    targets: ['launch', 'attach', 'core', 'remote'],
    checkProgram: checkNativeProgram,
    initialize: { sourceInitFile: settings.allowGdbinit },
    startArguments(target) {
      const more = given?.[target.kind === 'launch' ? 'launch' : 'attach'];
      return {
        ...reach(target),
        sourceMap: target.sourceMap?.map(({ from, to }) => [from, resolve(to)]),
        ...more,
        initCommands: initCommands.concat((more?.initCommands as string[] | undefined) ?? []),
      };
    },
    usesTerminal: true,
    // The launcher would load them too. The agent puts the first letters back.
    terminalEnv: (env) =>
      Object.fromEntries(
        Object.entries(env).map(([name, value]) => [name.replace(FOR_THE_LOADER, '\x01'), value]),
      ),
    kernelThreadIds: true,
    mapsSources: true,
    findsFiles: true,
    filters: { throw: 'cpp_throw', catch: 'cpp_catch' },
    entryFunction: 'main',
    resumesSteps: true,
    agent: agent(),
  };
}
