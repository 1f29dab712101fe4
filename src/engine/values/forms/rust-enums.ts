/** Rust's enums with data. Python sees no tag values, so GDB is asked about each new one. */
import type { Word } from '../../../models/interfaces/value-source.js';
import { damaged, OPTIMISED_OUT } from '../faults.js';
import type { Compiler } from '../layouts/layout.js';
import { Fields } from './aggregates.js';

const MAX_REMEMBERED_TAGS = 2 ** 16;

/** rustc takes niches from the ends of a word's range, so a word in between is the data of the full variant. */
function isOrdinaryData(tag: Word, tagSize: number): boolean {
  return tagSize === 8 && typeof tag === 'number' && tag >= 2 ** 16;
}

export const variants: Compiler<'variants'> = (form, layout, table) => {
  const cases = new Map(
    form.variants.map((variant) => [
      variant.name,
      { ...variant, fields: new Fields([variant], layout, table) },
    ]),
  );
  const full = form.variants.find((variant) => variant.holdsTag);
  const names = new Map<Word, string | null>();
  return (item) => {
    const tag = item.word(form.tag, form.tagSize);
    let name: string | null | undefined;
    if (form.resolved) {
      name = form.variants[0]?.name;
    } else if (full && isOrdinaryData(tag, form.tagSize)) {
      name = full.name;
    } else {
      if (item.block.held) throw OPTIMISED_OUT;
      if (names.size > MAX_REMEMBERED_TAGS && !names.has(tag)) names.clear();
      name = item.reader.remembered(names, tag, () => item.reader.debugInfo.activeVariant(item.locator()));
    }
    const variant = cases.get(name ?? '');
    if (!variant) throw damaged(`no variant has the tag ${tag}`);
    if (!variant.empty) return item.branch(1, variant.fields);
    return item.show('enum', '(sx)', [variant.name, typeof tag === 'bigint' ? BigInt.asIntN(64, tag) : tag]);
  };
};
