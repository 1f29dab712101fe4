/** Compiles what a `Type` or a `Synthetic` shows: its text, its children and its note. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../models/interfaces/walk-node.js';
import { type Evaluation, retried, whenReady } from '../expressions/evaluation.js';
import { partOf, referent } from '../expressions/members.js';
import { Fault } from '../faults.js';
import { showPrinted } from '../forms/strings.js';
import { type Children, type Item, NO_CHILDREN } from '../item.js';
import { byConditions } from './conditions.js';
import { display } from './display-strings.js';
import { childrenOf, type Element, ElementError, isAside, isSet } from './elements.js';
import { type Child, childOf, namedChild } from './items.js';
import { bitItems } from './lists/bits.js';
import { customListItems } from './lists/custom.js';
import { arrayItems, indexListItems } from './lists/indexed.js';
import { linkedListItems, treeItems } from './lists/linked.js';
import type { Elements, List } from './lists/list.js';
import { innermost, type Presenter, showAs, showChild } from './presenters.js';
import { repeated } from './repeats.js';
import { resizable } from './resizing.js';
import { firstThatHolds, type Guarded, type Scope } from './scope.js';

/** Fills in an item, which need not be the one that is evaluated. It may throw a `Wait` or a `Fault`. */
export type Shower = (state: Evaluation, item: Item) => Soon<Item>;

/** An `aside` is named in brackets, such as `[size]`, and is left out beside a list. */
type Part =
  | { readonly child: Child; readonly aside: boolean; readonly name: string | undefined }
  | { readonly list: List }
  | { readonly expanded: Presenter };

const LISTS: Readonly<Record<string, (scope: Scope, element: Element) => List>> = {
  ArrayItems: (scope, list) => (isSet(list, 'v:Bits') ? bitItems : arrayItems)(scope, list),
  IndexListItems: indexListItems,
  LinkedListItems: linkedListItems,
  TreeItems: treeItems,
  CustomListItems: customListItems,
};

/** An item that is decoded only to stand for another counts, above a node's 16 flags, how many did so before it. */
const HOP = 2 ** 16;
const MAX_HOPS = 32;
const NOTED_HOPS = 3;
const ENDLESS_CHAIN = 'The views lead to each other without end.';

/** Whether the fault is for the item at the start of a chain of stand-ins to deal with, and not for this one. */
export function isPassedUp(item: Item, { reason }: Fault): boolean {
  return item.flags >= HOP && reason === ENDLESS_CHAIN;
}

const failureNoted = new WeakSet<Item>();

/** Gives an item a note on why it shows fields, which no display string replaces. */
export function noteFailure(item: Item, note: string): void {
  item.note = note;
  failureNoted.add(item);
}

/** The value that `item` is to show as. */
export function standIn(present: Presenter, state: Evaluation, item: Item): Soon<Item> {
  const hops = Math.floor(item.flags / HOP) + 1;
  if (hops > MAX_HOPS) throw new Fault(ENDLESS_CHAIN);
  return whenReady(present(state, item.name, hops * HOP, state.reader), (other) => {
    if (other.kind === 'error') throw new Fault(other.value as string);
    if (failureNoted.has(other)) noteFailure(item, other.note as string);
    return other;
  });
}

function showList(item: Item, kind: 'array' | 'map', { length, children, cut, broken }: Elements): Item {
  if (cut) item.flags |= NodeFlag.truncated;
  return item.show(kind, 't', length).branch(broken ? length + 1 : length, children);
}

/** Children that come from several parts in turn. Elements are numbered on from one list to the next. */
class Joined implements Children {
  constructor(private readonly runs: readonly Run[]) {}

  /** The positions of the elements, if they come from one list. */
  get listed(): Run['listed'] {
    const lists = this.runs.filter(({ listed }) => listed);
    const [list] = lists;
    if (!list?.listed || lists.length > 1) return undefined;
    const before = this.runs.slice(0, this.runs.indexOf(list)).reduce((sum, { count }) => sum + count, 0);
    return { ...list.listed, first: before + list.listed.first };
  }

  at(item: Item, position: number): Soon<Item | undefined> {
    let [inside, numbered] = [position, 0];
    for (const run of this.runs) {
      if (inside < run.count) {
        return whenReady(run.at(item, inside), (child) => {
          if (typeof child?.name === 'number') child.name += numbered;
          return child;
        });
      }
      inside -= run.count;
      if (run.kind !== 'struct') numbered += run.count;
    }
    return undefined;
  }
}

/** The children that one part gives. */
interface Run extends Children {
  readonly kind: Child['kind'];
  readonly count: number;
  /** Those among them that are a list's elements. */
  readonly listed?: { readonly first: number; readonly count: number } | undefined;
  /** They are all named in brackets. */
  readonly aside: boolean;
  /** Shows an item as this run alone. */
  readonly show?: (item: Item) => Item;
}

/** The values whose views give only items named in brackets. */
const onlyAsides = new WeakSet<Item>();

