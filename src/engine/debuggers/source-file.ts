import { readFile, stat } from 'node:fs/promises';
import { isAbsolute } from 'node:path';
import { messageOf, quoted, VarwalkError } from '../../models/errors.js';
import type { SourceText } from '../../models/interfaces/debugger/symbols.js';
import { decodeTextFile } from '../text-files.js';

export function notASource(path: string): VarwalkError {
  return new VarwalkError(
    'source_not_found',
    `The debug information names no file ${quoted(path)}. GET S/sources lists those that it does.`,
  );
}

/** Reads a file that the caller has found named in the debug information. */
export async function readSourceFile(
  path: string,
  options: { encoding?: string | undefined; maxSourceMb: number; program?: string | undefined },
): Promise<SourceText> {
  const stats = isAbsolute(path) ? await stat(path).catch(() => undefined) : undefined;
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
  const bytes = await readFile(path).catch((error) => {
    throw new VarwalkError(
      'source_not_found',
      `The server cannot read ${quoted(path)}: ${messageOf(error)}.`,
    );
  });
  const built =
    options.program === undefined ? undefined : await stat(options.program).catch(() => undefined);
  const newerThanProgram = built !== undefined && stats.mtimeMs > built.mtimeMs;
  return { path, ...decodeTextFile(bytes, options.encoding), newerThanProgram };
}
