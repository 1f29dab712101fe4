/** Finds adapters' programs on this machine. */
import { execFile } from 'node:child_process';
import { readdir } from 'node:fs/promises';
import { delimiter } from 'node:path';
import which from 'which';
import { quoted, VarwalkError } from '../../../../models/errors.js';
import { childEnvironment } from '../../../system/processes/guarded-process.js';

const RUN_TIMEOUT_MS = 8000;

/** The command with its program's full path. */
export async function locateCommand(name: string, [program = '', ...args]: string[]): Promise<string[]> {
  const path = await which(program, { nothrow: true });
  if (path) return [path, ...args];
  throw new VarwalkError(
    'tool_missing',
    `${quoted(program)} was not found. Install it, or correct the command of ${quoted(name)} in the adapters setting.`,
  );
}

/** The program on PATH with the highest version, at least `oldest`, after its name; or else the plain name. */
export async function findVersioned(name: string, oldest: number): Promise<string | null> {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const files = await Promise.all(folders.map((folder) => readdir(folder).catch(() => [])));
  const versions = files
    .flat()
    .filter((file) => file.startsWith(`${name}-`))
    .map((file) => Number(file.slice(name.length + 1)))
    .filter((version) => version >= oldest);
  for (const candidate of [...versions.sort((a, b) => b - a).map((version) => `${name}-${version}`), name]) {
    const path = await which(candidate, { nothrow: true });
    if (path) return path;
  }
  return null;
}

/** What it printed; nothing if it failed. */
export function outputOf(program: string, args: string[]): Promise<string> {
  const options = { env: childEnvironment(), timeout: RUN_TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout) => resolve(error ? '' : stdout.trim())).stdin?.end();
  });
}
