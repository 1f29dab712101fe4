/** `varwalk dump`: one walk, printed. */
import type { Session } from '../../engine/sessions/session.js';
import { messageOf, quoted } from '../../models/errors.js';
import type { Target } from '../../models/interfaces/debugger/target.js';
import { IVarListWalker, IVarWalker, type WalkNode } from '../../models/interfaces/var-walker.js';
import type { WalkSpec } from '../../models/interfaces/walk-request.js';
import type { Configuration } from '../configuration.js';
import { ExitCode, Failure, misuse, warn } from '../failure.js';
import { withLifetime } from '../lifetime.js';
import { debuggerOf, openSession, withSessions } from '../local-sessions.js';
import { runTo } from './arrival.js';
import { FORMATS, type Format } from './formats.js';
import { type DumpFlags, walkSpecOf } from './options.js';
import { showOutput, typeInput } from './terminal.js';

const BATCH_NODES = 2000;

async function print(session: Session, spec: WalkSpec, format: Format): Promise<void> {
  const walker = session.dynmods.lookup(spec.expression === undefined ? IVarListWalker : IVarWalker);
  const batch: WalkNode[] = [];
  let empty = true;
  let badRoot: WalkNode | undefined;
  const flush = (): void => {
    if (batch.length === 0) return;
    process.stdout.write(format.nodes(batch.splice(0), empty));
    empty = false;
  };
  const outcome = await walker.visitWalk(spec, (node) => {
    if (node.parent === 0 && node.kind === 'error' && !spec.scope) badRoot ??= node;
    if (batch.push(node) >= BATCH_NODES) flush();
  });
  flush();
  process.stdout.write(format.end(outcome, empty));

  const { status, detail = '' } = outcome;
  if (status === 'failed' || status === 'cancelled') throw new Failure(`The walk is unfinished. ${detail}`);
  if (status === 'truncated') warn([`The walk is truncated. ${detail}`.trim()]);
  if (badRoot) throw new Failure(`Cannot read ${quoted(badRoot.name)}: ${badRoot.value}`);
}

export function dump(
  configuration: Configuration,
  target: Target,
  expressions: string[],
  flags: DumpFlags,
): Promise<number> {
  const { at } = flags;
  if (at === undefined && target.kind === 'launch') {
    throw misuse('Say where to look: --at LOCATION runs the program, and --core FILE opens its core.');
  }
  return withLifetime(configuration, (lifetime) =>
    withSessions(configuration.settings, lifetime, async (sessions) => {
      const { session } = await openSession(sessions, flags.adapter);
      const call = debuggerOf(session, lifetime.stop);
      showOutput(session);
      warn((await call('setTarget', target)).warnings);
      if (at !== undefined) {
        typeInput(call).catch((error) => {
          if (!session.ending) warn([`The program did not get all its input. ${messageOf(error)}`]);
        });
        await runTo(call, at, flags);
      }
      await print(session, walkSpecOf(expressions, flags), FORMATS[flags.format]());
      return ExitCode.ok;
    }),
  );
}