function runOfList({ kind, open }: List, state: Evaluation): Soon<Run> {
  return whenReady(open(state), (elements): Run => {
    const { length, children, broken, cut } = elements;
    if (cut) state.item.flags |= NodeFlag.truncated;
    // A list that breaks ends itself, and not the parts after it.
    const owner = state.reader.blank('').branch(length + Number(!!broken), children);
    const show = kind === 'struct' ? undefined : (item: Item): Item => showList(item, kind, elements);
    return {
      kind,
      count: owner.childCount,
      listed: { first: 0, count: length },
      aside: false,
      at: (_item, position) => owner.child(position),
      show,
    };
  });
}

/** Where a container's elements are among its children. */
export function listedIn(item: Item): Run['listed'] {
  if (item.kind === 'array' || item.kind === 'map') return { first: 0, count: Number(item.value) };
  const { children } = innermost(item);
  return children instanceof Joined ? children.listed : undefined;
}

function runOfValue(other: Item): Soon<Run> {
  const { kind, childCount: count } = other;
  if (kind === 'pointer' && count > 0)
    return whenReady(other.child(0), (target) => runOfValue(target as Item));
  const at: Run['at'] = (_item, position) => other.child(position);
  if (kind !== 'array' && kind !== 'map')
    return {
      kind: 'struct',
      listed: listedIn(other),
      count,
      aside: count === 0 || onlyAsides.has(other),
      at,
    };
  return { kind, listed: listedIn(other), count, aside: false, at, show: (item) => showAs(item, other) };
}

async function showParts(parts: readonly Part[], state: Evaluation, item: Item): Promise<Item> {
  const runs: Run[] = [];
  for (const part of parts) {
    if ('child' in part) {
      runs.push({ kind: 'struct', count: 1, aside: part.aside, at: () => part.child.show(state, 0) });
    } else if ('list' in part) {
      runs.push(await retried(() => runOfList(part.list, state)));
    } else {
      runs.push(await runOfValue(await retried(() => standIn(part.expanded, state, item))));
    }
  }
  const main = runs.filter(({ aside }) => !aside);
  if (main.length === 1 && main[0]?.show) return main[0].show(item);
  if (main.length === 0 && item.flags >= HOP) onlyAsides.add(item);
  const count = runs.reduce((sum, run) => sum + run.count, 0);
  return item.show('struct', '()', undefined).branch(count, new Joined(runs));
}

class Singles implements Children {
  constructor(
    private readonly children: readonly Child[],
    private readonly state: Evaluation,
  ) {}

  at(_item: Item, position: number): Soon<Item> {
    return (this.children[position] as Child).show(this.state, position);
  }
}

function partFor(scope: Scope, element: Element): Part {
  const { tag, text, attributes } = element;
  const list = LISTS[tag];
  if (list) return { list: list(scope, element) };
  if (tag === 'ExpandedItem') return { expanded: scope.presented(text).present };
  const { Name: name } = attributes;
  if (name === undefined) throw new ElementError(element, `<${tag}> has no Name.`);
  const child =
    tag === 'Item'
      ? childOf(scope, scope.presented(text), element)
      : namedChild(scope, synthetic(scope, element), name);
  return { child, name, aside: isAside(element) };
}

function synthetic(scope: Scope, element: Element): Presenter {
  const { Expression: value } = element.attributes;
  const present = value === undefined ? undefined : scope.presented(value).present;
  const show = shower(
    scope,
    element,
    present && ((state, item) => whenReady(standIn(present, state, item), (other) => showAs(item, other))),
  );
  return (state, name, flags, reader) => {
    const item = reader.blank(name, flags);
    const shown = show(state, item);
    return shown instanceof Promise ? shown.catch((thrown) => reader.fail(item, thrown)) : shown;
  };
}

/** `v:Fields`: the struct's own members, among which each part takes the place of the one that it is named after. */
function amongFields(scope: Scope, parts: readonly Guarded<Part>[]): Guarded<Part>[] {
  const { types, self } = scope;
  const named = (name: string): Guarded<Part>[] =>
    parts.filter(({ content }) => 'name' in content && content.name === name);
  const members = (self.type.members ?? []).filter(({ name }) => !name.startsWith('_vptr'));
  const fields = members.flatMap((member) => {
    const { name, base } = member;
    const replacements = named(name);
    if (replacements.some(({ holds }) => !holds)) return replacements;
    const { present } = scope.present(referent(types, partOf(types, self, member)), {});
    const child: Child = {
      kind: 'struct',
      show: (state) => showChild(present, state, name, base ? NodeFlag.base : 0),
    };
    const holds = replacements.length
      ? (state: Evaluation) => Number(!replacements.some((one) => one.holds?.(state)))
      : undefined;
    return [...replacements, { holds, content: { child, name, aside: false } }];
  });
  return [...fields, ...parts.filter((part) => !fields.includes(part))];
}

const isLeftOut = (part: Part): boolean => 'child' in part && part.aside;

