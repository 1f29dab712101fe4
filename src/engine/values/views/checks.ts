import type { Run } from '../expressions/evaluation.js';
import { numberOf } from '../expressions/operand.js';
import { damaged } from '../faults.js';
import type { Element } from './elements.js';
import type { Scope } from './scope.js';

/** `v:Check`: what holds for every sound value. It throws the fault that says what is wrong with another. */
export function check(scope: Scope, { text, attributes }: Element): Run<void> {
  const holds = numberOf(scope.condition(text));
  const fault = damaged(attributes.Message ?? `${text.replace(/\s+/g, ' ')} does not hold`);
  return (state) => {
    if (!holds(state)) throw fault;
  };
}
