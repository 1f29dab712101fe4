/** The implementations of IDebugger that the contract is held against. */
import { readFileSync } from 'node:fs';
import { descendantsOf } from '../../../src/engine/processes/proc.js';
import type { ServerApi, TestSession } from '../../support/api.js';
import { isAlive, parentOf } from '../../support/processes.js';
import { lineOf, sourceOf } from '../../support/programs.js';

export const WALKERS = ['varwalker', 'varlistwalker'];

export interface Engine {
  readonly label: string;
  readonly dynmod: string;
  readonly options?: object;
}

export const LLDB: Engine = { label: 'dapengine on LLDB', dynmod: 'dapengine', options: { adapter: 'lldb' } };
export const ENGINES: Engine[] = [{ label: 'gdbengine', dynmod: 'gdbengine' }, LLDB];

/** A session with this engine and the walkers, destroyed when the test ends unless it is `lasting`. */
export async function sessionOn(
  server: ServerApi,
  { dynmod, options }: Omit<Engine, 'label'>,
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

/** All that a server has started, directly or not. */
export function processesOf(server = process.pid): number[] {
  return descendantsOf(server).filter((pid) => isAlive(pid) && !commandOf(pid).includes('esbuild'));
}

/** The debugger or adapter of a server's one session: the process that its guard names. */
export function debuggerOf(server = process.pid): number {
  const guard = processesOf(server).find((pid) => commandOf(pid).includes('\0varwalk-guard\0'));
  const pid = Number(commandOf(guard ?? 0).split('\0').at(-2));
  if (parentOf(pid) !== server) throw new Error('The server has no debugger.');
  return pid;
}
