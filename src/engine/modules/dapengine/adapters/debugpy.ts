import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import which from 'which';
import { VarwalkError } from '../../../../models/errors.js';
import type { EngineSettings } from '../../../settings.js';
import { type Adapter, type AdapterSetting, agentLoader } from './adapter.js';
import { checkReadable, checkScript } from './programs.js';
import { locateCommand, outputOf } from './tools.js';

const RUN_LAUNCHER = fileURLToPath(new URL('../python/run_launcher.py', import.meta.url));

/** `-c` and `-m` put the server's folder on the module path, so this drops it and the adapter is run by path. */
const FIND_DEBUGPY =
  'import sys; sys.path = [p for p in sys.path if p]; import importlib.util as u; ' +
  "print(u.find_spec('debugpy').submodule_search_locations[0])";

/** The first python3 on PATH that has debugpy, or else the system's. */
async function findCommand(): Promise<string[]> {
  const onPath = (await which('python3', { all: true, nothrow: true })) ?? [];
  for (const python of new Set([...onPath, '/usr/bin/python3'])) {
    const folder = await outputOf(python, ['-c', FIND_DEBUGPY]);
    if (folder) return [python, join(folder, 'adapter')];
  }
  throw new VarwalkError(
    'tool_missing',
    'No python3 on PATH has debugpy. Install it (on Debian: apt-get install python3-debugpy), or give "debugpy" a command in the adapters setting.',
  );
}

export function debugpy(_settings: EngineSettings, given?: AdapterSetting): Adapter {
  let command: string[] | undefined;
  return {
    name: 'debugpy',
    label: 'Python (debugpy)',
    transport: given?.transport === 'tcp' ? 'tcp' : 'stdio',
    async command() {
      command ??= await (given ? locateCommand('debugpy', given.command) : findCommand());
      return command;
    },
    targets: ['launch'],
    async checkProgram(path) {
      await checkReadable(path);
      await checkScript(path);
    },
    startArguments: (target) => ({
      ...(target.kind === 'launch' && {
        program: target.program,
        args: target.args,
        cwd: target.cwd,
        env: target.env,
        stopOnEntry: target.stopAtEntry ?? false,
      }),
      console: 'integratedTerminal',
      subProcess: false,
      ...given?.launch,
    }),
    usesTerminal: true,
    inTerminal: ([python = '', ...launcher]) => [python, RUN_LAUNCHER, ...launcher],
    // The launcher gives the program `env`.
    terminalEnv: () => ({}),
    ordinaryException: 'SystemExit',
    runsSource: true,
    filters: { throw: 'raised' },
    agent: {
      operations: [
        ...(['evaluateText', 'holds', 'console', 'loadedSources'] as const),
        ...(['roots', 'children', 'assign', 'release'] as const),
      ],
      needsFrame: true,
      load: { expression: `${agentLoader()} or __import__('_varwalk.in_python') and None`, context: 'watch' },
      // Only in this context is a long result not cut.
      call: (hex, frameId) => ({
        expression: `__import__('_varwalk').in_python.answer('${hex}')`,
        context: 'clipboard',
        frameId,
      }),
    },
  };
}
