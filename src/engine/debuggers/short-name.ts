/** An operator's own characters, which look like brackets and are none. */
const OPERATOR =
  /(?<![\w$])operator(?:\(\)|\[\]|<=>|->\*?|<<=?|>>=?|[<>]=?|\s*""\s*\w+| (?:new|delete)(?: ?\[\])?|[-+*/%^&|~!=,]+| (?=\w))/y;
/** Parts of a name that are in brackets, and stay. */
const KEPT = /\(anonymous namespace\)|(?<=\.)\(\*?[\w.]+\)(?=\.)/y;
const OPENERS = '<(';
const CLOSERS = '>)';

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** The index after the bracket that closes the one at `start`. */
function endOfBrackets(name: string, start: number): number {
  let depth = 0;
  for (let index = start; index < name.length; index++) {
    const character = name.charAt(index);
    const skipped = matchAt(OPERATOR, name, index) ?? (name.startsWith('->', index) ? '->' : undefined);
    if (skipped) index += skipped.length - 1;
    else if (OPENERS.includes(character)) depth += 1;
    else if (CLOSERS.includes(character) && --depth === 0) return index + 1;
  }
  return name.length;
}

/** A function's name without its template arguments, parameters, qualifiers and return type. */
export function shortName(full: string): string {
  const name = full.replace(/\[abi:\w+\]| \[clone [^\]]*\]|::h[0-9a-f]{16}$/g, '');
  if (/^<[^<>]*>$/.test(name)) return name;
  let short = '';
  let isOperator = false;
  for (let index = 0; index < name.length; ) {
    const operator = matchAt(OPERATOR, name, index);
    const kept = operator ?? matchAt(KEPT, name, index);
    const character = name.charAt(index);
    isOperator ||= operator !== undefined;
    if (kept) {
      short += kept;
      index += kept.length;
    } else if (OPENERS.includes(character)) {
      const end = endOfBrackets(name, index);
      // Rust's `<Type as Trait>::method` is the type's method.
      if (index === 0 && name.startsWith('>::', end - 1))
        short = shortName(name.slice(1, end - 1).split(' as ')[0] ?? '');
      index = end + (matchAt(/(?: ?(?:const\b|volatile\b|&))+(?=::|$)/y, name, end)?.length ?? 0);
    } else {
      // What stands before a space is a return type, unless this is a conversion such as `operator unsigned int`.
      short = character === ' ' && !isOperator ? '' : short + character;
      index += 1;
    }
  }
  return short.trim() || full;
}
