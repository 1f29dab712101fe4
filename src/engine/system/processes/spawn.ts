/** Starts debuggers. It imports nothing of varwalk's, so that one can be started before the rest is loaded. */
import { type ChildProcess, spawn } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';

/** The server's environment without its own settings, so that the token reaches no child. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('VARWALK_')));
}

export interface SpawnOptions {
  readonly env?: NodeJS.ProcessEnv;
  /** Gives the child a second two-way pipe, as its descriptor 3. */
  readonly sidePipe?: boolean;
}

export interface CommandLine extends SpawnOptions {
  readonly command: string;
  readonly args: readonly string[];
}

let ahead: { line: CommandLine; child: ChildProcess } | undefined;

function start({ command, args, env, sidePipe }: CommandLine): ChildProcess {
  return spawn(command, args, {
    env: { ...childEnvironment(), ...env },
    stdio: sidePipe ? ['pipe', 'pipe', 'pipe', 'pipe'] : 'pipe',
    // Its own session: Ctrl-C at the server's terminal must not reach it.
    detached: true,
  });
}

/**
 * Starts one on a guess. The next `spawnDebugger` takes it if it asks for just that, and otherwise ends it.
 * `preparations` are further arguments, which may only do early what would be done later.
 */
export function spawnAhead(line: CommandLine, preparations: readonly string[]): void {
  ahead = { line, child: start({ ...line, args: [...line.args, ...preparations] }).on('error', () => {}) };
}

export function spawnDebugger(line: CommandLine): ChildProcess {
  const guess = ahead;
  ahead = undefined;
  if (guess?.child.pid === undefined) return start(line);
  const { child } = guess;
  if (isDeepStrictEqual(guess.line, line) && (child.exitCode ?? child.signalCode) === null) return child;
  child.kill('SIGKILL');
  return start(line);
}
