/** The program's libraries and source files. */
import { basename } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Library } from '../models/interfaces/debugger/symbols.js';
import type { Debuggee } from './debuggee.js';
import type { Handlers } from './protocol/requests.js';

const MAX_SOURCES = 100_000;

export function moduleOf({ path, address, symbols }: Library): Dap.Module {
  const symbolStatus = symbols ? 'Symbols loaded' : 'No symbols';
  return { id: path, name: basename(path), path, addressRange: address, symbolStatus };
}

export function modules(current: () => Debuggee): Pick<Handlers, 'modules' | 'loadedSources' | 'source'> {
  return {
    async modules({ startModule = 0, moduleCount }, call) {
      const { session } = current();
      const path = (await session.status()).target?.program;
      const { items } = await session.debugger.listLibraries({}, call);
      const all = [...(path ? [{ id: path, name: basename(path), path }] : []), ...items.map(moduleOf)];
      return { modules: all.slice(startModule).slice(0, moduleCount || undefined), totalModules: all.length };
    },

    async loadedSources(_, call) {
      const { editor, session, sources } = current();
      const { items, more } = await session.debugger.listSources({ limit: MAX_SOURCES }, call);
      if (more) editor.say(`Only the first ${MAX_SOURCES} source files are listed.`);
      return { sources: items.map(({ path }) => sources.editorSource(path)) };
    },

    async source({ source, sourceReference }, call) {
      const { session, sources } = current();
      const path = sources.serverFile({ sourceReference, ...source });
      return { content: (await session.debugger.readSource({ path }, call)).text };
    },
  };
}
