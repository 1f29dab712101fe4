/** Threads, frames and expressions. */
import { messageOf, quoted } from '../../../../models/errors.js';
import type { Handlers, Input } from '../../../../models/interface.js';
import type { inspectionMethods, Thread } from '../../../../models/interfaces/debugger/inspection.js';
import { argumentsOf, tidOf } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { GdbError } from '../gdb/mi/connection.js';
import { at, mi, Options } from '../gdb/mi/quote.js';
import { evaluateWithLookups } from '../values/lookups.js';

const EVALUATE_MS = 10_000;
const STOPPED_IN_CALL =
  'The call hit a breakpoint, and the program now stands there. "continue" ends the call; disable the breakpoint to get its value.';
const DEFAULT_FRAMES = 100;
const MAX_COMPLETIONS = 200;
/** A console line that ends in a command's name or a subcommand's. */
const NOT_A_SYMBOL = /^ *((i|info|show|help|set|catch|record|maint|(set|show|help) print) +)?[\w-]*$/;

interface Evaluated {
  readonly value: string;
  readonly type: string;
  /** It assigned, or called a function. */
  readonly wrote: boolean;
}

/** GDB prints all that a reference refers to, and fails if that is large or unreadable. */
function isUnread({ value }: { value: string }): boolean {
  return value.startsWith('<error reading variable');
}

export async function evaluate(
  engine: Engine,
  request: Input<typeof inspectionMethods.evaluate>,
): Promise<Evaluated> {
  const { expression, timeoutMs = EVALUATE_MS } = request;
  const { threadId: thread, frame } = engine.place(request);
  const { spoiltCalls } = engine.control;
  const ask = (): Promise<Evaluated> =>
    evaluateWithLookups(engine, expression, { threadId: thread, frame }, timeoutMs);
  return ask()
    .catch((error) => {
      if (engine.control.spoiltCalls === spoiltCalls) engine.control.noteFailedCall(messageOf(error));
      return engine.control.spoiltCalls > spoiltCalls ? ask() : Promise.reject(error);
    })
    .catch(
      refusal(
        'bad_expression',
        (said) =>
          `Cannot evaluate ${quoted(expression)}: ${/stopped while in a function/.test(said) ? STOPPED_IN_CALL : said}`,
      ),
    );
}

export function inspection(engine: Engine): Omit<Handlers<typeof inspectionMethods>, 'runConsole'> {
  const { gdb, control, inferiors, board } = engine;
  const known = new Map<number, Pick<Thread, 'name' | 'tid'>>();

  async function listThreads(): Promise<Thread[]> {
    // A remote target answers nothing while it runs.
    if (board.status.state === 'running') {
      return inferiors.threadIds.map((id) => ({
        id,
        pid: inferiors.pidOf(id),
        name: `Thread ${id}`,
        ...known.get(id),
        running: true,
      }));
    }
    const { results } = await gdb.send(mi('-thread-info'));
    known.clear();
    return results.tuples('threads').map((thread) => {
      const id = thread.integer('id') ?? 0;
      const name = thread.text('name') ?? thread.text('target-id') ?? '';
      const frame = thread.tuple('frame');
      const tid = tidOf(thread.text('target-id'));
      known.set(id, { name, tid });
      return {
        id,
        pid: inferiors.pidOf(id),
        tid,
        name,
        running: thread.text('state') === 'running',
        frame: frame && inferiors.frameOf(frame),
      };
    });
  }

  return {
    listThreads: async () => ({ items: await listThreads() }),

    listFrames: async ({ threadId, offset = 0, limit = DEFAULT_FRAMES }) => {
      const thread = at(engine.place({ threadId }));
      // One more than is wanted tells whether there are more, without counting a stack of any depth.
      const last = Math.min(offset + limit, 2 ** 31 - 1);
      const frames = await gdb.send(mi('-stack-list-frames', thread, offset, last)).then(
        ({ results }) => results.tuples('stack'),
        (error) => {
          if (error instanceof GdbError && error.message.includes('Not enough frames')) return [];
          throw error;
        },
      );
      if (frames.length === 0) return { items: [], more: false };
      const { results } = await gdb.send(
        mi('-stack-list-arguments', thread, new Options('--simple-values'), offset, last),
      );
      const args = results.tuples('stack-args').map(argumentsOf);
      for (const [index, unread] of args.map((list) => list.filter(isUnread)).entries()) {
        if (unread.length === 0) continue;
        const place = { thread: engine.place({ threadId }).threadId, frame: offset + index };
        const { result } = await gdb.ask<Record<string, string>>('reference_arguments', place);
        for (const argument of unread) argument.value = result[argument.name] ?? argument.value;
      }
      const items = frames
        .slice(0, limit)
        .map((frame, index) => ({ ...inferiors.frameOf(frame), args: args[index] }));
      return { items, more: frames.length > limit };
    },

    evaluate: async (request) => {
      // One that fails may have written first.
      let wrote = /[(=]|\+\+|--/.test(request.expression);
      try {
        const { value, type, ...effects } = await evaluate(engine, request);
        wrote = effects.wrote;
        return { value, type };
      } finally {
        if (wrote && gdb.alive) {
          engine.valuesChanged();
          await control.refresh();
        }
      }
    },

    complete: async ({ text, console, ...request }) => {
      const { threadId: thread, frame } = engine.place(request);
      if (console && NOT_A_SYMBOL.test(text)) {
        const { results } = await gdb.send(mi('-complete', text));
        return {
          items: results.texts('matches'),
          more: results.text('max_completions_reached') === '1' || undefined,
        };
      }
      const limit = MAX_COMPLETIONS + 1;
      const { result } = await gdb.ask<string[]>('complete_expression', { text, limit, thread, frame });
      return { items: result.slice(0, MAX_COMPLETIONS), more: result.length === limit || undefined };
    },
  };
}
