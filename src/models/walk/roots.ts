/** What the root fields of a request mean. */
import { quoted, VarwalkError } from '../errors.js';
import type { Root } from '../interfaces/value-source.js';
import type { RootFinder } from '../interfaces/var-walker.js';

/** The root of `expression`. */
export const findVariable: RootFinder = async (view, { expression, path = [], offset = 0 }) => {
  if (expression === undefined) throw new VarwalkError('invalid_request', 'Give an expression.');
  const roots = await view.evaluate([expression]);
  const refusal = roots[0]?.refusal;
  if (refusal !== undefined) {
    throw new VarwalkError('bad_expression', `Cannot evaluate ${quoted(expression)}: ${refusal}`);
  }
  return { roots, path, offset };
};

/** The roots of `expressions` or `scope`. The list acts as their parent: `path` or `offset` starts at it. */
export const findList: RootFinder = async (view, { expressions, scope, path = [], offset = 0 }) => {
  let roots: Root[];
  if (expressions) roots = await view.evaluate(expressions);
  else if (scope) roots = await view.scope(scope);
  else throw new VarwalkError('invalid_request', 'Give expressions or a scope.');

  const [position, ...below] = path;
  if (position === undefined) return { roots: roots.slice(offset), path, offset: 0 };
  const root = roots[position];
  if (!root) {
    throw new VarwalkError('bad_path', `path[0] is ${position}, but the list has ${roots.length} roots.`);
  }
  return { roots: [root], path: below, offset };
};
