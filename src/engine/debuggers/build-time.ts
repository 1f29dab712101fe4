/** When the code that is being debugged was built, which the file of its name may no longer tell. */
import { readlink, realpath, stat } from 'node:fs/promises';
import { uptime } from 'node:os';
import { type Mapping, mappedFiles } from '../system/processes/mappings.js';
import { readProc } from '../system/processes/proc.js';

const MS_PER_TICK = 10;

export interface Build {
  /** The program or libraries that hold the code, if the debugger knows them. */
  readonly binaries?: readonly string[] | undefined;
  /** The target's program, which stands in for them while there is no process. */
  readonly program?: string | undefined;
  /** The process, if it is alive on this machine. */
  readonly pid?: number | undefined;
}

function modified(path: string): Promise<number | undefined> {
  return stat(path).then(
    ({ mtimeMs }) => mtimeMs,
    () => undefined,
  );
}

function startTime(pid: number): number | undefined {
  const ticks = Number(readProc(pid, 'stat')?.split(') ').at(-1)?.split(' ')[19]);
  return Date.now() - uptime() * 1000 + ticks * MS_PER_TICK || undefined;
}

/** Where the replaced file cannot be reached, the process's start stands in: most libraries are loaded then. */
async function ofReplaced(pid: number, mapping: Mapping): Promise<number | undefined> {
  const exe = `/proc/${pid}/exe`;
  const isProgram = (await readlink(exe).catch(() => '')) === `${mapping.path} (deleted)`;
  return (await modified(isProgram ? exe : mapping.link)) ?? startTime(pid);
}

async function ofBinary(binary: string, pid: number | undefined): Promise<number | undefined> {
  const path = await realpath(binary).catch(() => binary);
  const replaced = pid && mappedFiles(pid).find((mapping) => mapping.deleted && mapping.path === path);
  return replaced ? ofReplaced(pid, replaced) : modified(binary);
}

/** In milliseconds since 1970, for the oldest of the binaries. Infinity if it is not known. */
export async function buildTime({ binaries = [], program, pid }: Build): Promise<number> {
  const standIn = pid === undefined ? program : `/proc/${pid}/exe`;
  const files = binaries.length > 0 || standIn === undefined ? binaries : [standIn];
  const times = await Promise.all(files.map((file) => ofBinary(file, pid)));
  return Math.min(...times.map((time) => time ?? Number.POSITIVE_INFINITY));
}
