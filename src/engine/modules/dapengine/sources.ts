/** Source files, functions and libraries, as the debugger names them. */
import { isAbsolute } from 'node:path';
import type { Handlers } from '../../../models/interface.js';
import type { SourceText, symbolMethods } from '../../../models/interfaces/debugger/symbols.js';
import { knownSource, notASource, pageOfSources, readSourceFile } from '../../debuggers/source-file.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';
import { refusedGives } from './protocol/connection.js';
import type { Stacks } from './stacks.js';

const DEFAULT_FUNCTIONS = 100;

export class Sources {
  constructor(
    private readonly engine: Engine,
    private readonly stacks: Stacks,
    private readonly withTarget: (what: string) => Promise<AdapterSession>,
  ) {}

  /** The lines of a file that the adapter has just named; none if it cannot be read. */
  async linesOf(path: string): Promise<string[]> {
    const source = await this.#read(path).catch(() => undefined);
    return source?.text.split('\n') ?? [];
  }

  readonly methods: Handlers<typeof symbolMethods> = {
    listLibraries: async () => {
      const dap = this.engine.loaded;
      return { items: dap?.configured ? await dap.ask('libraries', {}) : [] };
    },

    listSources: async (page) => pageOfSources(await this.#paths(), page),

    readSource: async ({ path, encoding }) => {
      const known = this.stacks.files.has(path) ? path : knownSource(await this.#paths(), path);
      if (known === undefined) throw notASource(path);
      return this.#read(known, encoding);
    },

    findFunctions: async ({ query = '', limit = DEFAULT_FUNCTIONS }) => {
      const dap = await this.withTarget('findFunctions');
      const matches = await dap.ask('functions', { query, limit: limit + 1 });
      return { items: matches.slice(0, limit), more: matches.length > limit };
    },
  };

  #read(path: string, encoding?: string): Promise<SourceText> {
    const { context, board } = this.engine;
    const program = this.engine.adapter.runsSource ? undefined : board.status.target?.program;
    return readSourceFile(path, {
      encoding,
      maxSourceMb: context.settings.maxSourceMb,
      program,
      pid: this.engine.loaded?.pid,
    });
  }

  /** The program's own files come first. */
  async #paths(): Promise<string[]> {
    const { adapter, board, context } = this.engine;
    const dap = await this.withTarget('listSources');
    const frameId = await this.stacks.frameId(dap, {}).catch(() => undefined);
    const { sources } = dap.can('loadedSources')
      ? await dap
          .request('loadedSources', { frameId }, context.settings.loadTimeoutMs)
          .catch(refusedGives({ sources: [] }))
      : { sources: [] };
    const script = adapter.runsSource ? board.status.target?.program : undefined;
    const paths = [script, ...sources.map(({ path }) => path), ...this.stacks.files];
    const named = [...new Set(paths)].filter((path): path is string => isAbsolute(path ?? ''));
    // They stay known while the program runs, and after it.
    for (const path of named) this.stacks.files.add(path);
    return named;
  }
}
