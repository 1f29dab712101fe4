/** A condition over the members of each value that a search meets. */
import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Predicate, Value, Verdict } from '../../../models/interfaces/value-source.js';
import { whenReady } from '../expressions/evaluation.js';
import { numberOf, objectAt } from '../expressions/operand.js';
import { parseExpression } from '../expressions/parser.js';
import { ExpressionError } from '../expressions/syntax.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import { Query } from './query.js';

function queryFor({ reader, layout }: Item, text: string): Query<unknown> {
  const { id, bits } = layout;
  return new Query(reader, {
    isRust: false,
    self: ({ types }) => {
      if (id < 0) throw new ExpressionError('The value has no type in the program.');
      return { ...objectAt(types.get(id), (state) => state.self), bits };
    },
    findName: (name, { self }) => (name === 'value' ? self : undefined),
    compile: (compiler) => numberOf(compiler.truth(parseExpression(text, compiler.isType))),
  });
}

/** `value` names the value itself, unless that has a member of this name. */
export function predicate(text: string): Predicate {
  try {
    parseExpression(text, () => false);
  } catch (thrown) {
    if (!(thrown instanceof ExpressionError)) throw thrown;
    throw new VarwalkError('bad_expression', `Cannot evaluate ${quoted(text)}: ${thrown.message}`);
  }
  const queries = new Map<Layout, Query<unknown> | Verdict>();
  return (value: Value) => {
    const item = value as Item;
    const query = queries.get(item.layout) ?? queryFor(item, text);
    queries.set(item.layout, query);
    if (!(query instanceof Query)) return query;
    const verdictOn = (thrown: unknown): Verdict => {
      if (thrown instanceof Fault) return { failed: thrown.reason };
      if (!(thrown instanceof ExpressionError)) throw thrown;
      // What a lookup finds may differ from one value to the next.
      if (query.hasLookup && query.hasRun) return { failed: thrown.message };
      const unfit = { unfit: thrown.message };
      if (!query.hasLookup) queries.set(item.layout, unfit);
      return unfit;
    };
    try {
      const verdict = whenReady(query.run(item), Boolean);
      return verdict instanceof Promise ? verdict.catch(verdictOn) : verdict;
    } catch (thrown) {
      return verdictOn(thrown);
    }
  };
}
