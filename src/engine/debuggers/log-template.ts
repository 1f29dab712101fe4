import { messageOf, VarwalkError } from '../../models/errors.js';

type Piece = { readonly text: string } | { readonly expression: string };

/** Splits a logpoint's message. `{expression}` may hold braces that pair up; `{{` and `}}` are plain braces. */
export function parseLogTemplate(template: string): Piece[] {
  const pieces: Piece[] = [];
  let current = '';
  let depth = 0;
  for (let at = 0; at < template.length; at++) {
    const character = template[at] as string;
    if (depth === 0 && '{}'.includes(character) && template[at + 1] === character) {
      current += template[++at];
    } else if (character === '{' && depth++ === 0) {
      pieces.push({ text: current });
      current = '';
    } else if (character === '}' && depth > 0 && --depth === 0) {
      pieces.push({ expression: current });
      current = '';
    } else {
      current += character;
    }
  }
  if (depth > 0)
    throw new VarwalkError(
      'invalid_request',
      'A "{" in "log" is never closed. Write "{{" for a plain brace.',
    );
  return [...pieces, { text: current }];
}

/** An expression that fails shows its error in its place. */
export async function fillLogTemplate(
  template: string,
  evaluate: (expression: string) => Promise<string>,
): Promise<string> {
  let message = '';
  for (const piece of parseLogTemplate(template)) {
    message +=
      'text' in piece
        ? piece.text
        : await evaluate(piece.expression).catch((error) => `<${messageOf(error)}>`);
  }
  return message;
}
