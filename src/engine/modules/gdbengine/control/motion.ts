import type { Stop } from '../../../../models/status.js';
import type { MiCommand } from '../gdb/mi/quote.js';

/** One resume of the program. */
export interface Motion {
  readonly command: MiCommand;
  /** A step cannot be taken up again from wherever an interruption finds it. */
  readonly step?: boolean;
  /** The thread that takes the step. */
  readonly threadId?: number | undefined;
  /** It goes through recorded execution. */
  readonly replay?: boolean;
  /** What carries it on after an interruption; `continue` by default. */
  readonly again?: MiCommand | undefined;
  /** Has the last word on the stop that ends it. */
  readonly review?: Reviewer | undefined;
  /** Called once, when the program comes to a rest that clients see, or the resume is refused. */
  readonly ended?: (() => void) | undefined;
}

/** The stop that clients are to see, or the motion that carries on with no word to them. */
export type Verdict = Stop | Motion;

/** Looks at a stop before clients hear of it. Undefined lets it pass at once. */
export type Reviewer = (stop: Stop) => Promise<Verdict> | undefined;
