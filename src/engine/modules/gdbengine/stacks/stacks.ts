import { MAX_STACK_FRAMES, type Stacks } from '../../../../models/stacks.js';
import type { Engine } from '../engine.js';
import { findDeadlocks } from './deadlocks.js';

/** The agent (python/varwalk/stacks) reads all threads in one question. */
export async function readStacks(engine: Engine): Promise<Stacks> {
  const { result } = await engine.gdb.ask<Omit<Stacks, 'deadlocks'>>(
    'read_stacks',
    { thread: engine.board.status.stop?.threadId, max_frames: MAX_STACK_FRAMES },
    // It may have GDB read the debug information of every library that a thread is in.
    engine.context.settings.loadTimeoutMs,
  );
  const { waits, warnings } = result;
  const groups = result.groups
    .map((group) => ({ ...group, frames: group.frames.map((frame) => engine.inferiors.classify(frame)) }))
    .sort((a, b) => b.threads.length - a.threads.length);
  return { groups, waits, deadlocks: findDeadlocks(waits), warnings };
}
