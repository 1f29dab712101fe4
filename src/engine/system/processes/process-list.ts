import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ProcessInfo } from '../../../models/api/host.js';
import { allProcesses, processStatus, readProc } from './proc.js';

const CAP_SYS_PTRACE = 1n << 19n;
const MAX_COMMAND = 1000;

/** Why the kernel would refuse this server's debugger, with the remedy; undefined if nothing speaks against it. */
export function attachObstacle(pid: number): string | undefined {
  const status = processStatus(pid);
  if (!status) return `There is no process ${pid}. GET /v1/processes lists those that there are.`;
  if (Number(status.Tgid) === process.pid)
    return 'It is the varwalk server itself, which would stop with it.';
  if (Number(status.PPid) === process.pid) return "It is one of the varwalk server's own debuggers.";
  if (status.State?.startsWith('Z')) {
    return Number(status.Threads) > 1
      ? 'Its main thread has exited, and Linux lets no debugger attach after that. Launch it under varwalk.'
      : 'It has exited, and waits only for its parent.';
  }
  if (Number(status.TracerPid) > 0)
    return `Process ${status.TracerPid} is already debugging it. Detach that first.`;

  const scope = Number(readProc('sys', 'kernel/yama/ptrace_scope') ?? 0);
  if (scope === 3) return 'Attaching is not permitted on this machine: kernel.yama.ptrace_scope is 3.';
  if (BigInt(`0x${processStatus(process.pid)?.CapEff ?? 0}`) & CAP_SYS_PTRACE) return undefined;
  if (Number.parseInt(status.Uid ?? '', 10) !== process.getuid?.()) {
    return 'Attaching is not permitted: it belongs to another user. Run varwalk as that user, or with CAP_SYS_PTRACE.';
  }
  return scope > 0
    ? `Attaching is not permitted: kernel.yama.ptrace_scope is ${scope}. Set it to 0, or give varwalk CAP_SYS_PTRACE.`
    : undefined;
}

/** Newest first, without kernel threads. */
export async function listProcesses(): Promise<ProcessInfo[]> {
  const found: ProcessInfo[] = [];
  for (const [count, pid] of allProcesses()
    .sort((a, b) => b - a)
    .entries()) {
    if (count % 50 === 0) await nextTurn();
    const command = readProc(pid, 'cmdline')?.slice(0, MAX_COMMAND).replaceAll('\0', ' ').trim();
    const status = command ? processStatus(pid) : undefined;
    if (!command || !status) continue;
    const reason = attachObstacle(pid);
    const uid = Number.parseInt(status.Uid ?? '0', 10);
    found.push({ pid, name: status.Name ?? '', command, uid, attachable: !reason, reason });
  }
  return found;
}
