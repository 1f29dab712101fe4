/** Brings a program to where a command line says, for a command that reads its variables. */
import type { Session } from '../engine/sessions/session.js';
import { messageOf } from '../models/errors.js';
import type { WalkSpec } from '../models/interfaces/walk-request.js';
import { runTo } from './arrival.js';
import type { Configuration } from './configuration.js';
import { warn } from './failure.js';
import { chooseFrame } from './frame-choice.js';
import { withLifetime } from './lifetime.js';
import { debuggerOf, openSession, withSessions } from './local-sessions.js';
import type { Reading, ReadingFlags } from './reading-options.js';
import { showOutput, typeInput } from './terminal.js';

/** The root fields of a request. */
export type Roots = Reading['roots'] & Pick<WalkSpec, 'threadId' | 'frame'>;

/** Gives the exit code of `read`. Afterwards a program that was started is ended, and one that was attached runs on. */
export function whileStopped(
  configuration: Configuration,
  { target, roots }: Reading,
  flags: ReadingFlags,
  read: (session: Session, roots: Roots, stop: AbortSignal) => Promise<number>,
): Promise<number> {
  return withLifetime(configuration, (lifetime) =>
    withSessions(configuration.settings, lifetime, async (sessions) => {
      const { session } = await openSession(sessions, flags.adapter);
      const call = debuggerOf(session, lifetime.stop);
      showOutput(session);
      warn((await call('setTarget', target)).warnings);
      if (target.kind === 'launch' && target.stdin === undefined) {
        typeInput(call).catch((error) => {
          if (!session.ending) warn([`The program did not get all its input. ${messageOf(error)}`]);
        });
      }
      if (flags.at !== undefined) await runTo(session, call, flags.at, flags);
      const frame = await chooseFrame(call, session.status, flags);
      return read(session, { ...roots, threadId: flags.threadId, frame }, lifetime.stop);
    }),
  );
}
