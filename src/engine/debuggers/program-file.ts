/** Checks the files that a target names before a debugger sees them, so that a mistake costs nothing. */
import { constants } from 'node:fs';
import { access, open, realpath, stat } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';
import which from 'which';
import { type ErrorCode, messageOf, quoted, VarwalkError } from '../../models/errors.js';
import { architectureOf, describeArchitecture, runsHere } from './architecture.js';

/** An interpreter may be a script itself, as far as Linux allows. */
const MAX_INTERPRETERS = 4;
const ELF_TYPES = ['file of no type', 'object file', 'program', 'program', 'core file'];

async function firstBytes(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(256), 0, 256, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** "program", "core file", "script", … */
async function kindOfFile(path: string, code: ErrorCode): Promise<string> {
  const stats = await stat(path);
  // Opening a pipe or a device could block for ever.
  if (!stats.isFile()) return stats.isDirectory() ? 'folder' : 'device or pipe';
  const head = await firstBytes(path).catch((error) => {
    throw unreadable(code, path, error);
  });
  if (head.toString('latin1', 0, 2) === '#!') return 'script';
  if (head.length < 52 || head.toString('latin1', 0, 4) !== '\x7fELF')
    return 'file that is not in ELF format';
  const kind = ELF_TYPES[head[5] === 2 ? head.readUInt16BE(16) : head.readUInt16LE(16)] ?? 'file of no type';
  const entry = head.subarray(24, head[4] === 1 ? 28 : 32);
  return kind === 'program' && entry.every((byte) => byte === 0) ? 'shared library' : kind;
}

function withArticle(kind: string): string {
  return `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

function unreadable(code: ErrorCode, path: string, error: unknown): VarwalkError {
  return new VarwalkError(
    code,
    `The server cannot read ${quoted(path)}: ${messageOf(error)}. Give the server's user permission.`,
  );
}

/** Throws under `code` if the server is not allowed to know. */
async function exists(path: string, code: ErrorCode): Promise<boolean> {
  try {
    await stat(path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EACCES') throw unreadable(code, path, error);
    return false;
  }
}

/** The full path of a file: from `cwd`, else from the server's folder, else, for a bare name, on PATH. */
export async function locateProgram(name: string, cwd?: string): Promise<string> {
  for (const path of new Set([resolve(cwd ?? '', name), resolve(name)]))
    if (await exists(path, 'not_executable')) return path;
  const onPath = name.includes('/') ? null : await which(name, { nothrow: true });
  if (onPath) return resolve(onPath);
  throw new VarwalkError(
    'program_not_found',
    `There is no file ${quoted(resolve(cwd ?? '', name))} on the server. Give the program's full path there, or upload it.`,
  );
}

async function checkPermissionToRun(path: string): Promise<void> {
  await access(path, constants.X_OK).catch(() => {
    throw new VarwalkError(
      'not_executable',
      `${quoted(path)} is not executable. Give it permission with "chmod +x".`,
    );
  });
}

/** The file that the kernel starts for a script; undefined for any other file. Throws if the script cannot start. */
export async function interpreterOf(path: string): Promise<string | undefined> {
  let file = path;
  for (
    let depth = 0;
    depth < MAX_INTERPRETERS && (await kindOfFile(file, 'not_executable')) === 'script';
    depth++
  ) {
    await checkPermissionToRun(file);
    const named = /^#![ \t]*([^ \t\n\0]*)/.exec((await firstBytes(file)).toString())?.[1] ?? '';
    if (!isAbsolute(named) || !(await exists(named, 'not_executable'))) {
      const remedy = named.endsWith('\r') ? 'Save the script with LF line ends.' : 'Correct its first line.';
      throw new VarwalkError(
        'not_executable',
        `The script ${quoted(file)} names the interpreter ${quoted(named)}, which is not on the server. ${remedy}`,
      );
    }
    file = named;
  }
  return file === path ? undefined : realpath(file);
}

/** Throws unless it is a native program and, with `toRun`, one that the server may run. */
export async function checkNativeProgram(path: string, toRun: boolean): Promise<void> {
  const kind = await kindOfFile(path, 'not_executable');
  // Firmware, which only a remote target runs, may start at address 0 as a library seems to.
  if (kind !== 'program' && (toRun || kind !== 'shared library')) {
    const remedy =
      kind === 'script'
        ? 'Debug its interpreter, with the script as an argument.'
        : 'Give a compiled, linked program.';
    throw new VarwalkError(
      'not_executable',
      `${quoted(path)} is ${withArticle(kind)}, not an executable program. ${remedy}`,
    );
  }
  if (!toRun) return;
  await checkPermissionToRun(path);
  const architecture = architectureOf(await firstBytes(path));
  if (await runsHere(architecture)) return;
  throw new VarwalkError(
    'not_executable',
    `${quoted(path)} is built for ${describeArchitecture(architecture)}, which the server's kernel does not run. Rebuild it, or start it under gdbserver or QEMU and debug it as a remote target.`,
  );
}

/** The full path of a core file. */
export async function locateCore(name: string): Promise<string> {
  const path = resolve(name);
  if (!(await exists(path, 'bad_core'))) {
    throw new VarwalkError(
      'bad_core',
      `There is no file ${quoted(path)} on the server. Give its full path, or upload it.`,
    );
  }
  const kind = await kindOfFile(path, 'bad_core');
  if (kind === 'core file') return path;
  throw new VarwalkError(
    'bad_core',
    `${quoted(path)} is ${withArticle(kind)}, not a core file. If it is compressed, unpack it.`,
  );
}

/** The full path of the folder in a target's field. */
export async function locateFolder(name = '.', field = 'cwd'): Promise<string> {
  const path = resolve(name);
  // Only a folder that can be entered has a "." to be found.
  if (await exists(`${path}/.`, 'bad_target')) return path;
  throw new VarwalkError(
    'bad_target',
    `There is no folder ${quoted(path)} on the server. Give "${field}" one that exists.`,
  );
}

/** Tells a rebuilt program from the one that was loaded. */
export async function fingerprint(path: string): Promise<string> {
  const { ino, size, mtimeNs } = await stat(path, { bigint: true });
  return `${ino} ${size} ${mtimeNs}`;
}
