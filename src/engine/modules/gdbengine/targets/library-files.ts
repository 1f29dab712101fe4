import { randomUUID } from 'node:crypto';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { quoted } from '../../../../models/errors.js';
import { fileInRoot } from '../../../system/other-roots.js';
import { mappedFiles } from '../../../system/processes/mappings.js';
import { hasOwnFileSystem } from '../../../system/processes/proc.js';
import type { Engine } from '../engine.js';
import { cli } from '../gdb/mi/quote.js';
import type { TargetOf } from './checks.js';
import { makeOverlay, WORKING_FOLDER } from './sysroot-overlay.js';

/** A library as the process has it. `build` and `end` are missing if its first page cannot be read. */
interface Loaded {
  readonly name: string;
  readonly start: string;
  readonly end?: string;
  readonly build?: string;
  readonly mapped?: string | null;
}

interface Match extends Loaded {
  /** A file of that very build. */
  readonly file: string | undefined;
  /** What GDB opens by itself. */
  readonly opened: string | undefined;
  /** That is not the same build as `file`. */
  readonly misled: boolean;
  /** A file of its name that is another build. */
  readonly impostor: string | undefined;
}

function warningFor({ name, impostor }: Match): string {
  const cause = impostor ? `${quoted(impostor)} is another build of it` : 'no file of it was found';
  return `The library ${quoted(name)} has no symbols, since ${cause}. Give the target a "libraryPath" or "sysroot" that holds the build that was loaded.`;
}

/**
 * Sees to it that GDB reads each library of one target from the build that is loaded, or from no file at all. By
 * itself GDB opens whatever has the name, and follows absolute symlinks out of a sysroot.
 */
export class LibraryFiles {
  readonly #root: string;
  readonly #folders: string[];
  #overlay: string | undefined;
  readonly #seen = new Set<string>();
  /** The files that GDB is to open, as of the last check. */
  opened: string[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly target: TargetOf<'attach' | 'core' | 'remote'>,
  ) {
    // Left to itself GDB would enter another container to read its files, which takes CAP_SYS_ADMIN.
    const contained = target.kind === 'attach' && hasOwnFileSystem(target.pid);
    this.#root = target.sysroot ?? (contained ? `/proc/${target.pid}/root` : '/');
    this.#folders = target.libraryPath ?? [];
  }

  /** A remote target's libraries are fetched from it, unless the target says where they are. */
  get #fetched(): boolean {
    return this.target.kind === 'remote' && this.#root === '/' && this.#folders.length === 0;
  }

  /** To be called before GDB reaches the target. */
  async configure(): Promise<void> {
    if (!this.#fetched) await this.#tellGdb(this.#root, this.#folders);
  }

  /**
   * Looks at the libraries that are new, and corrects GDB's choice of files. `reload` must then have GDB read them
   * again, if a new sysroot is not enough. Gives warnings. Only a local process may be running.
   */
  async check(reload?: () => Promise<unknown>): Promise<string[]> {
    if (this.#fetched) return [];
    const { inferiors, context } = this.engine;
    const matches = await this.#match();
    const fresh = matches.filter(({ name, start }) => !this.#seen.has(`${start} ${name}`));
    for (const { name, start } of fresh) this.#seen.add(`${start} ${name}`);
    this.opened = matches.flatMap(({ opened }) => opened ?? []);
    if (fresh.some(({ misled }) => misled)) {
      const overlay = join(await context.folder(), `sysroot-${randomUUID()}`);
      await makeOverlay(overlay, this.#root, new Map(matches.map(({ name, file }) => [name, file])));
      this.#overlay = overlay;
      this.opened = matches.flatMap(({ name, file }) => (file && isAbsolute(name) ? overlay + name : []));
      await this.loading(() => this.#tellGdb(overlay, []).then(reload));
      inferiors.symbolsVersion += 1;
    }
    for (const { name, start, end, file } of matches)
      if (!file && end) inferiors.noteUnreadLibrary(name, BigInt(start), BigInt(end));
    return fresh.filter(({ file }) => !file).map(warningFor);
  }

  /** Does work in which GDB opens libraries. It looks for a relative path from its own working folder. */
  async loading<T>(work: () => Promise<T>): Promise<T> {
    const { gdb } = this.engine;
    if (!this.#overlay) return work();
    await gdb.send(cli(`cd ${this.#overlay}${WORKING_FOLDER}`));
    try {
      return await work();
    } finally {
      if (gdb.alive) await gdb.send(cli(`cd ${process.cwd()}`));
    }
  }

  async #tellGdb(root: string, folders: readonly string[]): Promise<void> {
    await this.engine.sendSlow(cli(`set sysroot ${root === '/' ? '' : root}`));
    await this.engine.sendSlow(cli(`set solib-search-path ${folders.join(':')}`));
  }

  async #match(): Promise<Match[]> {
    const { gdb } = this.engine;
    const pid = this.target.kind === 'attach' ? this.target.pid : undefined;
    const { result: libraries } = await (pid === undefined
      ? gdb.ask<Loaded[]>('libraries_of_target')
      : gdb.ask<Loaded[]>('libraries_of_process', { pid }));
    const mappings = new Map((pid === undefined ? [] : mappedFiles(pid)).map((one) => [one.start, one]));
    const places = await Promise.all(
      libraries.map(async (library) => {
        const { name } = library;
        const mapping = mappings.get(BigInt(library.start));
        const paths = [name, mapping?.path ?? library.mapped ?? ''].filter((path) => isAbsolute(path));
        const inRoot = await Promise.all(paths.map((path) => fileInRoot(this.#root, path)));
        const byName = this.#folders.map((folder) => join(folder, basename(name)));
        const root = this.#overlay ?? this.#root.replace(/\/$/, '');
        const tried = [isAbsolute(name) ? root + name : resolve(name), ...(this.#overlay ? [] : byName)];
        const candidates = [...inRoot, ...byName, ...(isAbsolute(name) ? [] : tried), mapping?.link];
        return { library, tried, candidates: candidates.filter((file) => file !== undefined) };
      }),
    );
    const files = places.flatMap(({ tried, candidates }) => [...tried, ...candidates]);
    const { result: builds } = await gdb.ask<Record<string, string>>('builds_of_files', { files });
    return places.map(({ library, tried, candidates }) => {
      const present = candidates.filter((file) => builds[file]);
      const file = present.find((one) => builds[one] === (library.build ?? builds[one]));
      const opened = tried.find((one) => builds[one]);
      return {
        ...library,
        file,
        opened,
        misled: builds[opened ?? ''] !== builds[file ?? ''],
        impostor: present[0],
      };
    });
  }
}
