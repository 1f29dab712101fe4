import { readdir, stat } from 'node:fs/promises';
import { MAX_PATH_COMPLETIONS, type PathCompletions } from '../../models/api/host.js';

const EXECUTE_BITS = 0o111;

/** The files and folders whose paths begin with `prefix`, by name, as a shell would complete it. */
export async function completePath(prefix: string): Promise<PathCompletions> {
  const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const start = prefix.slice(folder.length);
  const all = await readdir(folder || '.').catch((): string[] => []);
  const names = all
    .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
    .sort();
  const describe = async (name: string): Promise<PathCompletions['items'][number]> => {
    const path = folder + name;
    // A symbolic link may lead nowhere.
    const found = await stat(path).catch(() => undefined);
    if (found?.isDirectory()) return { path: `${path}/`, executable: false };
    return { path, executable: found?.isFile() === true && (found.mode & EXECUTE_BITS) !== 0 };
  };
  return {
    items: await Promise.all(names.slice(0, MAX_PATH_COMPLETIONS).map(describe)),
    more: names.length > MAX_PATH_COMPLETIONS,
  };
}
