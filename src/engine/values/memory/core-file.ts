import { closeSync, fstatSync, openSync, read, readSync, type Stats, statSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Word } from '../../../models/interfaces/value-source.js';
import { Fault } from '../faults.js';
import { hex } from './addresses.js';
import { readSegments, type Segment } from './elf-segments.js';
import { type Allocate, type Coverage, locate, type MemorySource } from './source.js';

const CHANGED = new Fault('The core file has changed since it was opened. Set the target again.');

function cutShort(address: Word): Fault {
  return new Fault(`Cannot access memory at address ${hex(address)}: the core file is cut short`);
}

/**
 * Reads a core file by its program headers, with no round trip to the debugger. What the core leaves out, such as
 * code and read-only data, is left to the next source. The file is read, not mapped: a mapped file that shrinks
 * would kill the server with SIGBUS.
 */
export class CoreFile implements MemorySource {
  readonly remote = false;
  #changed = false;

  private constructor(
    private readonly path: string,
    private descriptor: number | undefined,
    private readonly opened: Stats,
    private readonly segments: readonly Segment[],
  ) {}

  /** A file that is no ELF core, or whose headers are damaged, has no segments: the debugger then reads it all. */
  static async open(path: string): Promise<CoreFile> {
    const descriptor = openSync(path, 'r');
    try {
      const opened = fstatSync(descriptor);
      const segments = await readSegments(async (position, size) => {
        const { buffer, bytesRead } = await promisify(read)(
          descriptor,
          Buffer.alloc(size),
          0,
          size,
          position,
        );
        return buffer.subarray(0, bytesRead);
      });
      return new CoreFile(path, descriptor, opened, segments ?? []);
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  }

  /**
   * Whether the file has been written to, cut, or replaced by another under its name. From then on nothing is
   * read, since the debugger's frames and these bytes may no longer be of one moment. Deleting it does no harm.
   */
  hasChanged(): boolean {
    try {
      this.#compare(statSync(this.path));
    } catch {
      if (this.descriptor !== undefined) this.#compare(fstatSync(this.descriptor));
    }
    return this.#changed;
  }

  coverageAt(address: Word): Coverage {
    if (this.#changed) throw CHANGED;
    const place = locate(this.segments, address);
    if ('gap' in place) return place.gap;
    const segment = place.found;
    const end = Math.min(segment.end, segment.start + this.opened.size - segment.offset);
    // The debugger would take these bytes from the program's file, where variables have their initial values.
    if (address >= end) throw cutShort(address);
    return { start: segment.start, end, has: true };
  }

  read(start: Word, size: number, allocate: Allocate): Buffer {
    const { descriptor } = this;
    if (descriptor === undefined) throw CHANGED;
    const { found: segment } = locate(this.segments, start) as { found: Segment };
    const bytes = allocate(size);
    let length: number;
    try {
      length = readSync(descriptor, bytes, 0, size, segment.offset + ((start as number) - segment.start));
      this.#compare(fstatSync(descriptor));
    } catch (error) {
      throw new Fault(`The core file cannot be read: ${(error as Error).message}`);
    }
    if (this.#changed) throw CHANGED;
    if (length < size) throw cutShort((start as number) + length);
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  #compare({ dev, ino, size, mtimeMs }: Stats): void {
    const { opened } = this;
    this.#changed ||=
      dev !== opened.dev || ino !== opened.ino || size !== opened.size || mtimeMs !== opened.mtimeMs;
  }
}
