/** What the value source needs from the rest of gdbengine. */
import type { Suspension } from '../../../debuggers/suspensions.js';
import type { DynmodContext } from '../../../dynmods/dynmod.js';
import type { CoreFile } from '../../../values/memory/core-file.js';
import type { SessionViews } from '../../../values/views/session-views.js';
import type { Agent } from '../gdb/agent.js';

export type { Suspension };

export interface ValueHost {
  readonly context: DynmodContext;
  /** The Python agent of the present GDB. A revived session has a new one. */
  readonly agent: Pick<Agent, 'ask'>;
  /** The target's core file, if it is one. */
  readonly core?: CoreFile | undefined;
  /** The users' Natvis files. */
  readonly views?: SessionViews;
  /** The same object for as long as the program stands still. Throws `wrong_state` if it does not. */
  suspension(): Suspension;
  /** Rises when types or symbols may have changed: a new program, process, library or GDB, a console command. */
  readonly symbolsVersion: number;
  /** Rises with each new process, after which values have no previous stop to be compared with. */
  readonly runVersion: number;
  /** Rises at each stop that clients see. */
  readonly stopVersion: number;
  /** Rises when memory or registers may have changed: at each suspension and after each write. */
  readonly memoryVersion: number;
  /** To be called after writing to the program: raises `memoryVersion` and tells the clients. */
  valuesChanged(): void;
}
