/** Gets GDB to a process on this machine. */
import { attachObstacle } from '../../../system/processes/process-list.js';
import type { Cause } from '../control/stop-records.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { mi } from '../gdb/mi/quote.js';
import type { TargetOf } from './checks.js';

export async function attach(engine: Engine, { pid }: TargetOf<'attach'>): Promise<Cause> {
  const remedy =
    'Run varwalk as the same user, or with CAP_SYS_PTRACE; in a container add --cap-add SYS_PTRACE.';
  await engine
    .sendSlow(mi('-target-attach', pid))
    .catch(
      refusal(
        'attach_failed',
        (said) => `Cannot attach to process ${pid}: ${said} ${attachObstacle(pid) ?? remedy}`,
      ),
    );
  return { reason: 'attach' };
}
