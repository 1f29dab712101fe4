/** Source paths, as debug information gives them. */

/** System headers, Rust's library, and where Cargo, rustup and pip put packages. */
const OTHERS_SOURCE =
  /^\/(usr\/(local\/)?(include|lib|lib64)\/|usr\/src\/rustc-|rustc\/)|\/(\.cargo\/registry|\.rustup|site-packages)\//;

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** A guess, for what to show first. A system library's debug information gives relative paths. */
export function isOwnSource(path: string | undefined): boolean {
  return path?.startsWith('/') === true && !OTHERS_SOURCE.test(path);
}

/** A header is named once for each way that it was reached, as in `elf/../include/a.h`. One name is kept. */
export function distinctPaths(paths: readonly string[]): string[] {
  const folded = (path: string): string => {
    const parts: string[] = [];
    for (const part of path.split('/')) {
      if (part === '..') parts.pop();
      else if (part !== '.') parts.push(part);
    }
    return parts.join('/');
  };
  return [...new Map(paths.map((path) => [folded(path), path])).values()];
}

/** The folder that must have moved for a file to go from one path to another: all but the ending that they share. */
export function movedFolder(before: string, now: string): { from: string; to: string } {
  const [from, to] = [before.split('/'), now.split('/')];
  const hasFolder = (parts: readonly string[]): boolean => parts.slice(0, -1).some((part) => part !== '');
  do {
    from.pop();
    to.pop();
  } while (from.at(-1) === to.at(-1) && hasFolder(from) && hasFolder(to));
  return { from: from.join('/') || '.', to: to.join('/') || '/' };
}
