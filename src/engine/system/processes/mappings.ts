import { readProc } from './proc.js';

const DELETED = ' (deleted)';

/** A part of a file in a process's memory. */
export interface Mapping {
  readonly start: bigint;
  readonly end: bigint;
  /** As the process names it. */
  readonly path: string;
  /** The file has been deleted or replaced since. */
  readonly deleted: boolean;
  /** Leads to the very file that is mapped, for a server that has CAP_SYS_ADMIN or CAP_CHECKPOINT_RESTORE. */
  readonly link: string;
}

export function mappedFiles(pid: number): Mapping[] {
  const rows = (readProc(pid, 'maps') ?? '').matchAll(/^0*(\w+)-0*(\w+) \S+ \S+ \S+ \S+ +(\/.*)$/gm);
  return [...rows].map(([, start, end, name = '']) => {
    const deleted = name.endsWith(DELETED);
    return {
      start: BigInt(`0x${start}`),
      end: BigInt(`0x${end}`),
      path: deleted ? name.slice(0, -DELETED.length) : name,
      deleted,
      link: `/proc/${pid}/map_files/${start}-${end}`,
    };
  });
}
