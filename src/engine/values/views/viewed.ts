/** Decodes the values of a type through the first view that fits it. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { Unit } from '../expressions/compiler.js';
import { Evaluation, type Run, whenReady } from '../expressions/evaluation.js';
import { withBases } from '../expressions/members.js';
import { numberOf, type Operand, objectAt } from '../expressions/operand.js';
import { ExpressionError } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import { damaged, Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Decoder, Layout } from '../layouts/layout.js';
import type { Reader } from '../reader.js';
import type { Catalogue, Match } from './catalogue.js';
import { check } from './checks.js';
import { childrenOf, ElementError } from './elements.js';
import { isPassedUp, type Shower, shower, standIn } from './expansion.js';
import { showAs } from './presenters.js';
import { firstThatHolds, isInView, Scope } from './scope.js';

/** An entry that matches the type, or with `ancestor` that base class of it. */
interface Candidate {
  readonly match: Match;
  readonly ancestor?: string;
}

interface View {
  readonly entry: Match['entry'];
  readonly slots: number;
  readonly checks: readonly Run<unknown>[];
  readonly show: Shower;
  readonly pointer: Shower | undefined;
}

const SHOWING = /^(DisplayString|StringView|Expand|SmartPointer|v:Check)$/;
const EXPIRED = new Fault('expired: the object has been destroyed', 'unavailable');

function candidatesFor({ spec }: Layout, catalogue: Catalogue, view: string): Candidate[] {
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
      return { present, isExpired: numberOf(scope.condition(attributes['v:Expired'] ?? 'false')) };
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
  const { entry } = scope.context.match;
  const { element } = entry;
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
  const show = shower(scope, element, pointer ?? ((_state, item) => otherwise(item)));
  return { entry, checks, show, pointer, slots: scope.unit.slots };
}

/** Whether any class but the base has data, which the base's view would hide. */
function addsData(parts: readonly Operand[], base: readonly Operand[]): boolean {
  const hasData = ({ type }: Operand): boolean =>
    !!type.members?.some((member) => !member.base && !member.name.startsWith('_vptr'));
  return parts.filter(hasData).length > base.filter(hasData).length;
}

/** The view, or else why the first entry did not fit, or null if none was meant to. May throw a `Wait`. */
function firstFitting(
  reader: Reader,
  layout: Layout,
  candidates: readonly Candidate[],
  context: Pick<Scope['context'], 'catalogue' | 'view'>,
  otherwise: Decoder,
): View | string | null {
  const types = typesOf(reader);
  const whole = objectAt(types.get(layout.id), (state) => state.self);
  const misfits: [Match['entry'], ElementError][] = [];
  let view: View | undefined;
  for (const { match, ancestor } of candidates) {
    const parts = ancestor === undefined ? [whole] : withBases(types, whole);
    const owner = ancestor === undefined ? whole : parts.find(({ type }) => type.name === ancestor);
    if (!owner || (owner !== whole && match.entry.file.builtIn && addsData(parts, withBases(types, owner))))
      continue;
    try {
      view = compileView(
        new Scope({ ...context, unit: new Unit(types), match, owner, callers: [] }),
        otherwise,
      );
    } catch (thrown) {
      if (!(thrown instanceof ElementError)) throw thrown;
      misfits.push([match.entry, thrown]);
    }
    if (view) break;
  }
  // An entry of low priority in the same file is the intended way out for one that does not fit.
  const reported = misfits.filter(([{ file }]) => file !== view?.entry.file);
  for (const [{ file }, error] of reported) file.warn(error, whole.type.name);
  const [entry, error] = reported[0] ?? [];
  if (view || !entry || !error) return view ?? null;
  const remedy = entry.file.builtIn
    ? 'This version of the library needs a view of your own.'
    : 'Mend the view.';
  return `${where(entry, error.element.line)} does not fit: ${error.message} ${remedy}`;
}

function where({ file }: Match['entry'], line: number): string {
  return `The ${file.builtIn ? 'built-in ' : ''}view in ${file.name.replace(/.*\//, '')}, line ${line},`;
}

const views = new WeakMap<Layout, View>();

/** A value as its view's `SmartPointer`, even if that shows it otherwise. It may throw a `Wait` or a `Fault`. */
export function asSmartPointer(item: Item): Soon<Item> | undefined {
  const view = views.get(item.layout);
  return view?.pointer?.(new Evaluation(item, view.slots), item.reader.blank(item.name, 0, item.type));
}

/** Undefined if no entry matches. `otherwise` decodes a value as if there were no views. */
export function viewed(
  layout: Layout,
  catalogue: Catalogue,
  name: string,
  otherwise: Decoder,
): Decoder | undefined {
  const candidates = candidatesFor(layout, catalogue, name);
  if (candidates.length === 0) return undefined;
  let view: View | string | null | undefined;

  const withoutView = (item: Item, note: string | null): Soon<Item> => {
    const { reader } = item;
    item.show(layout.kind, layout.valueType, undefined).note = undefined;
    return whenReady(
      reader.attempt(item, () => otherwise(item)),
      (shown) => {
        if (note && reader.options.notes) shown.note = note;
        return shown;
      },
    );
  };

  /** A built-in view is right, so the value must be wrong. A user's may be either, which its fields will tell. */
  const failed = (item: Item, { entry }: View, thrown: unknown): Soon<Item> => {
    if (!(thrown instanceof Fault)) throw thrown;
    if (isPassedUp(item, thrown)) return item.reader.fail(item, thrown);
    const { reason, kind } = thrown;
    if (entry.file.builtIn && kind === 'error' && !item.block.held) {
      const isDamage = reason.startsWith('Not constructed');
      return item.reader.fail(
        item,
        isDamage ? thrown : damaged(reason.replace(/\.$/, '').replace(/^./, (first) => first.toLowerCase())),
      );
    }
    const stop = reason.endsWith('.') ? '' : '.';
    return withoutView(
      item,
      `${where(entry, entry.element.line)} failed: ${reason}${stop} Check the value and the view.`,
    );
  };

  return (item) => {
    if (view === undefined) {
      view = firstFitting(item.reader, layout, candidates, { catalogue, view: name }, otherwise);
      if (view && typeof view === 'object') views.set(layout, view);
    }
    const fitting = view;
    if (fitting === null || typeof fitting === 'string') return withoutView(item, fitting);
    item.indirect = true;
    try {
      const state = new Evaluation(item, fitting.slots);
      for (const holds of fitting.checks) holds(state);
      const shown = fitting.show(state, item);
      return shown instanceof Promise ? shown.catch((thrown) => failed(item, fitting, thrown)) : shown;
    } catch (thrown) {
      return failed(item, fitting, thrown);
    }
  };
}
