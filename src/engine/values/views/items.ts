/** Single children: an `Item`, or an element of a list, which may be a map's entry or have a name of its own. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { type Evaluation, whenReady } from '../expressions/evaluation.js';
import type { Operand } from '../expressions/operand.js';
import type { Children, Item } from '../item.js';
import type { Layout } from '../layouts/layout.js';
import type { Reader } from '../reader.js';
import { display, formatNumber } from './display-strings.js';
import type { Element } from './elements.js';
import { layoutOf, type Presenter, showChild } from './presenters.js';
import type { Presented, Scope } from './scope.js';

export interface Child {
  /** What a list of these is: numbered, a map, or a struct of named items. */
  readonly kind: 'array' | 'map' | 'struct';
  readonly show: (state: Evaluation, position: number) => Soon<Item>;
  /** For an element that is shown as it lies in memory, so that numbers can be packed. */
  readonly layout?: ((reader: Reader) => Layout) | undefined;
}

class Entry implements Children {
  constructor(
    private readonly key: Soon<Item>,
    private readonly value: Soon<Item>,
  ) {}

  at(_item: Item, position: number): Soon<Item> {
    return position === 0 ? this.key : this.value;
  }
}

/** The walk may end before it asks for this value. */
function unwatched(coming: Soon<Item>): Soon<Item> {
  if (coming instanceof Promise) coming.catch(() => {});
  return coming;
}

/** Both halves are found at once, since the list's variables will have moved on when they are asked for. */
function entry(key: Presenter, value: Presenter): Child {
  const show: Child['show'] = (state, position) => {
    const halves = new Entry(
      unwatched(showChild(key, state, 'key')),
      unwatched(showChild(value, state, 'value')),
    );
    return state.reader.blank(position).show('entry', '()', undefined).branch(2, halves);
  };
  return { kind: 'map', show };
}

/** A number stays a number, and has the text that its format asks for as its note. */
function withNote({ present, format }: Presented): Presenter {
  if (!format.radix) return present;
  return (state, name, flags, reader) =>
    whenReady(present(state, name, flags, reader), (item) => {
      if (reader.options.notes) item.note = formatNumber(item, format) ?? item.note;
      return item;
    });
}

/** `name` is a display string. Without one, the child is named by its position. */
export function namedChild(scope: Scope, present: Presenter, name: string | undefined): Child {
  if (name === undefined)
    return { kind: 'array', show: (state, position) => showChild(present, state, position) };
  if (!/[{}]/.test(name)) return { kind: 'struct', show: (state) => showChild(present, state, name) };
  const text = display(scope, name);
  const show: Child['show'] = (state) =>
    whenReady(showChild(present, state, ''), (item) =>
      whenReady(text(state), (shown) => {
        item.name = shown;
        return item;
      }),
    );
  return { kind: 'struct', show };
}

/** The child that `value` gives, by the attributes of its element and of the list that it is in. */
export function childOf(scope: Scope, value: Presented, element: Element, list?: Element): Child {
  const { operand, format } = value;
  const { 'v:Key': key, 'v:Value': mapped } = list?.attributes ?? {};
  if (key !== undefined) {
    const inside = scope.inside(operand);
    return entry(
      inside.presented(key).present,
      mapped === undefined ? value.present : inside.presented(mapped).present,
    );
  }
  const { 'v:Key': ownKey, Name: name } = element.attributes;
  if (ownKey !== undefined) return entry(scope.presented(ownKey).present, value.present);
  const child = namedChild(scope, withNote(value), name);
  return isPlain(operand) && Object.keys(format).length === 0
    ? { ...child, layout: layoutOf(operand.type) }
    : child;
}

function isPlain({ type, bits }: Operand): boolean {
  return (type.kind === 'integer' || type.kind === 'float') && !bits;
}
