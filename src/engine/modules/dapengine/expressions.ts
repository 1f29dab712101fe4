/** Evaluates users' expressions. Their text goes to an agent as data, or to `evaluate`, but never to a repl. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { quoted } from '../../../models/errors.js';
import type { AdapterSession } from './adapter-session.js';
import { Refusal, refusedAs } from './protocol/connection.js';
import type { Operations } from './protocol/operations.js';

export const EVALUATE_MS = 10_000;
/** An agent abandons a call by itself. Its request has this much longer, to say so. */
export const UNWIND_MS = 3000;

/** What adapters are known to take for a command of their own, whatever the context. */
const COMMAND = /^\s*(`|-exec\s|dlv\s)/;
const FALSE = /^(false|0(\.0*)?|0x0+|none|nil|null(ptr)?|undefined)$/i;
/** A call, an assignment or an increment, in most languages. */
const ACTION = /[\p{L}\p{N}_)\]>]\s*\(|\+\+|--|<<=|>>=|(?<![=!<>])=(?!=)/u;

/**
 * With `hover`, DAP asks the adapter to cause no side effects. One that has not announced hovers cannot be
 * asked that, so it gets only what does not look like an action.
 */
export async function evaluateInAdapter(
  dap: AdapterSession,
  args: { expression: string; frameId: number | undefined; context: 'watch' | 'hover' },
  timeoutMs?: number,
): Promise<Dap.EvaluateResponse['body']> {
  if (COMMAND.test(args.expression)) throw new Refusal('That is a debugger command, not an expression.');
  if (args.context === 'watch' || dap.capabilities.supportsEvaluateForHovers) {
    return dap.request('evaluate', args, timeoutMs);
  }
  if (ACTION.test(args.expression))
    throw new Refusal('It may call or assign. Set "allowCalls" to permit that.');
  return dap.request('evaluate', { ...args, context: 'watch' }, timeoutMs);
}

export function evaluateText(
  dap: AdapterSession,
  expression: string,
  frameId: number | undefined,
  timeoutMs = EVALUATE_MS,
): Promise<Operations['evaluateText'][1]> {
  const evaluated = dap.can('evaluateText')
    ? dap.ask('evaluateText', { expression, frameId, timeoutMs }, timeoutMs + UNWIND_MS)
    : evaluateInAdapter(dap, { expression, frameId, context: 'watch' }, timeoutMs).then(
        ({ result, type }) => ({ value: result, type, wrote: ACTION.test(expression) }),
      );
  return evaluated.catch(
    refusedAs('bad_expression', (said) => `Cannot evaluate ${quoted(expression)}: ${said}`),
  );
}

export async function holds(
  dap: AdapterSession,
  condition: string,
  frameId: number | undefined,
  readOnly = false,
): Promise<boolean> {
  if (dap.can('holds')) return dap.ask('holds', { condition, frameId, readOnly, timeoutMs: EVALUATE_MS });
  return !FALSE.test((await evaluateText(dap, condition, frameId)).value);
}

/** For a stop whose condition the adapter has tested: LLDB also stops, without a word, when the test fails. */
export async function stillHolds(
  dap: AdapterSession,
  condition: string,
  frameId: number | undefined,
): Promise<boolean> {
  return !dap.can('stillHolds') || dap.ask('stillHolds', { condition, frameId, timeoutMs: EVALUATE_MS });
}
