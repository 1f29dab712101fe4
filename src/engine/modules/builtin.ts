/** The dynmods that come with varwalk. Like any other, each is imported only when it is asked for. */
import type { InterfaceDefinition } from '../../models/interface.js';
import { IDebugger } from '../../models/interfaces/debugger/index.js';
import { IValueSource } from '../../models/interfaces/value-source.js';
import { IVarSearch } from '../../models/interfaces/var-search.js';
import { IVarSnapshot } from '../../models/interfaces/var-snapshot.js';
import { IVarListWalker, IVarWalker } from '../../models/interfaces/var-walker.js';
import { optional, request, text } from '../../models/schema.js';
import type { Listing } from '../dynmods/catalogue.js';
import type { DynmodManifest } from '../dynmods/dynmod.js';
import { VERSION } from '../version.js';

function builtin(
  about: Pick<DynmodManifest, 'name' | 'summary' | 'needs' | 'options'>,
  definitions: InterfaceDefinition[],
  load: Listing['import'],
): Listing {
  const interfaces = definitions.map(({ name }) => name);
  return { manifest: { ...about, version: VERSION, interfaces }, definitions, import: load };
}

export const BUILTIN_DYNMODS: readonly Listing[] = [
  builtin(
    { name: 'gdbengine', summary: 'Debugs native programs with GDB.', needs: [] },
    [IDebugger, IValueSource],
    () => import('./gdbengine/index.js'),
  ),
  builtin(
    {
      name: 'dapengine',
      summary: 'Debugs programs through a Debug Adapter Protocol adapter, such as LLDB or debugpy.',
      needs: [],
      options: request({
        adapter: optional(
          text('`lldb` (the default), `debugpy`, or a name from the adapters setting.', { maxLength: 100 }),
        ),
      }),
    },
    [IDebugger, IValueSource],
    () => import('./dapengine/index.js'),
  ),
  builtin(
    { name: 'varwalker', summary: "Walks one variable's tree.", needs: [] },
    [IVarWalker],
    () => import('./varwalker/index.js'),
  ),
  builtin(
    {
      name: 'varlistwalker',
      summary: 'Walks locals, globals or a list of expressions.',
      needs: ['varwalker'],
    },
    [IVarListWalker],
    () => import('./varlistwalker/index.js'),
  ),
  builtin(
    {
      name: 'varsearch',
      summary: 'Searches a whole structure by name, type, value or condition.',
      needs: [],
    },
    [IVarSearch],
    () => import('./varsearch/index.js'),
  ),
  builtin(
    {
      name: 'varsnapshot',
      summary: 'Keeps a structure, compares it between stops, and exports it.',
      needs: [],
    },
    [IVarSnapshot],
    () => import('./varsnapshot/index.js'),
  ),
];
