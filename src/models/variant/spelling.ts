/** The words and escapes of the text format, shared by the printer and the parser. */

/** The keyword that gives a value each basic type. */
export const KEYWORDS: ReadonlyMap<string, string> = new Map([
  ['b', 'boolean'],
  ['y', 'byte'],
  ['n', 'int16'],
  ['q', 'uint16'],
  ['i', 'int32'],
  ['u', 'uint32'],
  ['h', 'handle'],
  ['x', 'int64'],
  ['t', 'uint64'],
  ['d', 'double'],
  ['s', 'string'],
  ['o', 'objectpath'],
  ['g', 'signature'],
]);

/** The letters that follow a backslash for the characters from `FIRST_LETTER_ESCAPE` on. */
export const ESCAPE_LETTERS = 'abtnvfr';
export const FIRST_LETTER_ESCAPE = 7;
