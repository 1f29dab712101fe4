/** Running, stepping and pausing. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { VarwalkError } from '../models/errors.js';
import type { ExecRequest } from '../models/interfaces/debugger/execution.js';
import type { Debuggee } from './debuggee.js';
import { Handles } from './protocol/handles.js';
import type { Handlers } from './protocol/requests.js';

type Own =
  | 'continue'
  | 'next'
  | 'stepIn'
  | 'stepOut'
  | 'stepBack'
  | 'reverseContinue'
  | 'pause'
  | 'goto'
  | 'gotoTargets';

export function execution(current: () => Debuggee): Pick<Handlers, Own> {
  const gotoTargets = new Handles<{ file: string; line: number }>('target');

  async function resume(request: ExecRequest): Promise<void> {
    const debuggee = current();
    const { session } = debuggee;
    if (request.reverse && !(await session.status()).recording) {
      throw new VarwalkError(
        'wrong_state',
        'Nothing has been recorded. Set "record": true in the configuration.',
      );
    }
    await session.debugger.exec(request);
    debuggee.resumedByEditor = true;
  }

  async function step(
    action: 'next' | 'step' | 'finish',
    { threadId, granularity }: Dap.NextArguments,
    reverse?: true,
  ): Promise<void> {
    if (granularity === 'instruction' && action !== 'finish') {
      return resume({ action: `${action}Instruction`, threadId, reverse });
    }
    const { session, configuration, status } = current();
    // Whoever has stopped in a library means to step there.
    const inLibrary = status.stop?.threadId === threadId && status.stop.frame.own === false;
    const ownCode = configuration.ownCode && session.can('ownCode') && !inLibrary && !reverse;
    // With `ownCode` a step costs three times as much, and a `next` seldom leaves the program's own code.
    await resume({ action, threadId, reverse, ownCode: (ownCode && action !== 'next') || undefined });
    current().leavesLibraries = ownCode && action === 'next';
  }

  return {
    async continue() {
      await resume({ action: 'continue' });
      return { allThreadsContinued: true };
    },
    reverseContinue: () => resume({ action: 'continue', reverse: true }),
    next: (args) => step('next', args),
    stepIn: (args) => step('step', args),
    stepOut: (args) => step('finish', args),
    stepBack: (args) => step('next', args, true),
    async pause() {
      await current().session.debugger.exec({ action: 'pause' });
    },
    gotoTargets({ source, line }) {
      const { sources } = current();
      const id = gotoTargets.add({ file: sources.serverFile(source), line: sources.serverLine(line) });
      return { targets: [{ id, label: `Line ${line}`, line }] };
    },
    goto: ({ threadId, targetId }) => resume({ action: 'jump', threadId, ...gotoTargets.get(targetId) }),
  };
}
