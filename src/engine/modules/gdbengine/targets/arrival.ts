import { VarwalkError } from '../../../../models/errors.js';
import type { TargetInfo } from '../../../../models/status.js';
import { explained } from '../control/stop-explanation.js';
import type { Cause } from '../control/stop-records.js';
import type { Engine } from '../engine.js';

/** Runs a command that leaves GDB with a stopped program, then tells clients of it. */
export async function arrive(
  engine: Engine,
  target: TargetInfo,
  command: () => Promise<Cause>,
): Promise<void> {
  const { gdb, control, inferiors, suspensions, board, context } = engine;
  const stopped = new Promise<void>((resolve) => {
    control.onArrival = resolve;
  });
  try {
    const cause = await command();
    if (target.kind !== 'core') {
      const clock = gdb.watch(context.settings.loadTimeoutMs);
      await stopped;
      clock.finish();
    }
    const place = await inferiors.whereItIs();
    if (!place)
      throw new VarwalkError('bad_target', 'The target has no stopped thread. It may have just exited.');
    const stop = { ...cause, ...place };
    const told = (await explained(gdb, stop)) ?? stop;
    suspensions.begin(place.threadId);
    board.stopped(told, { ...target, pid: inferiors.pids[0] });
  } finally {
    control.onArrival = undefined;
  }
}
