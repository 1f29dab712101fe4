/** Judges a breakpoint's condition from types alone, before the program gets there. */
import { Unit } from '../expressions/compiler.js';
import { retried } from '../expressions/evaluation.js';
import { referent } from '../expressions/members.js';
import { objectAt } from '../expressions/operand.js';
import { type Expression, ExpressionError, MissingMember, operandsOf } from '../expressions/syntax.js';
import type { Types } from '../expressions/types.js';
import { Catalogue } from '../views/catalogue.js';
import type { Miscomputes } from './compiler.js';
import { Discoveries, Undiscovered } from './discoveries.js';
import { compilerFor, isTestIn, parsed } from './languages.js';

/** A place in the code. */
export interface Site {
  readonly types: Types;
  readonly isRust: boolean;
  readonly miscomputes: Miscomputes;
  /** The types of the names that are in scope there. */
  readonly names: ReadonlyMap<string, number>;
}

/** `lookups`: it must be rewritten at each hit. `never`: why it cannot be evaluated there. */
export type Judgement = { readonly lookups: boolean } | { readonly never: string };

/** The variables that a condition names; undefined if it cannot be parsed. */
export function namesIn(text: string, isRust: boolean): string[] | undefined {
  const root = parsed(text, isRust, () => false) ?? parsed(text, isRust, () => true);
  const within = (node: Expression): string[] =>
    node.kind === 'name' ? [node.name] : operandsOf(node).flatMap(within);
  return root && [...new Set(within(root))];
}

export async function judge(
  text: string,
  { types, isRust, miscomputes, names }: Site,
  catalogue = new Catalogue([]),
): Promise<Judgement> {
  function alone(node: Expression, isTest: boolean): Judgement {
    const compiler = compilerFor(isRust, new Unit(types), undefined, {
      discoveries: new Discoveries(),
      catalogue,
      miscomputes,
      reader: undefined,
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
      if (thrown instanceof MissingMember) return { never: thrown.message };
      if (!(thrown instanceof ExpressionError || thrown instanceof Undiscovered)) throw thrown;
      return { lookups: compiler.finder.hasLookup };
    }
    return { lookups: compiler.finder.hasLookup || compiler.isMiscomputed };
  }

  /** Compiling stops at the first part that types do not explain, so each part is judged by itself too. */
  async function check(node: Expression, isTest: boolean): Promise<Judgement> {
    const all = [await retried(() => alone(node, isTest))];
    for (const [index, operand] of operandsOf(node).entries())
      all.push(await check(operand, isTestIn(node, index, isRust)));
    return (
      all.find((one) => 'never' in one) ?? { lookups: all.some((one) => 'lookups' in one && one.lookups) }
    );
  }

  const isType = (name: string): boolean =>
    !names.has(name) && (types.basic(name) !== undefined || types.ask('findType', { name }) !== null);
  const root = await retried(() => parsed(text, isRust, isType));
  return root ? check(root, true) : { lookups: false };
}
