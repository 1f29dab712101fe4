import { VarwalkError } from '../../../../models/errors.js';
import type { TargetInfo } from '../../../../models/status.js';
import { explained } from '../control/stop-explanation.js';
import type { Cause } from '../control/stop-records.js';
import type { Engine } from '../engine.js';

export interface Arrival {
  readonly cause: Cause;
  /** What clients are told of the target, besides its kind, program and process. */
  readonly details: Partial<TargetInfo>;
  readonly warnings: string[];
}

/** Runs a command that leaves GDB with a stopped program, then tells clients of it. Gives warnings. */
export async function arrive(
  engine: Engine,
  target: TargetInfo,
  command: () => Promise<Arrival>,
): Promise<string[]> {
  const { gdb, control, inferiors, suspensions, board, context } = engine;
  const stopped = new Promise<void>((resolve) => {
    control.onArrival = resolve;
  });
  try {
    const { cause, details, warnings } = await command();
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
    board.stopped(told, { ...target, ...details, pid: inferiors.pids[0] });
    return warnings;
  } finally {
    control.onArrival = undefined;
  }
}
