/**
 * Runs the command line from one file, with V8's compiled code beside it; scripts/bundle.ts makes both. An editor
 * starts its adapter anew for each run, and loading a thousand modules one by one takes longer than GDB's work.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import * as spawning from '../engine/system/processes/spawn.js';
import type * as program from './program.js';

export const BUNDLE = fileURLToPath(new URL('../bundle/command-line.js', import.meta.url));
export const CODE_CACHE = `${BUNDLE}.cache`;
/** How GDB is started under the default settings. */
export const USUAL_GDB = fileURLToPath(new URL('../bundle/gdb.json', import.meta.url));
/** The one module that the bundle shares with this file. */
export const SHARED = 'varwalk:spawn';
/** What the bundle is given, since it is a function and no module. */
export const PARAMETERS = ['module', 'require', 'distUrl', 'importModule'] as const;

/** V8 ignores compiled code from another version of itself. */
export function compileBundle(cachedData?: Buffer): Script {
  return new Script(readFileSync(BUNDLE, 'latin1'), { filename: BUNDLE, cachedData });
}

export function runBundle(script: Script): typeof program {
  const module = { exports: {} };
  const require = createRequire(BUNDLE);
  script.runInThisContext()(
    module,
    (name: string): unknown => (name === SHARED ? spawning : require(name)),
    new URL('..', import.meta.url),
    (url: string): Promise<unknown> => import(url),
  );
  return module.exports as typeof program;
}

/** GDB starts, and imports its agent, on another core meanwhile. */
export function loadForEditor(): typeof program {
  const agent = fileURLToPath(new URL('../engine/modules/gdbengine/python', import.meta.url));
  const folder = `bytes.fromhex('${Buffer.from(agent).toString('hex')}').decode()`;
  const importAgent = `python import sys; sys.path.insert(0, ${folder}); import varwalk.start`;
  spawning.spawnAhead(JSON.parse(readFileSync(USUAL_GDB, 'utf8')), ['-ex', importAgent]);
  return runBundle(compileBundle(readFileSync(CODE_CACHE)));
}
