/** IValueSource on a debug adapter. */
import type {
  ValueSourceMembers,
  ValueView,
  ViewOptions,
} from '../../../../models/interfaces/value-source.js';
import type { Engine } from '../engine.js';
import { refusedAs } from '../protocol/connection.js';
import type { Stacks } from '../stacks.js';
import { AgentReader } from './agent-reader.js';
import type { Reader } from './reader.js';
import { TextReader } from './text-reader.js';

export function createValueSource(engine: Engine, stacks: Stacks): ValueSourceMembers {
  let views = 0;

  function openView(options: ViewOptions): ValueView {
    const { signal, hidden, threadId: stopped } = engine.suspensions.current();
    const { dap } = engine;
    let reader: Reader | undefined;
    let closed = false;
    // Python objects must be let go before the program moves, or they would live longer than without a debugger.
    const close = (): void => {
      signal.removeEventListener('abort', close);
      if (!closed) reader?.close();
      closed = true;
    };
    signal.addEventListener('abort', close);

    async function open(): Promise<{ reader: Reader; prefix: string }> {
      const frame = await stacks.find(dap, options);
      signal.throwIfAborted();
      reader = dap.can('roots')
        ? new AgentReader(dap, frame.id, options, ++views)
        : new TextReader(dap, frame.id, options);
      if (closed) throw new Error('The view is closed.');
      return { reader, prefix: `${options.threadId ?? stopped} ${frame.name} ` };
    }

    return {
      signal,
      stop: hidden ? undefined : { ...engine.count },
      async evaluate(expressions) {
        const { reader, prefix } = await open();
        return (await reader.evaluate(expressions)).map((root) => ({ ...root, key: prefix + root.key }));
      },
      async scope(scope) {
        const { reader, prefix } = await open();
        const own = scope === 'locals' ? prefix : '';
        return (await reader.scope(scope)).map((root) => ({ ...root, key: own + root.key }));
      },
      async assign(trail, expression) {
        await reader
          ?.assign(trail, expression)
          .catch(refusedAs('bad_value', (said) => `Cannot assign: ${said}`));
        engine.valuesChanged();
      },
      close,
    };
  }

  return { openView };
}
