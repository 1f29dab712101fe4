import { Unit } from '../expressions/compiler.js';
import { type Run, whenReady } from '../expressions/evaluation.js';
import { withBases } from '../expressions/members.js';
import { numberOf, type Operand, objectAt } from '../expressions/operand.js';
import { ExpressionError } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import { Fault } from '../faults.js';
import type { Decoder, Layout } from '../layouts/layout.js';
import type { Reader } from '../reader.js';
import type { Catalogue, Match } from './catalogue.js';
import { check } from './checks.js';
import { childrenOf, type Element, ElementError } from './elements.js';
import { type Shower, shower, standIn } from './expansion.js';
import type { Entry } from './natvis.js';
import { showAs, toOneCharacter } from './presenters.js';
import { meetsProviso } from './provisos.js';
import { firstThatHolds, isInView, Scope } from './scope.js';

/** An entry that matches the type, or with `ancestor` that base class of it. */
interface Candidate {
  readonly match: Match;
  readonly ancestor?: string;
}

export interface View {
  readonly entry: Entry;
  readonly slots: number;
  readonly checks: readonly Run<unknown>[];
  readonly show: Shower;
  readonly pointer: Shower | undefined;
}

const SHOWING = /^(DisplayString|StringView|Expand|SmartPointer|v:Check)$/;
const ONLY_DECLARED = 'Its view needs its members. With Clang, build with -fstandalone-debug.';
const EXPIRED = new Fault('expired: the object has been destroyed', 'unavailable');

export function candidatesFor({ spec }: Layout, catalogue: Catalogue, view: string): Candidate[] {
  const own = catalogue.matches(spec.identity, spec.aliases).map((match): Candidate => ({ match }));
  const inherited = (spec.ancestors ?? []).flatMap((ancestor) =>
    catalogue.matches(ancestor).flatMap((match) => (match.entry.inheritable ? [{ match, ancestor }] : [])),
  );
  const rank = ({ match: { entry } }: Candidate): number => Number(entry.file.builtIn);
  /** An entry that is only for this view comes before one for all views. */
  const isGeneral = ({ match: { entry } }: Candidate): number =>
    Number(entry.element.attributes.IncludeView === undefined);
  return [...own.sort((a, b) => isGeneral(a) - isGeneral(b)), ...inherited]
    .filter(
      ({ match: { entry } }) => isInView(entry.element, view) && !(entry.file.builtIn && spec.printedByUser),
    )
    .filter(({ match: { entry } }) => entry.element.children.some(({ tag }) => SHOWING.test(tag)))
    .sort((a, b) => rank(a) - rank(b));
}

function smartPointer(scope: Scope): Shower | undefined {
  const pointers = scope.each(
    childrenOf(scope.context.match.entry.element, 'SmartPointer'),
    ({ text, attributes }) => {
      const { operand, present } = scope.presented(text);
      if (operand.type.kind !== 'pointer')
        throw new ExpressionError(`${operand.type.name} is not a pointer.`);
      return {
        present: scope.types.inner(operand.type).character ? toOneCharacter(scope.types, operand) : present,
        isExpired: numberOf(scope.condition(attributes['v:Expired'] ?? 'false')),
      };
    },
  );
  if (pointers.length === 0) return undefined;
  const pointerIn = firstThatHolds(pointers);
  return (state, item) => {
    const pointer = pointerIn(state);
    if (!pointer) return item.show('pointer', 't', 0);
    const isExpired = pointer.isExpired(state);
    return whenReady(standIn(pointer.present, state, item), (other) => {
      showAs(item, other);
      if (!isExpired || item.childCount === 0) return item;
      return item.branch(1, { at: ({ reader }) => reader.fail(reader.blank('*'), EXPIRED) });
    });
  };
}

