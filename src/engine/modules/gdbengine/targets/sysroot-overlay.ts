/** A sysroot made of symlinks, which shows GDB another root with some of its files replaced or hidden. */
import { mkdir, readdir, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fileInRoot } from '../../../system/other-roots.js';

/** Where in an overlay the relative paths start. It is deep, so that they can begin with `..`. */
export const WORKING_FOLDER = `/.working${'/folder'.repeat(16)}`;

/** `files` has, by the path that GDB will ask for, the file to give it, or undefined to give it none. */
export async function makeOverlay(
  overlay: string,
  root: string,
  files: ReadonlyMap<string, string | undefined>,
): Promise<void> {
  const links = new Map<string, string | undefined>();
  const folders = new Set(['/']);
  for (const [path, file] of [...files, [`${WORKING_FOLDER}/.`, undefined] as const]) {
    // Each folder on the way is a real one, even one that a `..` leaves again. None can lie outside the overlay.
    let reached = '/';
    for (const name of (path.startsWith('/') ? path : `${WORKING_FOLDER}/${path}`).split('/')) {
      folders.add(reached);
      reached = join(reached, name);
    }
    links.set(reached, file);
  }
  for (const folder of folders) {
    await mkdir(join(overlay, folder), { recursive: true });
    const original = await fileInRoot(root, folder);
    for (const name of original ? await readdir(original).catch(() => []) : []) {
      if (!links.has(join(folder, name))) links.set(join(folder, name), join(original ?? '', name));
    }
  }
  const wanted = [...links].filter(([path]) => !folders.has(path));
  await Promise.all(wanted.map(([path, file]) => file && symlink(file, join(overlay, path))));
}
