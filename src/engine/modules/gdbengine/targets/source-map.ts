/** Where the sources are of a program that was built elsewhere. */
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { quoted, VarwalkError } from '../../../../models/errors.js';
import type { Gdb } from '../gdb/gdb.js';
import { cli, cliWord } from '../gdb/mi/quote.js';

const MAX_ENTRIES = 100;

export interface SourceFolders {
  from: string;
  to: string;
}

/** Replaces GDB's rules, of which the first that fits a path is used. */
export async function applySourceMap(gdb: Gdb, map: readonly SourceFolders[]): Promise<void> {
  await gdb.send(cli('unset substitute-path'));
  for (const { from, to } of map)
    await gdb.send(cli(`set substitute-path ${cliWord(from)} ${cliWord(resolve(to))}`));
}

/**
 * With a new entry, which comes first. Clients see only paths that have been mapped already, so one that starts
 * from such a path corrects the entry that led there.
 */
export async function extendedSourceMap(
  map: readonly SourceFolders[],
  added: SourceFolders,
): Promise<SourceFolders[]> {
  const { to } = added;
  if (!(await stat(to).catch(() => undefined))?.isDirectory())
    throw new VarwalkError('source_not_found', `There is no folder ${quoted(resolve(to))} on the server.`);
  const earlier = map.find((entry) => `${added.from}/`.startsWith(`${resolve(entry.to)}/`));
  const from = earlier ? earlier.from + added.from.slice(resolve(earlier.to).length) : added.from;
  const others = map.filter((entry) => entry.from !== from);
  if (others.length >= MAX_ENTRIES)
    throw new VarwalkError(
      'limit_reached',
      `The source map has ${MAX_ENTRIES} entries. Set the target again.`,
    );
  return [{ from, to }, ...others];
}
