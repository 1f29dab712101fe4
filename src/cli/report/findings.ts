/** Looks at a stopped program: its stacks, and the locals of the frames that matter. */
import type { Session } from '../../engine/sessions/session.js';
import { messageOf } from '../../models/errors.js';
import type { Stacks } from '../../models/stacks.js';
import type { Stop } from '../../models/status.js';
import type { Debugger } from '../local-sessions.js';
import { readLocals } from './locals.js';
import type { Findings, FrameLocals } from './report.js';

const FRAMES_AT_FAULT = 3;
/** Beyond these, a report is no longer short, and a live process waits for it. */
const MAX_FRAMES = 8;

/** The program stopped by itself, so the thread that stopped is the one to look at. */
export function isFault({ signal, exception }: Stop): boolean {
  return exception !== undefined || (signal !== undefined && signal !== 'SIGSTOP');
}

/** The threads that explain the state, the most telling first. */
export function suspectsOf({ waits, deadlocks }: Stacks, stop: Stop): number[] {
  const holders = waits.flatMap(({ kind, owner }) => (kind === 'join' ? [] : (owner ?? [])));
  return [...new Set([...(isFault(stop) ? [stop.threadId] : []), ...deadlocks.flat(), ...holders])];
}

function framesThatMatter(stacks: Stacks, stop: Stop): Omit<FrameLocals, 'variables'>[] {
  const { groups, deadlocks } = stacks;
  const isExplained = isFault(stop) || deadlocks.length > 0;
  // With nothing to point at a thread, one that is alone in its place is the likeliest to be stuck.
  const others = isExplained ? [] : groups.toReversed().flatMap(({ threads }) => threads[0] ?? []);
  const chosen = [...new Set([...suspectsOf(stacks, stop), ...others])];
  const framesOf = new Map(groups.flatMap(({ threads, frames }) => threads.map((id) => [id, frames])));
  return chosen
    .flatMap((threadId) => {
      const isChief = chosen.length === 1 || (isFault(stop) && threadId === stop.threadId);
      const own = framesOf.get(threadId)?.filter((frame) => frame.own) ?? [];
      return own.slice(0, isChief ? FRAMES_AT_FAULT : 1).map(({ level }) => ({ threadId, level }));
    })
    .slice(0, MAX_FRAMES);
}

export async function examine(session: Session, call: Debugger): Promise<Findings> {
  const stop = session.status.stop as Stop;
  const stacks = await call('getStacks', {});
  const threads = (await call('listThreads', {})).items.map(({ id, tid, name }) => ({ id, tid, name }));
  const warnings = [...stacks.warnings];
  const locals: FrameLocals[] = [];
  for (const { threadId, level } of framesThatMatter(stacks, stop)) {
    try {
      locals.push({ threadId, level, variables: await readLocals(session, threadId, level) });
    } catch (error) {
      warnings.push(
        `The locals of thread ${threadId}, frame ${level}, could not be read. ${messageOf(error)}`,
      );
    }
  }
  return { stop, ...stacks, threads, locals, warnings };
}
