/** Threads, frames, expressions and the console. */
import type { Handlers } from '../../../models/interface.js';
import type { inspectionMethods, Thread } from '../../../models/interfaces/debugger/inspection.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';
import { evaluateText } from './expressions.js';
import { refusedGives } from './protocol/connection.js';
import type { Place, Stacks } from './stacks.js';

const DEFAULT_FRAMES = 100;
const MAX_COMPLETIONS = 200;
const MAX_CONSOLE_OUTPUT = 4 * 2 ** 20;

/** DAP's items replace part of the text; IDebugger gives the whole. */
async function completeInAdapter(
  dap: AdapterSession,
  text: string,
  frameId: number | undefined,
): Promise<string[]> {
  const { targets } = await dap.request('completions', { text, column: text.length + 1, frameId });
  const stem = /[\p{L}\p{N}_]*$/u.exec(text.slice(-200))?.[0] ?? '';
  return targets
    .map((item) => item.text ?? item.label)
    .filter((word) => word.startsWith(stem))
    .map((word) => text + word.slice(stem.length));
}

/** `withTarget` gives an adapter that has the program loaded. */
export function inspection(
  engine: Engine,
  stacks: Stacks,
  withTarget: (what: string) => Promise<AdapterSession>,
): Handlers<typeof inspectionMethods> {
  /** Where the console's `up` or `thread select` has left off, and at which stop. */
  let selection: { stop: number; place: Place } | undefined;

  return {
    listThreads: async () => {
      const { dap } = engine;
      const items: Thread[] = [];
      for (const { id, name } of (await dap.request('threads', {})).threads) {
        const running = engine.board.status.state === 'running';
        const [frame] = running ? [] : await stacks.page(dap, id, 0, 1).catch(refusedGives([]));
        const tid = dap.adapter.kernelThreadIds ? id : undefined;
        items.push({ id, tid, name, running, frame: frame && stacks.describe(frame, 0) });
      }
      return { items };
    },

    listFrames: ({ threadId, offset = 0, limit = DEFAULT_FRAMES }) =>
      engine.inTurn('listFrames', ['stopped'], async () => {
        const { dap } = engine;
        const frames = await stacks.page(dap, await stacks.thread(dap, threadId), offset, limit + 1);
        const items = frames.slice(0, limit).map((frame, index) => stacks.describe(frame, offset + index));
        return { items, more: frames.length > limit };
      }),

    evaluate: async (request) => {
      const dap = await withTarget('evaluate');
      const frameId = await stacks.frameId(dap, request);
      const { value, type, wrote } = await evaluateText(dap, request.expression, frameId, request.timeoutMs);
      if (wrote) engine.valuesChanged();
      return { value, type };
    },

    complete: async (request) => {
      if (engine.board.status.state === 'idle') return { items: [] };
      const { text, console = false } = request;
      const dap = await withTarget('complete');
      const frameId = await stacks.frameId(dap, request);
      const found = dap.can('complete')
        ? dap.ask('complete', { text, console, frameId })
        : completeInAdapter(dap, text, frameId);
      return { items: [...new Set(await found.catch(refusedGives([])))].slice(0, MAX_COMPLETIONS) };
    },

    runConsole: async (request) => {
      const dap = await withTarget('runConsole');
      const { stop } = engine.count;
      const placed = request.threadId !== undefined || request.frame !== undefined;
      const frameId = await stacks.frameId(
        dap,
        !placed && selection?.stop === stop ? selection.place : request,
      );
      const { output, ...place } = await dap.ask('console', { command: request.command, frameId });
      if (!placed) selection = { stop, place };
      engine.valuesChanged();
      const truncated = output.length > MAX_CONSOLE_OUTPUT;
      return { output: output.slice(0, MAX_CONSOLE_OUTPUT), truncated, ...place };
    },
  };
}
