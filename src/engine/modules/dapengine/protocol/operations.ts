/**
 * What an agent answers besides DAP's own requests: the arguments and the result of each operation. An agent
 * is Python code from ../python that runs inside the debugger, and is reached through `evaluate`.
 */
import type { BreakpointLocation } from '../../../../models/interfaces/debugger/breakpoints.js';
import type { SignalRule } from '../../../../models/interfaces/debugger/execution.js';
import type { Register } from '../../../../models/interfaces/debugger/machine.js';
import type { FunctionMatch, Library } from '../../../../models/interfaces/debugger/symbols.js';
import type { DatumType } from '../../../../models/interfaces/value-source.js';
import type { NodeKind } from '../../../../models/interfaces/walk-node.js';
import type { Stop } from '../../../../models/status.js';
import type { Location } from '../../../debuggers/location.js';

/** Why one thread stands still. */
export interface Cause
  extends Pick<Stop, 'reason' | 'threadId' | 'signal' | 'description' | 'returnValue' | 'faultAddress'> {
  /** A signal handler has returned to the breakpoint that the thread was leaving. */
  readonly returned?: boolean;
  /** The thread has handlers, and is at the same breakpoint with the same registers as at its last stop. */
  readonly unmoved?: boolean;
  /** The adapter's ids of the breakpoints there, if it tells them. */
  readonly ids?: readonly number[] | undefined;
  readonly atFunction?: boolean;
  readonly caught?: 'throw' | 'catch' | undefined;
}

/** A value. Numbers and addresses are decimal or `0x…` text, and bytes are hexadecimal. */
export interface Row {
  readonly handle: number;
  readonly kind: NodeKind;
  readonly name: string | number;
  readonly type: string;
  readonly valueType: DatumType;
  readonly value: null | boolean | string | [string, string];
  readonly address: string;
  readonly size: number;
  readonly flags: number;
  readonly childCount: number;
  readonly identity: number;
  readonly indirect: boolean;
  /** Its first children, sent ahead to save round trips. */
  readonly children?: Row[];
}

interface InFrame {
  readonly frameId?: number | undefined;
}
interface Timed extends InFrame {
  readonly timeoutMs: number;
}
interface InView extends InFrame {
  readonly view: number;
}
type Nothing = Record<string, never>;

export interface Operations {
  causes: [Nothing, Cause[]];
  locations: [{ ids: number[] }, BreakpointLocation[][]];
  /** `wrote` is true if it may have assigned or called. */
  evaluateText: [Timed & { expression: string }, { value: string; type?: string; wrote: boolean }];
  holds: [Timed & { condition: string; readOnly: boolean }, boolean];
  /** Tests a condition again, if that can be done with no side effects; otherwise it is true. */
  stillHolds: [Timed & { condition: string }, boolean];
  /** How the debug information spells a file, which may be through other symbolic links. */
  sourcePath: [{ file: string; line?: number | undefined }, string];
  /** Steps threads off their breakpoints if signals may get in the way. The adapter sends no `event` that comes of it. */
  leaveBreakpoints: [Nothing, { event?: 'stopped' | 'exited'; exitCode?: number }];
  complete: [InFrame & { text: string; console: boolean }, string[]];
  /** With the thread and frame that the command leaves selected, if it can select. */
  console: [InFrame & { command: string }, { output: string; threadId?: number; frame?: number }];
  jump: [Location & { threadId: number }, null];
  libraries: [Nothing, Library[]];
  functions: [{ query: string; limit: number }, FunctionMatch[]];
  registers: [InFrame & { all: boolean }, Omit<Register, 'changed'>[]];
  writeRegister: [Timed & { name: string; value: string }, null];
  signals: [{ change?: Pick<SignalRule, 'name' | 'stop' | 'pass'> }, SignalRule[]];
  /** The function around an address. */
  extent: [{ address: string }, { start: string; count: number } | null];
  /** Finishes loading a target, and gives warnings about it. */
  prepareTarget: [{ kind: string; args: readonly string[]; sourceMap: string[][] }, string[]];
  stepInstruction: [{ threadId: number; over: boolean }, null];
  roots: [
    InView &
      Timed & {
        expressions?: readonly string[];
        scope?: 'locals' | 'globals';
        raw: boolean;
        allowCalls: boolean;
        maxString: number;
        childLimit: number;
      },
    { key: string; row: Row; refusal?: string }[],
  ];
  children: [
    InView & { handle: number; start: number; count: number; pointers: boolean; levels?: number | undefined },
    Row[],
  ];
  assign: [InView & { handle: number; expression: string }, null];
  release: [InView, null];
}