/** Shows all of these parts, whose conditions hold. */
function showerOf(parts: readonly Part[]): Shower {
  const [only] = parts;
  if (only && parts.length === 1 && 'expanded' in only) {
    return (state, item) =>
      whenReady(standIn(only.expanded, state, item), (other) => {
        if (onlyAsides.has(other)) onlyAsides.add(item);
        return showAs(item, other);
      });
  }
  const children = parts.flatMap((part) => ('child' in part ? [part.child] : []));
  if (children.length < parts.length) return (state, item) => showParts(parts, state, item);
  const areAsides = parts.every(isLeftOut);
  return (state, item) => {
    if (areAsides && item.flags >= HOP) onlyAsides.add(item);
    return item.show('struct', '()', undefined).branch(children.length, new Singles(children, state));
  };
}

/** `asText` shows a value for which none of the `ExpandedItem`s holds, if there is nothing else. */
function expansion(scope: Scope, expand: Element, asText: Shower | undefined): Shower {
  const compiled = scope.each(
    expand.children.filter(({ tag }) => !tag.startsWith('?')).flatMap((one) => repeated(scope, one)),
    (one) => partFor(scope, one),
  );
  const parts = isSet(expand, 'v:Fields') ? amongFields(scope, compiled) : compiled;
  const asides = parts.filter(({ content }) => isLeftOut(content));
  const mains = parts.filter(({ content }) => !isLeftOut(content));
  const kinds = new Set(mains.map(({ content }) => ('list' in content ? content.list.kind : 'struct')));
  /** What it is when the condition of each of its lists is false. */
  const emptyKind = kinds.size === 1 && !kinds.has('struct') ? ([...kinds][0] as 'array' | 'map') : undefined;
  const hasAsides = (state: Evaluation): boolean => asides.some(({ holds }) => holds?.(state));
  const withAsides = byConditions(parts, showerOf);

  const showerIn = byConditions(mains, (main): Shower => {
    const [only] = main;
    if (only && main.length === 1 && 'list' in only && only.list.kind !== 'struct') {
      const { kind, open } = only.list;
      return (state, item) => {
        const elements = open(state);
        return elements instanceof Promise
          ? elements.then((all) => showList(item, kind, all))
          : showList(item, kind, elements);
      };
    }
    if (!only && asText && parts.length > 0 && parts.every(({ content }) => 'expanded' in content))
      return asText;
    const show: Shower =
      asides.length === 0 ? showerOf(main) : (state, item) => withAsides(state)(state, item);
    if (only || !emptyKind) return show;
    return (state, item) =>
      hasAsides(state) ? show(state, item) : item.show(emptyKind, 't', 0).branch(0, NO_CHILDREN);
  });
  return (state, item) => showerIn(state)(state, item);
}

/** `otherwise` shows a value for which the element has no text and no children; without it, the note is the value. */
export function shower(scope: Scope, element: Element, otherwise: Shower | undefined): Shower {
  const each = <T>(tag: string, compile: (child: Element) => T): ((state: Evaluation) => T | undefined) =>
    firstThatHolds(scope.each(childrenOf(element, tag), compile));
  const displays = childrenOf(element, 'DisplayString');
  const displayIn = each('DisplayString', (one) => ({
    text: display(scope, one.text),
    isValue: isSet(one, 'v:Scalar'),
  }));
  const mayBeScalar = displays.some((one) => isSet(one, 'v:Scalar'));
  const textIn = each('StringView', (one) => {
    const { operand, format } = scope.formatted(one.text);
    return resizable(scope, one, scope.present(operand, { text: '', ...format }).present);
  });
  const asText: Shower = (state, item) =>
    whenReady(displayIn(state)?.text(state) ?? '', (value) => showPrinted(item, value, false));
  const hasText = displays.length > 0 && !scope.context.match.entry.file.builtIn;
  const expansionIn = each('Expand', (expand) => expansion(scope, expand, hasText ? asText : undefined));

  /** A display string's condition that cannot be read costs only the note. */
  const noteOf = (state: Evaluation): ReturnType<typeof displayIn> => {
    try {
      return displayIn(state);
    } catch (thrown) {
      if (thrown instanceof Fault && !mayBeScalar) return undefined;
      throw thrown;
    }
  };

  return (state, item) => {
    const text = textIn(state);
    const show = text ? undefined : (expansionIn(state) ?? otherwise);
    const notes = state.reader.options.notes && item.flags < NOTED_HOPS * HOP;
    const shown = notes || mayBeScalar || (!text && !show) ? noteOf(state) : undefined;
    if (shown?.isValue || (!text && !show)) {
      return whenReady(shown?.text(state) ?? '', (value) => showPrinted(item, value, false));
    }
    const content = show
      ? show(state, item)
      : whenReady(standIn(text as Presenter, state, item), (other) => showAs(item, other));
    if (!notes || !shown) return content;
    return whenReady(content, (done) =>
      whenReady(shown.text(state), (note) => {
        if (note.trim() && !failureNoted.has(done)) done.note = note.trim();
        return done;
      }),
    );
  };
}
