/** Reads frames, stops and exits out of MI records. */
import { constants } from 'node:os';
import type { Frame, Status, Stop } from '../../../../models/status.js';
import type { MiTuple } from '../gdb/mi/parser.js';

/** A stop but for its thread and frame. */
export type Cause = Omit<Stop, 'threadId' | 'frame'>;

const MAX_ARGUMENT_LENGTH = 200;

const REASONS: Readonly<Record<string, Stop['reason']>> = {
  'breakpoint-hit': 'breakpoint',
  'watchpoint-trigger': 'watchpoint',
  'read-watchpoint-trigger': 'watchpoint',
  'access-watchpoint-trigger': 'watchpoint',
  'watchpoint-scope': 'watchpoint-scope',
  'function-finished': 'finish',
  'location-reached': 'location',
  'end-stepping-range': 'step',
  'signal-received': 'signal',
  'no-history': 'history-end',
  fork: 'catchpoint',
  vfork: 'catchpoint',
  exec: 'catchpoint',
  'syscall-entry': 'catchpoint',
  'syscall-return': 'catchpoint',
};

/** Without GDB's padding; undefined for `<PENDING>` and the like. */
export function addressOf(text: string | undefined): string | undefined {
  return text !== undefined && /^0x[0-9a-f]+$/i.test(text) ? `0x${BigInt(text).toString(16)}` : undefined;
}

export function argumentsOf(frame: MiTuple): NonNullable<Frame['args']> {
  return frame.tuples('args').map((argument) => {
    const value = argument.text('value') ?? '...';
    const short = value.length > MAX_ARGUMENT_LENGTH ? `${value.slice(0, MAX_ARGUMENT_LENGTH)}...` : value;
    return { name: argument.text('name') ?? '', value: short };
  });
}

export function frameOf(frame: MiTuple): Frame {
  const name = frame.text('func');
  return {
    level: frame.integer('level') ?? 0,
    function: name === '??' ? undefined : name,
    file: frame.text('fullname') ?? frame.text('file'),
    line: frame.integer('line'),
    address: addressOf(frame.text('addr')),
    library: frame.text('from'),
    args: argumentsOf(frame),
  };
}

/** The kernel's id for a thread, from what GDB calls it: `Thread 0x7f… (LWP 12)`, `process 12` or `Thread 10.12`. */
export function tidOf(targetId: string | undefined): number | undefined {
  const tid = /(?:LWP |^process |^Thread \d+\.)(\d+)/.exec(targetId ?? '')?.[1];
  return tid === undefined ? undefined : Number(tid);
}

function descriptionOf(results: MiTuple): string | undefined {
  const reason = results.text('reason');
  const call = results.text('syscall-name') ?? results.text('syscall-number');
  if (reason === 'syscall-entry') return `Calling ${call}`;
  if (reason === 'syscall-return') return `Returning from ${call}`;
  if (reason === 'fork' || reason === 'vfork') return `Forked process ${results.text('newpid')}`;
  if (reason === 'exec') return `Executing ${results.text('new-exec')}`;
  if (reason === 'watchpoint-scope')
    return 'The watched variable has left its scope, so the watchpoint is deleted';
  return results.text('signal-meaning');
}

/** A `*stopped` record but for its thread and frame. `breakpoint` is still GDB's own number. */
export function causeOf(results: MiTuple): Cause {
  const watchpoint = results.tuple('wpt') ?? results.tuple('hw-rwpt') ?? results.tuple('hw-awpt');
  const value = results.tuple('value');
  return {
    reason: REASONS[results.text('reason') ?? ''] ?? 'other',
    breakpoint: results.integer('bkptno') ?? results.integer('wpnum') ?? watchpoint?.integer('number'),
    signal: results.text('signal-name'),
    description: descriptionOf(results),
    returnValue: results.text('return-value'),
    oldValue: value?.text('old'),
    newValue: value?.text('new') ?? value?.text('value'),
  };
}

export type Exit = Pick<Status, 'exitCode' | 'exitSignal'>;

export function killedBy(signal: string): Exit {
  const number: number | undefined = constants.signals[signal as NodeJS.Signals];
  return { exitCode: 128 + (number ?? Number(/\d+$/.exec(signal)?.[0] ?? 0)), exitSignal: signal };
}

/** Undefined unless the `*stopped` record is an exit. */
export function exitOf(results: MiTuple): Exit | undefined {
  switch (results.text('reason')) {
    case 'exited-normally':
      return { exitCode: 0 };
    case 'exited':
      return { exitCode: Number.parseInt(results.text('exit-code') ?? '0', 8) };
    case 'exited-signalled':
      return killedBy(results.text('signal-name') ?? '');
    default:
      return undefined;
  }
}
