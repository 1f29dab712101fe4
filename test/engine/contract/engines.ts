/** The implementations of IDebugger that the contract is held against. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { descendantsOf } from '../../../src/engine/system/processes/proc.js';
import type { ServerApi, TestSession } from '../../support/api.js';
import { isAlive, lineMatching, parentOf, startProcess } from '../../support/processes.js';
import { lineOf, sourceOf } from '../../support/programs.js';

export const WALKERS = ['varwalker', 'varlistwalker'];

export interface Engine {
  readonly label: string;
  readonly dynmod: string;
  readonly options?: object;
  /** Starts the program under this debugger's remote stub, and gives the address. */
  serve(program: string): Promise<string>;
}

export async function gdbserver(program: string): Promise<string> {
  const stub = startProcess('gdbserver', ['--once', '127.0.0.1:0', program]);
  return `127.0.0.1:${(await lineMatching(stub.stderr, /Listening on port (\d+)/))[1]}`;
}

async function lldbServer(program: string): Promise<string> {
  const stub = startProcess('lldb-server-19', ['gdbserver', '--pipe', '2', '127.0.0.1:0', program]);
  const [port] = await once(stub.stderr, 'data');
  return `127.0.0.1:${Number.parseInt(port, 10)}`;
}

export const LLDB: Engine = {
  label: 'dapengine on LLDB',
  dynmod: 'dapengine',
  options: { adapter: 'lldb' },
  serve: lldbServer,
};
export const ENGINES: Engine[] = [{ label: 'gdbengine', dynmod: 'gdbengine', serve: gdbserver }, LLDB];

/** A session with this engine and the walkers, destroyed when the test ends unless it is `lasting`. */
export async function sessionOn(
  server: ServerApi,
  { dynmod, options }: Pick<Engine, 'dynmod' | 'options'>,
  lasting = false,
): Promise<TestSession> {
  const body = { dynmods: WALKERS };
  const session = await (lasting ? server.lastingSession(body) : server.session(body));
  await session.put(`/dynmods/${dynmod}`, { options });
  return session;
}

export function at(tag: string, source = 'steps.cc'): { file: string; line: number } {
  return { file: sourceOf(source), line: lineOf(source, tag) };
}

function commandOf(pid: number): string {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}

/** All that a server has started, directly or not, but the janitor of a session's folder, which lives with it. */
export function processesOf(server = process.pid): number[] {
  return descendantsOf(server).filter(
    (pid) => isAlive(pid) && !/esbuild|varwalk-janitor\0\//.test(commandOf(pid)),
  );
}

/** The debugger or adapter of the one session that this process serves. */
export function debuggerOf(): number {
  const found = processesOf().filter(
    (pid) =>
      parentOf(pid) === process.pid &&
      /^[^\0]*(gdb|lldb-dap[^\0]*|dlv)\0|debugpy\/adapter\0/.test(commandOf(pid)),
  );
  if (found.length !== 1) throw new Error(`The server has ${found.length} debuggers.`);
  return found[0]!;
}
