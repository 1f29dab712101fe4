/** Judges a breakpoint's condition from types alone, before the program gets there. */
import { Unit } from '../expressions/compiler.js';
import { retried } from '../expressions/evaluation.js';
import { referent } from '../expressions/members.js';
import { anyObjectOf } from '../expressions/operand.js';
import { type Expression, ExpressionError, MissingMember, operandsOf } from '../expressions/syntax.js';
import type { Types } from '../expressions/types.js';
import { Catalogue } from '../views/catalogue.js';
import type { Miscomputes } from './compiler.js';
import { Discoveries, Undiscovered } from './discoveries.js';
import { compilerFor, isTestIn, parsed, parsedInScope } from './languages.js';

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
  const compiler = compilerFor(isRust, new Unit(types), undefined, {
    discoveries: new Discoveries(),
    catalogue,
    miscomputes,
    reader: undefined,
    findName: (name) => {
      const id = names.get(name);
      return id === undefined ? undefined : referent(types, anyObjectOf(types.get(id)));
    },
  });

  /** Why it can never be evaluated, if that is known. */
  function faultIn(node: Expression, isTest: boolean): string | undefined {
    try {
      if (isTest) compiler.truth(node);
      else compiler.compile(node);
    } catch (thrown) {
      if (thrown instanceof MissingMember) return thrown.message;
      if (!(thrown instanceof ExpressionError || thrown instanceof Undiscovered)) throw thrown;
    }
    return undefined;
  }

  const root = await parsedInScope(text, isRust, types, names);
  // Compiling stops at the first part that types do not explain, so each part is judged by itself too.
  const parts = root ? [{ node: root, isTest: true }] : [];
  for (const { node, isTest } of parts) {
    const never = await retried(() => faultIn(node, isTest));
    if (never) return { never };
    parts.push(
      ...operandsOf(node).map((part, index) => ({ node: part, isTest: isTestIn(node, index, isRust) })),
    );
  }
  return { lookups: compiler.finder.hasLookup || compiler.isMiscomputed };
}
