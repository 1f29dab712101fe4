/** Paths as a process sees them whose root is another folder: a container's, or a copy of another machine. */
import { lstat, readlink } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';

/** As many as Linux follows. */
const MAX_LINKS = 40;

/**
 * The server's path for `path` below `root`; undefined if there is no such file. The kernel would follow an
 * absolute symlink out of `root`, to a file of the server's, so links are followed here.
 */
export async function fileInRoot(root: string, path: string): Promise<string | undefined> {
  const ahead = path.split('/');
  let reached = '/';
  let links = 0;
  for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
    const next = join(reached, name);
    const stats = next === '/' ? undefined : await lstat(join(root, next)).catch(() => null);
    if (stats === null) return undefined;
    if (stats?.isSymbolicLink()) {
      const target = await readlink(join(root, next)).catch(() => undefined);
      if (target === undefined || ++links > MAX_LINKS) return undefined;
      if (isAbsolute(target)) reached = '/';
      ahead.unshift(...target.split('/'));
    } else {
      reached = next;
    }
  }
  return join(root, reached);
}
