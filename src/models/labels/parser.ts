/** Takes a label apart into the expression that it starts from and the steps that lead on from there. */

export type Move =
  | { readonly kind: 'target' }
  | { readonly kind: 'member'; readonly name: string }
  | { readonly kind: 'position'; readonly position: number }
  | { readonly kind: 'subscript'; readonly text: string };

export interface ParsedLabel {
  readonly moves: Move[];
  /** For each move, the expression that it is made from. */
  readonly starts: string[];
}

/** Brackets nest once for each pointer to a container, which real labels do a few times. */
const MAX_NESTING = 100;

const NAME = /[\p{L}_$](?:[\p{L}\p{N}_$]|::)*/uy;
const SUFFIX = /(\.|->)(?:#(\d{1,9})|([\p{L}_$][\p{L}\p{N}_$]*))|\[\s*("(?:[^"\\]|\\.)*"|[^"[\]]+?)\s*\]/uy;
const BRACKET_OR_TEXT = /[()]|"(?:[^"\\]|\\.)*"/g;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Past the bracket that closes the one at the start, or 0. */
function endOfBrackets(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(BRACKET_OR_TEXT)) {
    if (token === '(') depth++;
    else if (token === ')' && --depth === 0) return index + 1;
  }
  return 0;
}

/** Any other expression has no moves. */
export function parseLabel(label: string, nesting = 0): ParsedLabel {
  const none: ParsedLabel = { moves: [], starts: [] };
  const whole = label.trim();
  const text = whole.replace(/^\*+/, '');
  const isBracketed = text.startsWith('(');
  let at = isBracketed ? endOfBrackets(text) : (matchAt(NAME, text, 0)?.[0].length ?? 0);
  if (at === 0 || nesting > MAX_NESTING) return none;
  const { moves, starts } = parseLabel(isBracketed ? text.slice(1, at - 1) : '', nesting + 1);
  const add = (start: string, move: Move): void => {
    starts.push(start);
    moves.push(move);
  };
  while (at < text.length) {
    const suffix = matchAt(SUFFIX, text, at);
    if (!suffix) return none;
    const [{ length }, operator, position, name, subscript] = suffix;
    let start = text.slice(0, at);
    if (operator === '->') {
      add(start, { kind: 'target' });
      start = `*${start}`;
    }
    if (subscript !== undefined) add(start, { kind: 'subscript', text: subscript });
    else
      add(
        start,
        name === undefined ? { kind: 'position', position: Number(position) } : { kind: 'member', name },
      );
    at += length;
  }
  for (let star = whole.length - text.length; star > 0; star--) add(whole.slice(star), { kind: 'target' });
  return { moves, starts };
}
