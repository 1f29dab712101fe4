const WORD_START = /^[\p{L}\p{N}_$]*/u;
/** Members, scopes and plain subscripts: nothing that could call or assign. */
const CHAIN_END = /(?:[\p{L}_$][\p{L}\p{N}_$]*(?:\[[\p{L}\p{N}_]+\])*(?:\.|->|::))*[\p{L}\p{N}_$]+$/u;
const LOOK_BACK = 200;

/** The expression that ends with the word at a column of a line: `a.b` for the `b` of `a.b.c`. */
export function expressionAt(line: string, column: number): { from: number; to: number } | undefined {
  const to = column + (WORD_START.exec(line.slice(column))?.[0].length ?? 0);
  const [text] = CHAIN_END.exec(line.slice(Math.max(0, to - LOOK_BACK), to)) ?? [];
  if (!text || /^\d/.test(text) || /^\s*(\(|::)/.test(line.slice(to))) return undefined;
  const from = to - text.length;
  // In `f().x` the word alone would name some other variable.
  return /(\.|->|::)$/.test(line.slice(0, from)) ? undefined : { from, to };
}
