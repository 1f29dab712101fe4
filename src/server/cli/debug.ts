import type { Target } from '../../models/interfaces/debugger/target.js';
import type { Configuration } from './configuration.js';
import { warn } from './failure.js';
import { COMMAND_LEASE_SECONDS, debuggerOf } from './local-sessions.js';
import { serve } from './serve.js';
import { parseLocation, type TargetFlags } from './target-options.js';

export interface DebugFlags extends TargetFlags {
  readonly at?: string[];
}

/** `serve`, with one session that stays whether or not a page has it open. */
export function debug(
  configuration: Configuration,
  target: Target,
  { at = [] }: DebugFlags,
): Promise<number> {
  const locations = at.map(parseLocation);
  return serve(configuration, {
    anyPort: true,
    async open({ sessions }, stop) {
      const { session, ref } = await sessions.create(undefined, COMMAND_LEASE_SECONDS);
      // A drain waits for clients, not for this command.
      stop.addEventListener('abort', () => session.references.release(ref.id));
      const call = debuggerOf(session, stop);
      warn((await call('setTarget', target)).warnings);
      for (const location of locations) warn((await call('addBreakpoint', location)).warnings);
      if (locations.length > 0) await call('exec', { action: target.kind === 'launch' ? 'run' : 'continue' });
      return session.id;
    },
  });
}
