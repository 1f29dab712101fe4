/** Threads and their frames. */
import { basename } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isVarwalkError } from '../models/errors.js';
import type { Frame } from '../models/status.js';
import type { Debuggee } from './debuggee.js';
import type { Handlers } from './protocol/requests.js';
import { exceptionInfo } from './stops.js';

const SERVER_PAGE = 1000;
/** The most frames in one answer. A stack overflow has a hundred thousand, and some editors ask for all. */
const MAX_FRAMES = 2000;

function nameOf(
  { shortName, function: name, address, library, args = [] }: Frame,
  format: Dap.StackFrameFormat,
): string {
  const called = shortName ?? name ?? `${address ?? '??'}${library ? ` in ${basename(library)}` : ''}`;
  return format.parameters
    ? `${called}(${args.map((one) => `${one.name}=${one.value}`).join(', ')})`
    : called;
}

function stackFrame(
  debuggee: Debuggee,
  threadId: number,
  frame: Frame,
  format: Dap.StackFrameFormat,
): Dap.StackFrame {
  const { sources, frames, status } = debuggee;
  const { level, file, line, own } = frame;
  // An editor shows the first frame that is not de-emphasised. That should be a library's only if the user went there.
  const sought =
    level === 0 && ['step', 'finish', 'breakpoint', 'location'].includes(status.stop?.reason ?? '');
  const hint = own === false && !sought ? ({ presentationHint: 'deemphasize' } as const) : undefined;
  return {
    id: frames.add({ threadId, frame: level, file }),
    name: nameOf(frame, format),
    source: file === undefined ? undefined : { ...sources.editorSource(file), ...hint },
    line: file === undefined || line === undefined ? 0 : sources.editorLine(line),
    column: file === undefined ? 0 : sources.firstColumn,
    instructionPointerReference: frame.address,
    moduleId: frame.library,
    presentationHint: own === false ? 'subtle' : undefined,
  };
}

export function stacks(current: () => Debuggee): Pick<Handlers, 'threads' | 'stackTrace' | 'exceptionInfo'> {
  return {
    async threads(_, call) {
      const { items } = await current()
        .session.debugger.listThreads({}, call)
        .catch((error) => {
          if (isVarwalkError(error, 'wrong_state')) return { items: [] };
          throw error;
        });
      return { threads: items.map(({ id, name, tid }) => ({ id, name: `${name} (${tid ?? id})` })) };
    },

    async stackTrace({ threadId, startFrame = 0, levels, format = {} }, call) {
      const debuggee = current();
      const wanted = Math.min(levels || MAX_FRAMES, MAX_FRAMES);
      const frames: Frame[] = [];
      let more = true;
      while (more && frames.length < wanted) {
        const range = {
          offset: startFrame + frames.length,
          limit: Math.min(wanted - frames.length, SERVER_PAGE),
        };
        const page = await debuggee.session.debugger.listFrames({ threadId, ...range }, call);
        frames.push(...page.items);
        more = page.more;
      }
      const stackFrames = frames.map((frame) => stackFrame(debuggee, threadId, frame, format));
      const end = startFrame + frames.length;
      if (more && wanted !== levels) {
        const name = `More frames follow these ${frames.length}. The page shows them.`;
        const id = debuggee.frames.add({ threadId, frame: end });
        stackFrames.push({ id, name, line: 0, column: 0, presentationHint: 'label' });
      }
      // The stack is never counted. A total beyond what was sent makes the editor offer more.
      return { stackFrames, totalFrames: more ? end + wanted : frames.length > 0 ? end : undefined };
    },

    exceptionInfo: () => exceptionInfo(current().status.stop),
  };
}
