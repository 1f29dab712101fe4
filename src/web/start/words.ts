/** The start page's text fields for arguments, environment and source folders. Nothing in them is expanded. */

const WORD = /(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs;
const QUOTED_PART = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs;

/** Splits at spaces, with a shell's quotes and backslashes. */
export function splitWords(text: string): string[] {
  if (text.replace(WORD, '').trim()) {
    throw new Error('The arguments have a quote that is not closed, or end in a backslash.');
  }
  return (text.match(WORD) ?? []).map((word) =>
    word.replace(QUOTED_PART, (_, escaped?: string, single?: string, double = '') => {
      return escaped ?? single ?? double.replace(/\\(["\\$`])/g, '$1');
    }),
  );
}

/** The inverse of `splitWords`. */
export function joinWords(words: readonly string[]): string {
  return words
    .map((word) => (/^[^\s'"\\]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}

/** Reads lines of the form `left=right`. `form` shows that form in the error. */
export function splitPairs(text: string, form: string): [string, string][] {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  return lines.map((line) => {
    const at = line.indexOf('=');
    const left = line.slice(0, Math.max(at, 0)).trim();
    if (!left) throw new Error(`The line ${JSON.stringify(line)} should have the form ${form}.`);
    return [left, line.slice(at + 1)];
  });
}
