/** What Linux tells about processes in /proc. Anything may vanish at any time, so nothing here throws. */
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { constants } from 'node:os';

export function readProc(pid: number | 'sys', file: string): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return undefined;
  }
}

/** The fields of /proc/PID/status, or undefined if there is no such process. */
export function processStatus(pid: number): Record<string, string> | undefined {
  const lines = readProc(pid, 'status')?.split('\n');
  return lines && Object.fromEntries(lines.map((line) => line.split(/:\s*(.*)/s, 2)));
}

function numberedEntries(folder: string): number[] {
  try {
    return readdirSync(folder).map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

export function allProcesses(): number[] {
  return numberedEntries('/proc');
}

function childrenOf(pid: number): number[] {
  const lists = numberedEntries(`/proc/${pid}/task`).map((task) => readProc(pid, `task/${task}/children`));
  if (lists.length > 0 && lists.every((list) => list === undefined)) {
    // This kernel was built without the `children` file.
    return allProcesses().filter((other) => Number(processStatus(other)?.PPid) === pid);
  }
  return lists.flatMap((list) => list?.match(/\d+/g) ?? []).map(Number);
}

export function descendantsOf(pid: number): number[] {
  const found = childrenOf(pid);
  for (const child of found) found.push(...childrenOf(child));
  return found;
}

/** Sends a signal to a process, or to the group `-pid`. False if it could not be sent. */
export function sendSignal(pid: number, signal: NodeJS.Signals | number): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** Whether it is in another mount namespace, as a process in another container is. */
export function hasOwnFileSystem(pid: number): boolean {
  try {
    return readlinkSync(`/proc/${pid}/ns/mnt`) !== readlinkSync('/proc/self/ns/mnt');
  } catch {
    return false;
  }
}

/** Whether a signal that was sent to the process has yet to be taken by one of its threads. */
export function isPending(pid: number, signal: NodeJS.Signals): boolean {
  const mask = BigInt(`0x${processStatus(pid)?.ShdPnd ?? 0}`);
  return (mask >> BigInt(constants.signals[signal] - 1)) % 2n === 1n;
}

/** A letter for each of its threads, as `ps` shows them. */
function threadStates(pid: number): string[] {
  return numberedEntries(`/proc/${pid}/task`).flatMap(
    (thread) => /\) (\w) [^)]*$/.exec(readProc(pid, `task/${thread}/stat`) ?? '')?.[1] ?? [],
  );
}

/** Whether a debugger holds any of its threads. */
export function hasStoppedThread(pid: number): boolean {
  return threadStates(pid).includes('t');
}

/** Whether none of its threads is alive. A main thread that has called pthread_exit is a zombie too. */
export function hasEnded(pid: number): boolean {
  return threadStates(pid).every((state) => state === 'Z' || state === 'X');
}

export function isTraced(pid: number): boolean {
  return Number(processStatus(pid)?.TracerPid) > 0;
}
