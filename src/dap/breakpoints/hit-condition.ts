import { quoted, VarwalkError } from '../../models/errors.js';

/** As an `ignoreCount`. */
const NEVER = 2 ** 31 - 1;

/** A hit condition, as how many hits to pass over: at the start of a run, and after each stop. */
export interface HitRule {
  readonly first: number;
  readonly between: number;
}

/** `5` and `==5` are the fifth hit alone, `>=5` and `>4` all from the fifth on, and `%5` every fifth. */
export function readHitCondition(text: string, isLogpoint: boolean): HitRule {
  const [, operator = '', digits] = /^\s*(={1,3}|>=?|%)?\s*(\d{1,9})\s*$/.exec(text) ?? [];
  const first = Number(digits) - (operator === '>' ? 0 : 1);
  if (operator.startsWith('>') && digits) return { first: Math.max(0, first), between: 0 };
  if (!(first >= 0)) {
    throw new VarwalkError(
      'invalid_request',
      `The hit count ${quoted(text)} should look like 5, >=5, >5 or %5.`,
    );
  }
  // Its count could be set again only with the program stopped.
  if (isLogpoint)
    throw new VarwalkError('invalid_request', "A logpoint's hit count should look like >=5 or >5.");
  return { first, between: operator === '%' ? first : NEVER };
}
