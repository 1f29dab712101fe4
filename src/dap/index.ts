/** varwalk as a debug adapter. It knows the server only by its public API. */
import type { Readable, Writable } from 'node:stream';
import { breakpointRequests } from './breakpoints/requests.js';
import { debugConsole } from './console.js';
import type { Debuggee } from './debuggee.js';
import { execution } from './execution.js';
import { Lifecycle, type Surroundings } from './lifecycle.js';
import { memory } from './memory.js';
import { modules } from './modules.js';
import { Editor } from './protocol/editor.js';
import { stacks } from './stacks.js';
import { variableRequests } from './variables/requests.js';

export type { Session, SessionListener } from './session.js';

/** Serves one editor until it leaves or `stopped` settles, and then gives up the session. Rejects if the input is not DAP. */
export async function serveEditor(
  input: Readable,
  output: Writable,
  stopped: Promise<void>,
  surroundings: Surroundings,
): Promise<void> {
  const editor = new Editor(output);
  const lifecycle = new Lifecycle(editor, surroundings);
  const current = (): Debuggee => lifecycle.debuggee;
  const served = editor.serve(input, {
    ...lifecycle.handlers,
    ...breakpointRequests(current),
    ...execution(current),
    ...stacks(current),
    ...variableRequests(current),
    ...debugConsole(current),
    ...memory(current),
    ...modules(current),
  });
  await Promise.race([served, stopped]).finally(() => lifecycle.leave());
}