/** Undefined if the entry is not meant for this type. Throws an `ElementError` if it is, and does not fit. */
function compileView(scope: Scope, otherwise: Decoder): View | undefined {
  const { match } = scope.context;
  const { entry } = match;
  const { element } = entry;
  if (!meetsProviso(scope.unit, match)) return undefined;
  for (const requirement of childrenOf(element, 'v:Require')) {
    try {
      if (scope.condition(requirement.text).constant === 0) return undefined;
    } catch (thrown) {
      if (thrown instanceof ExpressionError) return undefined;
      throw thrown;
    }
  }
  const checks = scope
    .each(childrenOf(element, 'v:Check'), (one) => check(scope, one))
    .map(({ holds, content }): Run<unknown> => (holds ? (state) => holds(state) && content(state) : content));
  const pointer = smartPointer(scope);
  const asWithoutView: Shower = (_state, item) => {
    item.indirect = false;
    return otherwise(item);
  };
  const show = shower(scope, element, pointer ?? asWithoutView);
  return { entry, checks, show, pointer, slots: scope.unit.slots };
}

/** Whether any class but the base has data, which the base's view would hide. */
function addsData(parts: readonly Operand[], base: readonly Operand[]): boolean {
  const hasData = ({ type }: Operand): boolean =>
    !!type.members?.some((member) => !member.base && !member.name.startsWith('_vptr'));
  return parts.filter(hasData).length > base.filter(hasData).length;
}

/** Whether the entry still shows a value's content without its display strings and its items in brackets. */
function hasContent({ children }: Element): boolean {
  const parts = children.flatMap((child) => (child.tag === 'Expand' ? child.children : child));
  return parts.some(({ tag }) => /Items$|^(ExpandedItem|StringView|SmartPointer)$/.test(tag));
}

/**
 * The view, or else why the first entry did not fit, or null if none was meant to. May throw a `Wait`.
 *
 * Files are written for MSVC, whose debug information keeps typedefs that GCC and Clang drop. So when none of the
 * users' entries fits as a whole, they are tried again without those asides that do not compile.
 */
export function firstFitting(
  reader: Reader,
  layout: Layout,
  candidates: readonly Candidate[],
  context: Pick<Scope['context'], 'catalogue' | 'view'>,
  otherwise: Decoder,
): View | string | null {
  const types = typesOf(reader);
  const whole = objectAt(types.get(layout.id), (state) => state.self);
  const misfits: [Entry, ElementError][] = [];

  function attempt({ match, ancestor }: Candidate, dropped?: ElementError[]): View | undefined {
    const { entry } = match;
    const parts = ancestor === undefined ? [whole] : withBases(types, whole);
    const owner = ancestor === undefined ? whole : parts.find(({ type }) => type.name === ancestor);
    if (!owner || (owner !== whole && entry.file.builtIn && addsData(parts, withBases(types, owner))))
      return undefined;
    try {
      const scope = new Scope({ ...context, unit: new Unit(types), match, owner, callers: [], dropped });
      const view = compileView(scope, otherwise);
      for (const error of dropped ?? []) entry.file.warn(error, whole.type.name);
      return view;
    } catch (thrown) {
      if (!(thrown instanceof ElementError)) throw thrown;
      misfits[dropped ? 'unshift' : 'push']([entry, thrown]);
      return undefined;
    }
  }

  const users = candidates.filter(({ match }) => !match.entry.file.builtIn);
  let view: View | undefined;
  for (const one of users) view ??= attempt(one);
  for (const one of users) if (hasContent(one.match.entry.element)) view ??= attempt(one, []);
  for (const one of candidates.slice(users.length)) view ??= attempt(one);

  // An entry of low priority in the same file is the intended way out for one that does not fit.
  const reported = misfits.filter(([{ file }]) => file !== view?.entry.file);
  for (const [{ file }, error] of reported) file.warn(error, whole.type.name);
  const [entry, error] = reported[0] ?? [];
  if (view || !entry || !error) return view ?? null;
  if (whole.type.size === 0 && !whole.type.members?.length) return ONLY_DECLARED;
  const remedy = entry.file.builtIn
    ? 'With Clang, try -fstandalone-debug. Another version of the library needs a view of your own.'
    : 'Mend the view.';
  return `${where(entry, error.element.line)} does not fit: ${error.message} ${remedy}`;
}

export function where({ file }: Entry, line: number): string {
  return `The ${file.builtIn ? 'built-in ' : ''}view in ${file.name.replace(/.*\//, '')}, line ${line},`;
}
