/** Judges a breakpoint's condition from types alone, before the program gets there. */
import { Unit } from '../expressions/compiler.js';
import { retried } from '../expressions/evaluation.js';
import { referent } from '../expressions/members.js';
import { objectAt } from '../expressions/operand.js';
import { type Expression, ExpressionError, MissingMember, operandsOf } from '../expressions/syntax.js';
import type { Types } from '../expressions/types.js';
import type { Reader } from '../reader.js';
import { Catalogue } from '../views/catalogue.js';
import { LookupCompiler } from './compiler.js';
import { Discoveries, Undiscovered } from './discoveries.js';
import { parsed } from './rewriting.js';

/** A place in the code. */
export interface Site {
  readonly types: Types;
  readonly isRust: boolean;
  /** The types of the names that are in scope there. */
  readonly names: ReadonlyMap<string, number>;
}

/** `lookups`: it must be rewritten at each hit. `never`: why it cannot be evaluated there. */
export type Judgement = { readonly lookups: boolean } | { readonly never: string };

export async function judge(
  text: string,
  { types, isRust, names }: Site,
  catalogue = new Catalogue([]),
): Promise<Judgement> {
  function check(node: Expression, isTest: boolean): Judgement {
    const compiler = new LookupCompiler(new Unit(types), undefined, {
      discoveries: new Discoveries(),
      catalogue,
      isRust,
      reader: (): Reader => {
        throw new Error('Nothing is read while a condition is judged.');
      },
      findName: (name) => {
        const id = names.get(name);
        return id === undefined
          ? undefined
          : referent(
              types,
              objectAt(types.get(id), () => 0),
            );
      },
    });
    try {
      if (isTest) compiler.truth(node);
      else compiler.compile(node);
    } catch (thrown) {
      if (thrown instanceof MissingMember && !isRust) return { never: thrown.message };
      if (!(thrown instanceof ExpressionError || thrown instanceof Undiscovered)) throw thrown;
      const parts = operandsOf(node).map((operand) => check(operand, false));
      const lookups = compiler.hasLookup || parts.some((part) => 'lookups' in part && part.lookups);
      return parts.find((part) => 'never' in part) ?? { lookups };
    }
    return { lookups: compiler.hasLookup || (compiler.differsInGdb && !isRust) };
  }
  const root = parsed(text, (name) => !names.has(name) && /_t$/.test(name));
  return root ? retried(() => check(root, true)) : { lookups: false };
}
