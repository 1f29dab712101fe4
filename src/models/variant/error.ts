/** Why an operation failed. Codes for text carry the names of GLib's `GVariantParseError`. */
export type VariantErrorCode =
  | 'basic-type-expected'
  | 'cannot-infer-type'
  | 'definite-type-expected'
  | 'expansion-limit'
  | 'input-not-at-end'
  | 'invalid-character'
  | 'invalid-object-path'
  | 'invalid-signature'
  | 'invalid-type-string'
  | 'invalid-value'
  | 'no-common-type'
  | 'no-such-child'
  | 'number-out-of-range'
  | 'number-too-big'
  | 'recursion'
  | 'type-error'
  | 'unexpected-token'
  | 'unknown-keyword'
  | 'unterminated-string-constant'
  | 'value-expected';

/** The one error that Variants and their types throw. */
export class VariantError extends Error {
  override readonly name = 'VariantError';

  constructor(
    readonly code: VariantErrorCode,
    message: string,
    /** Where in parsed text the fault lies, as an index into the string. */
    readonly position?: number,
  ) {
    super(position === undefined ? message : `${message} (at position ${position})`);
  }
}

/** Quotes input for a message, cut short so that huge input makes no huge message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
