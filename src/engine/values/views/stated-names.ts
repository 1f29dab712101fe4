/**
 * `v:Typedef` and `v:Constant` in users' files state members of a class for all entries. They put back what the
 * compiler has left out, so that a library's own file can stay as it is.
 */
import { splitScope } from '../expressions/compiler.js';
import { withBases } from '../expressions/members.js';
import { anyObjectOf, type Operand } from '../expressions/operand.js';
import type { Type } from '../expressions/types.js';
import { childrenOf, type Element } from './elements.js';
import { firstThatFits } from './overloads.js';
import { meetsProviso } from './provisos.js';
import type { Scope } from './scope.js';

interface Search<T> {
  /** The class that the `a::b` of `a::b::c` names. */
  holder(path: string): Type | undefined;
  /** What the debug information has. */
  described(name: string, inside: Type | undefined): T | undefined;
  /** `scope` is that of the element's own entry. */
  compile(scope: Scope, element: Element): T;
}

/** What a name means inside a class: as stated for that class, as described, or as stated for a base. */
export function statedName<T>(
  scope: Scope,
  tag: 'v:Typedef' | 'v:Constant',
  name: string,
  inside: Type | undefined,
  search: Search<T>,
): T | undefined {
  const { catalogue, callers, match } = scope.context;
  if (match.entry.file.builtIn || !name.split('::').some((word) => catalogue.states(word)))
    return search.described(name, inside);
  const [path, last = name] = splitScope(name) ?? [];
  const holder = path === undefined ? inside : path === inside?.name ? inside : search.holder(path);
  if (holder?.kind !== 'record') return search.described(name, inside);

  const statedFor = (owner: Operand): T | undefined =>
    firstThatFits(
      scope.unit,
      catalogue
        .matches(owner.type.name, owner.type.aliases)
        .filter((one) => !one.entry.file.builtIn && meetsProviso(scope.unit, one))
        .flatMap((one) =>
          childrenOf(one.entry.element, tag)
            .filter((element) => element.attributes.Name === last && !callers.includes(element))
            .map(
              (element) => () =>
                search.compile(scope.changed({ match: one, owner, callers: [...callers, element] }), element),
            ),
        ),
    );
  const [whole, ...bases] = withBases(scope.types, anyObjectOf(holder));
  const found =
    statedFor(whole as Operand) ?? search.described(path ? `${holder.name}::${last}` : name, holder);
  return bases.reduce((nearer, base) => nearer ?? statedFor(base), found);
}
