/** Gives the session what a configuration names: its views and its target. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { isVarwalkError, messageOf, quoted } from '../models/errors.js';
import type { Target } from '../models/interfaces/debugger/target.js';
import type { Debuggee } from './debuggee.js';

const PATH_FIELDS = ['program', 'cwd', 'core', 'stdin', 'stdout', 'stderr', 'sysroot'];
const MISSING_FILE = ['program_not_found', 'bad_target', 'bad_core'] as const;

/** Visual Studio saves Natvis files as UTF-16 too. */
async function readMarkedText(path: string): Promise<string> {
  const bytes = await readFile(path);
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(bytes);
}

/** A server elsewhere cannot read the editor's files, so it gets their text. A bad one does not stop the work. */
async function sendViews({ editor, session }: Debuggee, paths: readonly string[]): Promise<void> {
  // The last one that is put takes precedence.
  for (const path of paths.toReversed()) {
    try {
      const name = path.replaceAll('/', '\\').slice(-200);
      const { warnings } = await session.debugger.putViews({ name, text: await readMarkedText(path) });
      for (const { line, message } of warnings) editor.say(`${path}:${line}: ${message}`);
    } catch (error) {
      editor.warn(`The views in ${quoted(path)} are not used. ${messageOf(error)}`);
    }
  }
}

export async function loadTarget(debuggee: Debuggee, signal: AbortSignal): Promise<void> {
  const { editor, session, sources } = debuggee;
  const { target, link, views, sourceMap, noDebug } = debuggee.configuration;
  const sent = link === undefined ? [] : views.filter((path) => !target || existsSync(path));
  await sendViews(debuggee, sent);
  if (!target) return;
  const named = views.filter((path) => !sent.includes(path)).map((path) => sources.serverPath(path));
  const whole: Target = { ...target, ...(named.length > 0 && { views: named }), ...(!link && { sourceMap }) };
  if (whole.kind === 'launch' && session.can('stopOnFaults')) whole.stopOnFaults ??= !noDebug;
  const mapped = Object.entries(whole).map(([name, value]) => [
    name,
    PATH_FIELDS.includes(name) && typeof value === 'string' ? sources.serverPath(value) : value,
  ]);
  const onServer: Target = Object.fromEntries(mapped);
  const { warnings = [] } = await session.debugger.setTarget(onServer, { signal }).catch((error) => {
    // The paths may have been the server's already.
    const missing = MISSING_FILE.some((code) => isVarwalkError(error, code));
    if (!missing || JSON.stringify(onServer) === JSON.stringify(whole)) throw error;
    return session.debugger.setTarget(whole, { signal }).catch(() => Promise.reject(error));
  });
  for (const warning of warnings) editor.warn(warning);
}
