import { closeSync, openSync, readSync } from 'node:fs';
import { readFile } from 'node:fs/promises';

/** A range of addresses, and whether it is read without GDB. */
export interface Mapping {
  readonly start: number;
  readonly end: number;
  readonly direct: boolean;
}

const scratch = Buffer.alloc(2 ** 16);

/** A usual list is read sooner at once than on the thread pool. A long one would hold up the event loop. */
async function readMaps(path: string): Promise<string> {
  const descriptor = openSync(path, 'r');
  try {
    for (let length = 0; length < scratch.length; ) {
      const more = readSync(descriptor, scratch, length, scratch.length - length, null);
      if (more === 0) return scratch.toString('latin1', 0, length);
      length += more;
    }
  } finally {
    closeSync(descriptor);
  }
  return readFile(path, 'latin1');
}

/**
 * Reads a stopped process on this machine through /proc, with no round trip to GDB. Only private, writable,
 * non-executable memory is read so: code may hold GDB's breakpoints, and a shared mapping may be a device or
 * a slow file.
 */
export class LocalProcess {
  private constructor(
    private descriptor: number | undefined,
    private readonly mappings: readonly Mapping[],
  ) {}

  /** Undefined if the system does not allow it. */
  static async open(pid: number): Promise<LocalProcess | undefined> {
    try {
      const maps = await readMaps(`/proc/${pid}/maps`);
      const mappings = Array.from(maps.matchAll(/^(\w+)-(\w+) (\S+)/gm), ([, start, end, access]) => ({
        start: Number(`0x${start}`),
        end: Number(`0x${end}`),
        direct: access === 'rw-p',
      }));
      // The list is empty once the main thread has exited, though other threads live on.
      return mappings.length ? new LocalProcess(openSync(`/proc/${pid}/mem`, 'r'), mappings) : undefined;
    } catch {
      return undefined;
    }
  }

  mappingAt(address: number): Mapping | undefined {
    let low = 0;
    let high = this.mappings.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const mapping = this.mappings[middle] as Mapping;
      if (address < mapping.start) high = middle;
      else if (address >= mapping.end) low = middle + 1;
      else return mapping;
    }
    return undefined;
  }

  /** Whether all of `into` was filled. */
  read(address: number, into: Uint8Array): boolean {
    if (this.descriptor === undefined) return false;
    try {
      return readSync(this.descriptor, into, 0, into.length, address) === into.length;
    } catch {
      return false;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
