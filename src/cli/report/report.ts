/** What a report holds. `--format json` prints it as it is. */
import type { Thread } from '../../models/interfaces/debugger/inspection.js';
import type { Stacks } from '../../models/stacks.js';
import type { Stop, TargetInfo } from '../../models/status.js';

export interface Local {
  readonly name: string;
  readonly type: string;
  /** One line. `…` stands wherever something is left out. */
  readonly value: string;
}

export interface FrameLocals {
  readonly threadId: number;
  readonly level: number;
  readonly variables: readonly Local[];
}

/** What was seen of a stopped program. */
export interface Findings extends Stacks {
  readonly stop: Stop;
  readonly threads: readonly Pick<Thread, 'id' | 'tid' | 'name'>[];
  readonly locals: readonly FrameLocals[];
}

/** How a program that the command ran came to its end. */
export interface Ending {
  readonly exitCode?: number | undefined;
  readonly exitSignal?: string | undefined;
  /** It had not ended after this long, when the time was up or the command was interrupted. */
  readonly hungAfterSeconds?: number;
  /** Its faults besides the one that is reported; the first few of `otherFaultCount`. */
  readonly otherFaults?: readonly Stop[];
  readonly otherFaultCount?: number;
}

export interface Report extends Partial<Findings>, Ending {
  readonly target: TargetInfo;
  /** How long a process that was attached stood still. */
  readonly pausedMs?: number;
}
