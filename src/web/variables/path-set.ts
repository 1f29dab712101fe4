/** Paths of child positions, as a walk takes them. */

type Path = readonly number[];

/** Top to bottom, as the rows stand: a row comes before those below it. */
function compare(a: Path, b: Path): number {
  const at = a.findIndex((position, index) => position !== b[index]);
  return at < 0 || at >= b.length ? a.length - b.length : (a[at] as number) - (b[at] as number);
}

export class PathSet {
  readonly #paths: Path[];

  constructor(paths: readonly Path[]) {
    this.#paths = paths.toSorted(compare);
  }

  get size(): number {
    return this.#paths.length;
  }

  /** Whether the set has this path, or else one that goes on from it. */
  markOf(path: Path): 'here' | 'below' | undefined {
    const found = this.#paths.find((other) => compare(other, path) >= 0);
    if (!found || path.some((position, index) => position !== found[index])) return undefined;
    return found.length === path.length ? 'here' : 'below';
  }

  /** The next path down. After the last comes the first. */
  after(path: Path): Path | undefined {
    return this.#paths.find((other) => compare(other, path) > 0) ?? this.#paths[0];
  }
}
