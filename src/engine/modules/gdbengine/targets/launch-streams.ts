/** The files that stand in for a launched program's terminal. */
import { constants } from 'node:fs';
import { access, readlink, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, quoted, VarwalkError } from '../../../../models/errors.js';
import type { LaunchTarget } from '../../../../models/interfaces/debugger/target.js';

export type Streams = Pick<LaunchTarget, 'stdin' | 'stdout' | 'stderr'>;

function refused(name: string, path: string, why: string): VarwalkError {
  return new VarwalkError('bad_target', `${quoted(path)} cannot be "${name}": ${why}.`);
}

/** Tells a regular file from all others, under whatever name. */
async function identityOf(path: string): Promise<string | undefined> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) return path;
  return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
}

async function checkStream(name: keyof Streams, path: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory()) throw refused(name, path, 'it is a folder');
  // Unlike a named pipe, one that is reached as /proc/PID/fd/N opens at once.
  const isUnnamed = (await readlink(path).catch(() => '')).startsWith('pipe:');
  if ((stats?.isFIFO() && !isUnnamed) || stats?.isSocket())
    throw refused(name, path, 'it is a pipe or a socket, which the program could wait on before it starts');
  const checked = stats || name === 'stdin' ? path : `${dirname(path)}/.`;
  await access(checked, name === 'stdin' ? constants.R_OK : constants.W_OK).catch((error) => {
    throw refused(name, path, messageOf(error));
  });
}

/**
 * With full paths; `stderr` equals `stdout` if they are one file. Throws if one cannot be opened, or if writing it
 * would destroy the input or the program. No file is made or changed.
 */
export async function locateStreams(wanted: Streams, program: string, cwd: string): Promise<Streams> {
  const streams: Streams = {};
  const taken = new Map([[await identityOf(program), 'the program']]);
  for (const name of ['stdin', 'stdout', 'stderr'] as const) {
    const given = wanted[name];
    if (given === undefined) continue;
    const path = resolve(cwd, given);
    await checkStream(name, path);
    const identity = await identityOf(path);
    const other = identity === undefined || name === 'stdin' ? undefined : taken.get(identity);
    if (other !== undefined && other !== '"stdout"')
      throw refused(name, path, `it is also ${other}, which each run would empty`);
    taken.set(identity, `"${name}"`);
    streams[name] = other === undefined ? path : (streams.stdout ?? path);
  }
  return streams;
}
