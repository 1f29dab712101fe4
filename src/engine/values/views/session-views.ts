/** The Natvis files of one session, and the methods that change them. */
import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { type ErrorCode, isVarwalkError, messageOf, quoted, VarwalkError } from '../../../models/errors.js';
import type { Handlers } from '../../../models/interface.js';
import {
  MAX_VIEWS_TEXT,
  type ViewsFile,
  type viewMethods,
} from '../../../models/interfaces/debugger/views.js';
import { decodeTextFile } from '../../system/text-files.js';
import { Catalogue } from './catalogue.js';
import { NatvisFile } from './natvis.js';

const MAX_FILES = 256;

async function load(path: string, code: ErrorCode): Promise<NatvisFile> {
  try {
    const file = await stat(path);
    if (!file.isFile()) throw new Error('It is not a regular file.');
    // UTF-16 takes two bytes for a character.
    if (file.size > 2 * MAX_VIEWS_TEXT) throw new Error(`It is larger than ${MAX_VIEWS_TEXT / 2 ** 19} MiB.`);
    return new NatvisFile(resolve(path), decodeTextFile(await readFile(path)).text);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const reason = isMissing ? 'There is no such file.' : messageOf(error);
    const { line, column = 1 } = isVarwalkError(error)
      ? error.toProblem()
      : ({} as { line?: number; column?: number });
    throw new VarwalkError(code, `The Natvis file ${quoted(path)} cannot be used. ${reason}`, {
      ...(line !== undefined && { position: { line, column } }),
    });
  }
}

export class SessionViews {
  /** A new object whenever the files change. */
  catalogue = new Catalogue([]);
  /** The latest first. */
  #put: NatvisFile[] = [];
  #ofTarget: NatvisFile[] = [];
  #ofSetting: NatvisFile[] = [];

  /** `changed` tells the clients that values may show differently. */
  constructor(private readonly changed: () => void) {}

  readonly methods: Handlers<typeof viewMethods> = {
    listViews: () => ({
      items: this.#sources().flatMap(([source, files]) =>
        files.map(({ name, text, types, warnings }) => ({ name, source, text, types, warnings })),
      ),
    }),

    putViews: ({ name, text }) => {
      const file = new NatvisFile(name, text);
      const others = this.#put.filter((one) => one.name !== name);
      if (others.length >= MAX_FILES) {
        throw new VarwalkError(
          'limit_reached',
          `A session takes ${MAX_FILES} Natvis files. Delete one first.`,
        );
      }
      this.#put = [file, ...others];
      this.#update();
      this.changed();
      return { types: file.types, warnings: [...file.warnings] };
    },

    deleteViews: ({ name }) => {
      if (!this.#put.some((one) => one.name === name)) {
        throw new VarwalkError('views_not_found', `No Natvis file was put under the name ${quoted(name)}.`);
      }
      this.#put = this.#put.filter((one) => one.name !== name);
      this.#update();
      this.changed();
    },
  };

  async useSetting(paths: readonly string[]): Promise<void> {
    this.#ofSetting = await Promise.all(paths.map((path) => load(path, 'dynmod_init_failed')));
    this.#update();
  }

  /** Reads a target's files first, so that a bad one is refused while the present target is still there. */
  async withTarget<T>(paths: readonly string[] = [], setTarget: () => Promise<T>): Promise<T> {
    const files = await Promise.all(paths.map((path) => load(path, 'bad_views')));
    const before = this.#ofTarget;
    this.#ofTarget = files;
    this.#update();
    return setTarget().catch((error) => {
      this.#ofTarget = before;
      this.#update();
      throw error;
    });
  }

  #sources(): [ViewsFile['source'], NatvisFile[]][] {
    return [
      ['api', this.#put],
      ['target', this.#ofTarget],
      ['setting', this.#ofSetting],
    ];
  }

  #update(): void {
    this.catalogue = new Catalogue(this.#sources().flatMap(([, files]) => files));
  }
}
