/** `v:Capacity` and `v:Resize` on a `StringView`: what it takes to put other text into the buffer that it has. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { Unit } from '../expressions/compiler.js';
import { Evaluation, retried, whenReady } from '../expressions/evaluation.js';
import { constant, numberOf } from '../expressions/operand.js';
import { parseExpression } from '../expressions/parser.js';
import { ExpressionError } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Element } from './elements.js';
import { NO_VIEW } from './formats.js';
import { lengthOf, type Presenter } from './presenters.js';
import { type Context, Scope } from './scope.js';

/** Both reject with a `Fault` if the view's expressions do not fit. */
export interface Resizing {
  /** In code units, without the NUL. */
  capacity(): Promise<number>;
  /** The member that records the length, and what it must hold for this one. */
  lengthField(length: number): Promise<{ field: Item; value: Word }>;
}

const resizings = new WeakMap<Item, Resizing>();

/** For the text of a `StringView`, in a walk that may assign. */
export function resizingOf(text: Item): Resizing | undefined {
  return resizings.get(text);
}

/** The expressions are compiled only for an assignment, so that walks pay nothing for them. */
function resizing(context: Context, owner: Item, capacity: string, resize: string): Resizing {
  const scope = new Scope({ ...context, unit: new Unit(typesOf(owner.reader)) });
  const fresh = (): Evaluation => new Evaluation(owner, scope.unit.slots);
  const compiling = async <T>(work: () => T | Promise<T>): Promise<T> => {
    try {
      return await retried(work);
    } catch (thrown) {
      if (!(thrown instanceof ExpressionError)) throw thrown;
      throw new Fault(`Its view does not say rightly how to resize it: ${thrown.message}`);
    }
  };
  return {
    capacity: () => compiling(() => lengthOf(scope.integer(capacity)(fresh()))),
    lengthField: (length) =>
      compiling(() => {
        const inner = scope.with('$length', constant(scope.types.size, length));
        let node = parseExpression(resize, inner.isType);
        while (node.kind === 'conditional')
          node = numberOf(inner.truth(node.test))(fresh()) ? node.yes : node.no;
        const target = node.kind === 'assignment' && !node.operator ? inner.compile(node.target) : undefined;
        if (node.kind !== 'assignment' || !target?.location || target.type.kind !== 'integer')
          throw new ExpressionError('v:Resize must assign to an integer with "=".');
        const value = numberOf(inner.compile(node.value))(fresh());
        const field = inner.present(target, { view: NO_VIEW }).present(fresh(), '', 0, owner.reader);
        return whenReady(field, (found) => ({ field: found, value }));
      }),
  };
}

/** The same text, which can also be assigned to if its element says how. */
export function resizable(scope: Scope, { attributes }: Element, present: Presenter): Presenter {
  const { 'v:Capacity': capacity, 'v:Resize': resize } = attributes;
  if (capacity === undefined || resize === undefined) return present;
  return (state, name, flags, reader) => {
    const coming = present(state, name, flags, reader);
    if (!reader.options.writable || state.item.block.held) return coming;
    return whenReady(coming, (text) => {
      resizings.set(text, resizing(scope.context, state.item, capacity, resize));
      return text;
    });
  };
}
