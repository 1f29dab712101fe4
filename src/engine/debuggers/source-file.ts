import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { isAbsolute, normalize } from 'node:path';
import { messageOf, quoted, VarwalkError } from '../../models/errors.js';
import type { Input, Output } from '../../models/interface.js';
import type { SourceText, symbolMethods } from '../../models/interfaces/debugger/symbols.js';
import { fileInRoot } from '../system/other-roots.js';
import { hasOwnFileSystem } from '../system/processes/proc.js';
import { decodeTextFile } from '../system/text-files.js';
import { type Build, buildTime } from './build-time.js';

const DEFAULT_SOURCES = 1000;

export function notASource(path: string): VarwalkError {
  return new VarwalkError(
    'source_not_found',
    `The debug information names no file ${quoted(path)}. GET S/sources lists those that it does.`,
  );
}

/** A name that is not UTF-8 reaches clients read as Latin-1. This gives such a name its bytes back. */
export function nameOnDisk(path: string): string | Buffer {
  const bytes = Buffer.from(path, 'latin1');
  return bytes.toString('latin1') === path && !isUtf8(bytes) && !existsSync(path) && existsSync(bytes)
    ? bytes
    : path;
}

export interface SourceOptions extends Build {
  readonly encoding?: string | undefined;
  readonly maxSourceMb: number;
}

/** A process in another container is taken to have been built there, if it has the file. */
async function locateSource(path: string, pid: number | undefined): Promise<string | Buffer> {
  const inside = pid !== undefined && hasOwnFileSystem(pid) && (await fileInRoot(`/proc/${pid}/root`, path));
  return inside || nameOnDisk(path);
}

/** Reads a file that the caller has found named in the debug information. */
export async function readSourceFile(path: string, options: SourceOptions): Promise<SourceText> {
  const file = await locateSource(path, options.pid);
  const stats = isAbsolute(path) ? await stat(file).catch(() => undefined) : undefined;
  if (!stats?.isFile()) {
    throw new VarwalkError(
      'source_not_found',
      `The source file ${quoted(path)} is not on the server. If the program was built elsewhere, give its target a "sourceMap".`,
    );
  }
  if (stats.size > options.maxSourceMb * 2 ** 20) {
    throw new VarwalkError(
      'over_limit',
      `${quoted(path)} is over ${options.maxSourceMb} MiB. Raise --max-source-mb.`,
    );
  }
  const bytes = await readFile(file).catch((error) => {
    throw new VarwalkError(
      'source_not_found',
      `The server cannot read ${quoted(path)}: ${messageOf(error)}.`,
    );
  });
  const newerThanProgram = stats.mtimeMs > (await buildTime(options));
  return { path, ...decodeTextFile(bytes, options.encoding), newerThanProgram };
}

export function pageOfSources(
  paths: readonly string[],
  { query = '', offset = 0, limit = DEFAULT_SOURCES }: Input<typeof symbolMethods.listSources>,
): Output<typeof symbolMethods.listSources> {
  const wanted = query.toLowerCase();
  const matches = paths.filter((path) => path.toLowerCase().includes(wanted));
  return {
    items: matches.slice(offset, offset + limit).map((path) => ({ path })),
    more: matches.length > offset + limit,
  };
}

/** The one of `paths` that is this path, or that ends with it. Throws if several do. */
export function knownSource(paths: readonly string[], path: string): string | undefined {
  const wanted = normalize(path);
  const ending = isAbsolute(path) ? [] : paths.filter((known) => known.endsWith(`/${wanted}`));
  if (ending.length > 1) {
    const some = ending.slice(0, 5).map(quoted).join(', ');
    throw new VarwalkError(
      'source_not_found',
      `Several files end in ${quoted(path)}, such as ${some}. Give the full path.`,
    );
  }
  return paths.find((known) => normalize(known) === wanted) ?? ending[0];
}
