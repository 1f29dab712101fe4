/** Source files, functions and libraries, as the debug information names them. */
import type { Handlers } from '../../../../models/interface.js';
import type {
  FunctionMatch,
  SourceText,
  symbolMethods,
} from '../../../../models/interfaces/debugger/symbols.js';
import { knownSource, notASource, pageOfSources, readSourceFile } from '../../../debuggers/source-file.js';
import { libraryOf } from '../control/inferiors.js';
import type { Engine } from '../engine.js';
import { mi, Options } from '../gdb/mi/quote.js';
import { readSourceIndex, type SourceIndex } from './source-index.js';

const DEFAULT_FUNCTIONS = 100;

/** A basic regular expression, as GDB reads them, that matches this text and nothing else. */
function literalPattern(text: string): string {
  return text.replace(/[.*+?[$\\^]/g, (character) => (character === '^' ? '\\^' : `[${character}]`));
}

export class Sources {
  #all: { version: number; index: Promise<SourceIndex> } | undefined;

  constructor(private readonly engine: Engine) {}

  /** The lines of a file that GDB has just named; none if it cannot be read. */
  linesOf(path: string): Promise<string[]> {
    return this.#read(path).then(
      ({ text }) => text.split('\n'),
      () => [],
    );
  }

  /** The source files that are the program's own. */
  async ownFiles(): Promise<string[]> {
    return (await this.#index()).own;
  }

  readonly methods: Handlers<typeof symbolMethods> = {
    listLibraries: async () => {
      const { gdb, control } = this.engine;
      const list = (): ReturnType<typeof gdb.send> => gdb.send(mi('-file-list-shared-libraries'));
      const { results } = await (this.engine.inferiors.local
        ? list()
        : this.engine.inTurn('listLibraries', ['running', 'stopped', 'exited'], () =>
            control.whileStill(list),
          ));
      return { items: results.tuples('shared-libraries').map(libraryOf) };
    },

    listSources: async (request) => pageOfSources([...(await this.#index()).binariesOf.keys()], request),

    readSource: async ({ path, encoding }) => {
      // Listing every file takes a while in a large program, and the one most wanted is the stop's.
      const { frame } = this.engine.board.status.stop ?? {};
      if (path === frame?.file) return this.#read(path, encoding, await this.#binaryAt(frame.address));
      const { binariesOf } = await this.#index();
      const known = knownSource([...binariesOf.keys()], path);
      if (known === undefined) throw notASource(path);
      return this.#read(known, encoding, binariesOf.get(known));
    },

    findFunctions: async ({ query = '', limit = DEFAULT_FUNCTIONS }) => {
      const name = query === '' ? [] : [new Options('--name'), literalPattern(query)];
      const { results } = await this.engine.gdb.send(
        mi('-symbol-info-functions', ...name, new Options('--include-nondebug', '--max-results', limit + 1)),
      );
      const matches: FunctionMatch[] = (results.tuple('symbols')?.tuples('debug') ?? []).flatMap((file) =>
        file.tuples('symbols').map((symbol) => ({
          name: symbol.text('name') ?? '',
          signature: symbol.text('description'),
          file: file.text('fullname'),
          line: symbol.integer('line'),
        })),
      );
      for (const symbol of results.tuple('symbols')?.tuples('nondebug') ?? []) {
        const found = symbol.text('name') ?? '';
        if (!found.endsWith('@plt')) matches.push({ name: found });
      }
      const exact = (match: FunctionMatch): number => Number(match.name.replace(/\(.*/, '') === query);
      return {
        items: matches.sort((a, b) => exact(b) - exact(a)).slice(0, limit),
        more: matches.length > limit,
      };
    },
  };

  async #read(path: string, encoding?: string, binaries: readonly string[] = []): Promise<SourceText> {
    const { context, board, inferiors } = this.engine;
    const { maxSourceMb } = context.settings;
    const pid = inferiors.localPid(board.status.stop?.threadId);
    return readSourceFile(path, {
      encoding,
      maxSourceMb,
      binaries,
      pid,
      program: board.status.target?.program,
    });
  }

  /** The file of the library that holds this code, or else of the program. */
  async #binaryAt(address: string | undefined): Promise<string[]> {
    const { gdb, inferiors } = this.engine;
    const file =
      inferiors.libraryAt(address)?.file ?? (await gdb.ask<string | null>('loaded_program')).result;
    return file === null ? [] : [file];
  }

  #index(): Promise<SourceIndex> {
    const version = this.engine.symbolsVersion;
    if (this.#all?.version !== version) {
      const index = readSourceIndex(this.engine);
      this.#all = { version, index };
      index.catch(() => {
        this.#all = undefined;
      });
    }
    return this.#all.index;
  }
}
