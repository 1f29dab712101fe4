/** Brings lookups in containers, such as `m[key]`, to `evaluate`, to logpoints and to conditions. */
import { messageOf, VarwalkError } from '../../../../models/errors.js';
import type { Target } from '../../../values/debug-info.js';
import { KnownTypes, Types } from '../../../values/expressions/types.js';
import { Fault } from '../../../values/faults.js';
import { judge, namesIn } from '../../../values/lookups/conditions.js';
import type { TypeInfo } from '../../../values/type-info.js';
import { AgentError } from '../gdb/agent.js';
import { gdbMiscomputes } from './arithmetic.js';
import { asFault } from './debug-info.js';
import type { ValueHost } from './host.js';
import { sharedOf } from './index.js';

/** The function in python/varwalk/values/lookups.py that stands for a condition with lookups. */
export const TEST_FUNCTION = '$_varwalk_test';

/** A function that is inlined or instantiated in many places is judged at this many. */
const MAX_SITES = 16;

const LITERAL = /^(true|false|nullptr|NULL)$/;

interface Place {
  readonly threadId?: number | undefined;
  readonly frame?: number | undefined;
}

/** Has GDB evaluate an expression, with its lookups worked out first. Most are plain, and take one question. */
export async function evaluateWithLookups<T>(
  host: ValueHost,
  expression: string,
  { threadId, frame = 0 }: Place,
  timeoutMs: number,
): Promise<T> {
  const ask = async <R>(operation: string, text: string): Promise<R> =>
    (await host.agent.ask<R>(operation, { expression: text, thread: threadId, frame }, timeoutMs)).result;
  if (threadId === undefined) return ask('evaluate_text', expression);
  const plain = await ask<T | null>('evaluate_plain', expression);
  if (plain) return plain;
  const deadline = performance.now() + timeoutMs;
  const text = await sharedOf(host)
    .rewrite(expression, { threadId, frame, deadline, allowCalls: true }, 'value')
    .catch((thrown) => {
      // As GDB's own errors are, since it may be one.
      throw thrown instanceof Fault ? new AgentError(thrown.reason, 'error') : thrown;
    });
  return ask('evaluate_text', text ?? expression);
}

/**
 * What GDB is to be given for a breakpoint's condition, which is the condition itself unless it has lookups. Throws
 * `bad_expression` if it cannot be evaluated at any of these addresses. `parse` has GDB read a text there.
 */
export async function conditionFor(
  host: ValueHost,
  id: number,
  condition: string,
  addresses: readonly string[],
  parse: (text: string) => Promise<unknown>,
): Promise<string> {
  const symbols = host.symbolsVersion;
  const info: TypeInfo = async (question, about) =>
    (await host.agent.ask<never>('site_question', { symbols, question, about }).catch(asFault)).result;
  const known = new KnownTypes();
  const judgements = [];
  let seen: { text: string; isRust: boolean } | undefined;
  for (const address of addresses.slice(0, MAX_SITES)) {
    type Described = Target & { text: string; isRust: boolean; names: [string, number][] };
    const { result } = await host.agent.ask<Described | null>('describe_site', {
      symbols,
      address,
      condition,
    });
    if (!result) continue;
    seen ??= result;
    const site = {
      types: new Types(known, info, result),
      isRust: result.isRust,
      miscomputes: gdbMiscomputes,
      names: new Map(result.names),
    };
    judgements.push(
      await judge(result.text, site, host.views?.catalogue).catch((thrown) => {
        if (thrown instanceof Fault) return { lookups: true };
        throw thrown;
      }),
    );
  }
  const isWhole = judgements.length > 0 && judgements.length === addresses.length;
  const [first] = judgements;
  if (isWhole && first && 'never' in first && judgements.every((one) => 'never' in one)) {
    throw new VarwalkError('bad_expression', `The condition cannot be used there: ${first.never}`);
  }
  const hasLookups = judgements.some((one) => 'lookups' in one && one.lookups);
  // Where the types are not known yet, anything that could be a lookup is taken for one.
  if (!hasLookups && (judgements.length > 0 || !/["[]|->|\w\s*\(/.test(condition))) return condition;
  const names = namesIn(seen?.text ?? condition, seen?.isRust ?? false);
  if (!names && !hasLookups) return condition;
  // GDB will not see the condition's names, so it is asked about them now.
  await parse([...(names ?? []).filter((name) => !LITERAL.test(name)), '0'].join(' + ')).catch((error) => {
    if (!/^No symbol/.test(messageOf(error))) return;
    throw new VarwalkError('bad_expression', `The condition cannot be used there: ${messageOf(error)}`);
  });
  return `${TEST_FUNCTION}(${id})`;
}

/** Answers `TEST_FUNCTION`, while GDB holds the program at the hit. */
export async function answerTest(host: ValueHost, condition: string, threadId: number): Promise<void> {
  const deadline = performance.now() + host.context.settings.commandTimeoutMs;
  // A watchpoint's condition is evaluated in the frame in which it was set.
  const { result: frame } = await host.agent.ask<number>('test_frame');
  const answer = await sharedOf(host)
    .rewrite(condition, { threadId, frame, deadline, allowCalls: true }, 'condition')
    .then(
      (text) => ({ expression: text ?? condition }),
      (thrown) => ({ error: thrown instanceof Fault ? thrown.reason : messageOf(thrown) }),
    );
  await host.agent.ask('answer_test', { answer });
}
