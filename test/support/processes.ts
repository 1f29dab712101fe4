import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

/** R, S, T (stopped by a signal), t (by a debugger); undefined if it has ended, reaped or not. */
export function stateOf(pid: number): string | undefined {
  try {
    const state = /^State:\s+(\w)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
    return state === 'Z' || state === 'X' ? undefined : state;
  } catch {
    return undefined;
  }
}

export function isAlive(pid: number): boolean {
  return stateOf(pid) !== undefined;
}

export function parentOf(pid: number): number {
  return Number(/^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
}

/** Starts a process that is killed when the test ends. */
export function startProcess(
  command: string,
  args: string[] = [],
): ChildProcessWithoutNullStreams & { pid: number } {
  const child = spawn(command, args);
  onTestFinished(() => void child.kill('SIGKILL'));
  return child as ChildProcessWithoutNullStreams & { pid: number };
}

/** The first line of a stream that matches. The stream flows on afterwards. */
export async function lineMatching(stream: NodeJS.ReadableStream, pattern: RegExp): Promise<RegExpExecArray> {
  const seen: string[] = [];
  try {
    for await (const line of createInterface(stream)) {
      const match = pattern.exec(line);
      if (match) return match;
      seen.push(line);
    }
  } finally {
    stream.resume();
  }
  throw new Error(`The stream ended with no line like ${pattern}:\n${seen.join('\n')}`);
}

/**
 * Starts a program to attach to, once it has printed `ready`. A shell stands between it and the tests,
 * since a server refuses to attach to its own children, and a test's server is often this very process.
 */
export async function startBystander(program: string, args: string[] = []): Promise<number> {
  const shell = startProcess('/bin/sh', ['-c', '"$0" "$@" & wait', program, ...args]);
  const pid = Number((await lineMatching(shell.stdout, /^ready (\d+)/))[1]);
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, 'SIGKILL')));
  return pid;
}
