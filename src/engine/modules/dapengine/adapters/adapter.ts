/** What dapengine must know of an adapter that DAP leaves open. */
import { fileURLToPath } from 'node:url';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Target } from '../../../../models/interfaces/debugger/target.js';
import type { EngineSettings } from '../../../settings.js';
import type { Operations } from '../protocol/operations.js';
import type { Requests } from '../protocol/requests.js';

/** An entry of the `adapters` setting. */
export type AdapterSetting = EngineSettings['adapters'][string];

/** The way to the Python code that runs inside a debugger. */
export interface Agent {
  /** Its operations, and the DAP requests that it answers in the adapter's place. */
  readonly operations: readonly (keyof Operations | keyof Requests)[];
  /** Whether it can be called only in a frame of the stopped program. */
  readonly needsFrame?: boolean;
  /** Loads it, once the adapter has a target. */
  readonly load: Dap.EvaluateArguments;
  /** `hex` is a call's JSON in hexadecimal, so that no user's text is ever part of a command. */
  call(hex: string, frameId: number | undefined): Dap.EvaluateArguments;
}

export interface Adapter {
  readonly name: string;
  readonly label: string;
  readonly transport: 'stdio' | 'tcp';
  /** The program and its arguments. Rejects with `tool_missing` and the remedy. */
  command(): Promise<string[]>;
  readonly targets: readonly Target['kind'][];
  /** Throws unless it can debug this file. */
  checkProgram(path: string, toRun: boolean): Promise<void>;
  /** Added to `initialize`. */
  readonly initialize?: object;
  /**
   * The arguments of `launch` for a launch target, and of `attach` for any other. Paths are full.
   * A program in the terminal gets its environment there, unless `terminalEnv` says otherwise.
   */
  startArguments(target: Target): object;
  /** Whether it has the program started in the session's terminal. */
  readonly usesTerminal: boolean;
  /** Changes the command that it asks to have run there. */
  inTerminal?(command: string[]): string[];
  /** Changes the environment that the command is given there, where the command is a launcher. */
  terminalEnv?(env: Readonly<Record<string, string>>): Record<string, string>;
  /** Whether its thread ids are the kernel's. */
  readonly kernelThreadIds?: boolean;
  /** An exception that is no reason to stop, such as the one by which a program exits. */
  readonly ordinaryException?: string;
  /** Whether the program is a source file itself. */
  readonly runsSource?: boolean;
  /** Whether it obeys a target's `sourceMap`. */
  readonly mapsSources?: boolean;
  /** Whether it finds a source file by the end of its path. */
  readonly findsFiles?: boolean;
  /** Its exception filter for each kind of catchpoint. */
  readonly filters?: { readonly throw?: string; readonly catch?: string };
  /** Where `stopAtEntry` stops, if its own `stopOnEntry` is too early. */
  readonly entryFunction?: string;
  /** Whether `continue` takes up a step that a breakpoint has interrupted. */
  readonly resumesSteps?: boolean;
  readonly agent?: Agent;
}

/** A Python expression that imports the agent's package as `_varwalk`, leaving `sys.path` as it is. */
export function agentLoader(): string {
  const file = fileURLToPath(new URL('../python/varwalk_agent/__init__.py', import.meta.url));
  const code = [
    'import importlib.util, sys',
    `path = bytes.fromhex('${Buffer.from(file).toString('hex')}').decode()`,
    "spec = importlib.util.spec_from_file_location('_varwalk', path)",
    "sys.modules['_varwalk'] = importlib.util.module_from_spec(spec)",
    "spec.loader.exec_module(sys.modules['_varwalk'])",
  ];
  return `exec(${JSON.stringify(code.join('; '))}, {})`;
}
