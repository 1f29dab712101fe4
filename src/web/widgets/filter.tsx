import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';
import { VERBATIM } from './form.js';

/** A box that narrows a list as it is typed in. */
export function Filter({ label, value }: { label: string; value: Signal<string> }): VNode {
  return (
    <input
      type="text"
      class="filter"
      {...VERBATIM}
      aria-label={label}
      placeholder={label}
      value={value.value}
      onInput={({ currentTarget }) => {
        value.value = currentTarget.value;
      }}
    />
  );
}

export function matches(filter: string, text: string): boolean {
  return text.toLowerCase().includes(filter.trim().toLowerCase());
}
