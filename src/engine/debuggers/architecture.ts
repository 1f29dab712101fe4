/** Whether this machine runs programs of some architecture. One that it does not, `execvp` takes for a script. */
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { endianness, tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Architecture {
  readonly bits: 32 | 64;
  readonly endian: 'LE' | 'BE';
  /** As the ELF header numbers it. */
  readonly machine: number;
}

const MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  22: 's390',
  40: 'ARM',
  62: 'x86',
  183: 'ARM',
  243: 'RISC-V',
  258: 'LoongArch',
};
const OWN: Readonly<Record<string, string>> = { x64: '64-bit x86', arm64: '64-bit ARM' };

/** The sizes of the ELF header and of a program header, each with the offsets of its fields. */
const LAYOUTS = {
  32: { header: 52, phoff: 28, flags: 36, phentsize: 42, phnum: 44, entry: 32, offset: 4, filesz: 16 },
  64: { header: 64, phoff: 32, flags: 48, phentsize: 54, phnum: 56, entry: 56, offset: 8, filesz: 32 },
};
const ET_EXEC = 2;
const PT_INTERP = 3;
const EM_ARM = 40;
const ARM_EABI = 0x05000000;

/** From the first bytes of an ELF file. */
export function architectureOf(head: Buffer): Architecture {
  const endian = head[5] === 2 ? 'BE' : 'LE';
  return { bits: head[4] === 1 ? 32 : 64, endian, machine: head[`readUInt16${endian}`](18) };
}

/** "32-bit x86" */
export function describeArchitecture({ bits, endian, machine }: Architecture): string {
  return `${bits}-bit ${endian === 'BE' ? 'big-endian ' : ''}${MACHINES[machine] ?? `ELF machine ${machine}`}`;
}

/** A little-endian program with no code, which only names its interpreter. */
export function decoyFor({ bits, machine }: Architecture, interpreter: string): Buffer {
  const { header, phoff, flags, phentsize, phnum, entry, offset, filesz } = LAYOUTS[bits];
  const name = Buffer.from(`${interpreter}\0`);
  const decoy = Buffer.alloc(header + entry);
  decoy.set([...Buffer.from('\x7fELF'), bits / 32, 1, 1]);
  decoy.writeUInt16LE(ET_EXEC, 16);
  decoy.writeUInt16LE(machine, 18);
  decoy.writeUInt32LE(header, phoff);
  decoy.writeUInt32LE(machine === EM_ARM ? ARM_EABI : 0, flags);
  decoy.writeUInt16LE(entry, phentsize);
  decoy.writeUInt16LE(1, phnum);
  decoy.writeUInt32LE(PT_INTERP, header);
  decoy.writeUInt32LE(decoy.length, header + offset);
  decoy.writeUInt32LE(name.length, header + filesz);
  return Buffer.concat([decoy, name]);
}

/** The kernel misses a decoy's interpreter only if it takes the decoy. True also if the trial cannot be made. */
export async function kernelTakes(architecture: Architecture): Promise<boolean> {
  let folder: string | undefined;
  try {
    folder = await mkdtemp(join(tmpdir(), 'varwalk-decoy-'));
    const decoy = join(folder, 'decoy');
    // Synchronous, so that no child is started meanwhile that would hold the file open.
    writeFileSync(decoy, decoyFor(architecture, 'missing'), { mode: 0o700 });
    const child = spawn(decoy, { stdio: 'ignore', cwd: folder, env: {} });
    return await new Promise((resolve, reject) => child.on('error', reject).on('exit', () => resolve(false)));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ENOEXEC';
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

/** A 64-bit kernel may or may not run 32-bit programs, so it is asked. */
export async function runsHere(architecture: Architecture): Promise<boolean> {
  if (describeArchitecture(architecture) === OWN[process.arch]) return true;
  if (architecture.endian !== endianness() || !(architecture.machine in MACHINES)) return false;
  return architecture.endian === 'BE' || kernelTakes(architecture);
}
