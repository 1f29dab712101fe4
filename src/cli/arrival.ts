/** Runs the program to the place that `--at` names. */
import { hasCapability } from '../engine/dynmods/calls.js';
import type { Session } from '../engine/sessions/session.js';
import { quoted } from '../models/errors.js';
import { IDebugger } from '../models/interfaces/debugger/index.js';
import type { Status, Stop } from '../models/status.js';
import { ExitCode, Failure } from './failure.js';
import { placeOf } from './frame-choice.js';
import { breakAt, type Debugger } from './local-sessions.js';
import type { ReadingFlags } from './reading-options.js';
import { parseLocation } from './target-options.js';

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
const ASSIGNMENT = /(?<![=!<>])=(?!=)|<<=|>>=|\+\+|--/;

function fate(
  { state, exitCode, exitSignal, failure }: Status,
  last: Stop | undefined,
  seconds: number,
): string {
  if (state === 'failed') return `the debugger failed. ${failure}`;
  if (state !== 'exited')
    return `it was still running after ${seconds} s. Raise --wait-seconds if it needs longer.`;
  if (!exitSignal) return `it exited with code ${exitCode}.`;
  return `it was killed by ${exitSignal}${last?.signal === exitSignal ? ` ${placeOf(last.frame)}` : ''}.`;
}

/** Whether the engine can keep a condition from assigning. If it cannot, one that plainly assigns is refused here. */
function canGuard(session: Session, condition: string, adapter: string | undefined): boolean {
  if (hasCapability(session.dynmods.lookup(IDebugger), 'readOnlyConditions')) return true;
  // In Python, = only names an argument.
  if ((adapter === 'debugpy' ? /:=/ : ASSIGNMENT).test(condition.replace(QUOTED, ''))) {
    throw new Failure(
      `The condition ${quoted(condition)} assigns, which --if may not do. To compare, use ==.`,
    );
  }
  return false;
}

/** Signals on the way are the program's own business, so it gets them and goes on. */
export async function runTo(
  session: Session,
  call: Debugger,
  at: string,
  flags: ReadingFlags,
): Promise<void> {
  const { if: condition, hit } = flags;
  const readOnlyCondition =
    (condition !== undefined && canGuard(session, condition, flags.adapter)) || undefined;
  // A debugger would count a hit at which the condition fails among those to ignore, and say nothing.
  const ignoreCount = condition === undefined ? hit - 1 : 0;
  const { id } = await breakAt(call, { ...parseLocation(at), condition, readOnlyCondition, ignoreCount });

  const deadline = Date.now() + flags.waitSeconds * 1000;
  const waitMs = (): number => Math.max(1, deadline - Date.now());
  let status = await call('exec', {
    action: session.status.state === 'stopped' ? 'continue' : 'run',
    waitMs: waitMs(),
  });
  let last: Stop | undefined;
  for (let hits = ignoreCount; status.state === 'stopped'; ) {
    last = status.stop;
    if (last?.conditionError !== undefined) {
      throw new Failure(
        `The condition ${quoted(condition ?? '')} failed ${placeOf(last.frame)}: ${last.conditionError}`,
      );
    }
    if (last?.breakpoint === id && ++hits === hit) return;
    if (Date.now() >= deadline) break;
    status = await call('exec', { action: 'continue', waitMs: waitMs() });
  }

  // A condition in a library is first read when that is loaded. If it is no good there, it is never true.
  const { items } =
    condition === undefined || status.state === 'failed' ? { items: [] } : await call('listBreakpoints', {});
  const complaint = items.flatMap(({ warnings = [] }) => warnings).find((text) => /\bcondition\b/.test(text));
  if (complaint)
    throw new Failure(`Cannot stop at ${quoted(at)} if ${quoted(condition ?? '')}. ${complaint}`);

  const wanted = `${quoted(at)}${flags.if ? ` with ${quoted(flags.if)}` : ''}${flags.hit > 1 ? ` ${flags.hit} times` : ''}`;
  throw new Failure(
    `The program never reached ${wanted}: ${fate(status, last, flags.waitSeconds)}`,
    ExitCode.notReached,
  );
}
