/** Decodes the values of a type through the first view that fits it. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { Evaluation, whenReady } from '../expressions/evaluation.js';
import { damaged, Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Decoder, Layout } from '../layouts/layout.js';
import type { Catalogue } from './catalogue.js';
import { isPassedUp, noteFailure } from './expansion.js';
import { candidatesFor, firstFitting, type View, where } from './fitting.js';

const views = new WeakMap<Layout, View>();

/** A value as its view's `SmartPointer`, even if that shows it otherwise. It may throw a `Wait` or a `Fault`. */
export function asSmartPointer(item: Item): Soon<Item> | undefined {
  const view = views.get(item.layout);
  return view?.pointer?.(new Evaluation(item, view.slots), item.reader.blank(item.name, 0, item.type));
}

/** Whether a value's view has a `SmartPointer`. */
export function isSmartPointer({ layout }: Item): boolean {
  return views.get(layout)?.pointer !== undefined;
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
    item.indirect = false;
    return whenReady(
      reader.attempt(item, () => otherwise(item)),
      (shown) => {
        // Inside a display string, the note would stand for the value.
        if (note && reader.options.notes && reader.depth === 0) noteFailure(shown, note);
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
