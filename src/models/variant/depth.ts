import { VariantError } from './error.js';

/** GLib's limit on nesting, for types, values and text alike. */
export const MAX_DEPTH = 128;

export function tooDeep(position?: number): VariantError {
  return new VariantError('recursion', `a value cannot nest more than ${MAX_DEPTH} deep`, position);
}
