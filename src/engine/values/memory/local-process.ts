import { closeSync, openSync, readSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Word } from '../../../models/interfaces/value-source.js';
import { unreadable } from '../faults.js';
import { type Allocate, type Coverage, locate, type MemorySource } from './source.js';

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
 * Reads a stopped process on this machine through /proc, with no round trip to the debugger. Only private, writable,
 * non-executable memory is read so: code may hold breakpoints, and a shared mapping may be a device or
 * a slow file.
 */
export class LocalProcess implements MemorySource {
  readonly remote = false;

  private constructor(
    private descriptor: number | undefined,
    private readonly mappings: readonly Coverage[],
  ) {}

  /** Undefined if the system does not allow it. */
  static async open(pid: number): Promise<LocalProcess | undefined> {
    try {
      const maps = await readMaps(`/proc/${pid}/maps`);
      const mappings = Array.from(maps.matchAll(/^(\w+)-(\w+) (\S+)/gm), ([, start, end, access]) => ({
        start: Number(`0x${start}`),
        end: Number(`0x${end}`),
        has: access === 'rw-p',
      }));
      // The list is empty once the main thread has exited, though other threads live on.
      return mappings.length ? new LocalProcess(openSync(`/proc/${pid}/mem`, 'r'), mappings) : undefined;
    } catch {
      return undefined;
    }
  }

  coverageAt(address: Word): Coverage {
    // The debugger strips the tag from a tagged pointer, so the mappings cannot judge one.
    if (typeof address !== 'number' || this.descriptor === undefined)
      return { start: 0, end: Number.POSITIVE_INFINITY, has: false };
    const place = locate(this.mappings, address);
    if ('gap' in place) throw unreadable(address);
    return place.found;
  }

  read(start: Word, size: number, allocate: Allocate): Buffer {
    const bytes = allocate(size);
    let length = 0;
    try {
      length = readSync(this.descriptor as number, bytes, 0, size, start as number);
    } catch {
      // The first page cannot be read.
    }
    return length === size ? bytes : bytes.subarray(0, length);
  }

  /** A walk that is still running reads from the next source. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
