import type { Target } from '../models/interfaces/debugger/target.js';
import type { Configuration } from './configuration.js';
import { warn } from './failure.js';
import { breakAt, debuggerOf, openSession } from './local-sessions.js';
import { serve } from './serve.js';
import { parseLocation, type TargetFlags } from './target-options.js';

export interface DebugFlags extends TargetFlags {
  readonly at?: string[];
}

/** `serve`, with one session that stays whether or not a page has it open. */
export function debug(
  configuration: Configuration,
  target: Target,
  { at = [], adapter }: DebugFlags,
): Promise<number> {
  const locations = at.map(parseLocation);
  return serve(configuration, {
    anyPort: true,
    async open({ sessions }, stop) {
      const { session, release } = await openSession(sessions, adapter);
      // A drain waits for clients, not for this command.
      stop.addEventListener('abort', release);
      const call = debuggerOf(session, stop);
      warn((await call('setTarget', target)).warnings);
      for (const location of locations) await breakAt(call, location);
      if (locations.length > 0) await call('exec', { action: target.kind === 'launch' ? 'run' : 'continue' });
      return session.id;
    },
  });
}
