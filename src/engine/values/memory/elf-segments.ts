/** Reads the program headers of an ELF core file, which say where in the file each range of memory lies. */
import type { Extent } from './source.js';

/** A range of memory whose bytes the core holds, from `offset` in the file on. */
export interface Segment extends Extent {
  readonly offset: number;
}

/** Gives the file's bytes at a position; fewer than `size` where the file ends. */
export type ReadAt = (position: number, size: number) => Promise<Buffer>;

/** Sixteen times the most mappings that Linux lets a process have by default. */
export const MAX_SEGMENTS = 2 ** 20;
const HEADERS_PER_READ = 4096;
/** Addresses from here on, such as those of the vsyscall page, are left to the debugger. */
const EXACT = 2 ** 52;

const MAGIC = 0x7f454c46;
const ET_CORE = 4;
const PT_LOAD = 1;
/** In `e_phnum`: there are too many to count here, and `sh_info` of the first section header has the number. */
const PN_XNUM = 0xffff;

/** By `EI_CLASS`: the sizes of a word and of the headers, and the offset of each field that is needed. */
const CLASSES = {
  1: {
    word: 4,
    header: 52,
    phoff: 28,
    shoff: 32,
    phentsize: 42,
    phnum: 44,
    shInfo: 28,
    phdr: 32,
    offset: 4,
    vaddr: 8,
    filesz: 16,
  },
  2: {
    word: 8,
    header: 64,
    phoff: 32,
    shoff: 40,
    phentsize: 54,
    phnum: 56,
    shInfo: 44,
    phdr: 56,
    offset: 8,
    vaddr: 16,
    filesz: 32,
  },
} as const;

/** Segments that overlap contradict each other, so none of them is believed. */
function separate(segments: Segment[]): Segment[] {
  let reached = 0;
  return segments
    .sort((one, other) => one.start - other.start)
    .filter(({ start, end }, index) => {
      const isClear = start >= reached && end <= (segments[index + 1]?.start ?? end);
      reached = Math.max(reached, end);
      return isClear;
    });
}

/**
 * The segments, sorted and separate. They may lie past the end of a file that was cut short. Undefined unless the
 * file is an ELF core whose program headers are all there.
 */
export async function readSegments(readAt: ReadAt): Promise<Segment[] | undefined> {
  const head = await readAt(0, CLASSES[2].header);
  const elf = CLASSES[head[4] as 1 | 2] as (typeof CLASSES)[1 | 2] | undefined;
  if (!elf || head.length < elf.header || head.readUInt32BE(0) !== MAGIC) return undefined;
  if (head[5] !== 1 && head[5] !== 2) return undefined;
  const little = head[5] === 1;
  const number = (bytes: Buffer, at: number, size: number = elf.word): number => {
    if (size === 8) return Number(little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  };
  if (number(head, 16, 2) !== ET_CORE || number(head, elf.phentsize, 2) !== elf.phdr) return undefined;

  let count = number(head, elf.phnum, 2);
  if (count === PN_XNUM) {
    const sections = number(head, elf.shoff);
    const info = sections > 0 && sections < EXACT ? await readAt(sections + elf.shInfo, 4) : undefined;
    if (info?.length !== 4) return undefined;
    count = number(info, 0, 4);
  }
  const table = number(head, elf.phoff);
  if (count > MAX_SEGMENTS || table >= EXACT) return undefined;

  const segments: Segment[] = [];
  for (let first = 0; first < count; first += HEADERS_PER_READ) {
    const size = Math.min(HEADERS_PER_READ, count - first) * elf.phdr;
    const headers = await readAt(table + first * elf.phdr, size);
    if (headers.length < size) return undefined;
    for (let at = 0; at < size; at += elf.phdr) {
      const start = number(headers, at + elf.vaddr);
      const offset = number(headers, at + elf.offset);
      const length = number(headers, at + elf.filesz);
      if (number(headers, at, 4) === PT_LOAD && length > 0 && Math.max(start, offset) + length <= EXACT) {
        segments.push({ start, end: start + length, offset });
      }
    }
  }
  return separate(segments);
}
