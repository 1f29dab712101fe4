/** Matches Natvis name patterns with type names, however GCC, Clang or MSVC spell them. */

/** A name is words and symbols, and lists of template arguments, which are names again. */
export type Name = readonly Part[];
type Part = string | readonly Argument[];
interface Argument {
  readonly name: Name;
  readonly text: string;
}

/** What a `*` stands for: its text, and its position in the template arguments, level by level. */
export interface Capture {
  readonly text: string;
  /** Undefined if it is an argument of an enclosing class, or of something that is pointed to. */
  readonly path: readonly number[] | undefined;
}

/** Two template arguments that are the same if the one that is a name is an enumerator with the other's value. */
export type Equation = readonly [enumerator: string, value: bigint];

interface Found {
  readonly captures: Capture[];
  readonly equations: Equation[] | undefined;
}

const MAX_NESTING = 64;
const TOKEN = /[`(]anonymous[ -]namespace[')]|'(?:\\.[^']*|[^'])'|::|[\p{L}\p{N}_$]+|\S/gu;
const IGNORED = /^(class|struct|union|enum|__ptr64|__ptr32|__cdecl|__restrict)$/;
const INTEGER_WORD = /^(unsigned|signed|short|long|int|char|__int64)$/;
/** A pattern may leave these out. */
const INLINE_NAMESPACE = /^(__\d+|__cxx11|__cxx1998|__fs|_V2|lts_[\d_]+|debian\d+|json_abi\w*|json_v[\d_]+)$/;
/** What `__libcxx` in a pattern stands for: the inline namespaces of libc++'s two ABIs, and Chromium's. */
const LIBCXX_NAMESPACE = /^__(1|2|Cr)$/;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The number that a template argument such as `3ul`, `true` or `(char)'a'` stands for. */
export function argumentValue(text: string): bigint | undefined {
  const bare = text.replace(/^\(.*\)\s*(?=[-\d'])/, '');
  if (bare === 'true' || bare === 'false') return bare === 'true' ? 1n : 0n;
  const [, sign, digits] = /^(-?)\s*(0x[\da-f]+|\d+)[ul]*$/i.exec(bare) ?? [];
  if (digits) return sign ? -BigInt(digits) : BigInt(digits);
  const [, octal, escaped = '', plain] = /^[LuU]?'(?:\\([0-7]+)|\\(.)|(.))'$/.exec(bare) ?? [];
  const code = octal ? Number.parseInt(octal, 8) : (ESCAPES[escaped] ?? (plain ?? escaped).codePointAt(0));
  return code === undefined ? undefined : BigInt(code);
}

function integerName(words: readonly Part[]): string {
  const has = (word: string): boolean => words.includes(word);
  const longs = 'long '.repeat(words.filter((word) => word === 'long').length).trim();
  const size = ['char', 'short', '__int64'].find(has) ?? (longs || 'int');
  return has('unsigned') ? `unsigned ${size}` : has('signed') && has('char') ? 'signed char' : size;
}

/** Gives each basic type one spelling, and moves a leading `const` to where it may also be written. */
function canonical(parts: Part[]): Name {
  const found = parts.findIndex((part) => part === '*' || part === '&' || part === '(' || part === '[');
  const end = found > 0 ? found : parts.length;
  const isQualifier = (part: Part): boolean => part === 'const' || part === 'volatile';
  const base = parts.slice(0, end).filter((part) => !isQualifier(part));
  const isInteger =
    base.length > 0 && base.every((part) => typeof part === 'string' && INTEGER_WORD.test(part));
  const qualifiers = parts.slice(0, end).filter(isQualifier).sort();
  return [...(isInteger ? [integerName(base)] : base), ...qualifiers, ...parts.slice(end)];
}

/** Undefined if its brackets do not pair up. */
export function parseName(text: string): Name | undefined {
  const open: { parts: Part[]; list: Argument[]; start: number; rounds: number }[] = [];
  let parts: Part[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const level = open.at(-1);
    if (token === '<') {
      if (open.push({ parts, list: [], start: index + 1, rounds: 0 }) > MAX_NESTING) return undefined;
      parts = [];
    } else if (token === '>' || (token === ',' && level?.rounds === 0)) {
      if (!level) return undefined;
      const spelt = text.slice(level.start, index).trim();
      const value = argumentValue(spelt);
      if (spelt)
        level.list.push({
          name: value === undefined ? canonical(parts) : [`${BigInt.asIntN(64, value)}`],
          text: spelt,
        });
      level.start = index + 1;
      parts = token === ',' ? [] : [...level.parts, level.list];
      if (token === '>') open.pop();
    } else if (!IGNORED.test(token) && !(token === '::' && parts.length === 0)) {
      if (level && (token === '(' || token === ')')) level.rounds += token === '(' ? 1 : -1;
      parts.push(
        token.includes('namespace') && !/^\w+$/.test(token)
          ? '(anonymous)'
          : token.replace(/^__ndk1$/, '__1'),
      );
    }
  }
  return open.length === 0 && parts.length > 0 ? canonical(parts) : undefined;
}

/** The class's own name, without scopes and arguments. A pattern can match only names with the same key. */
export function keyOf(text: string): string {
  let depth = 0;
  let outside = '';
  for (const character of text) {
    if (character === '<' || character === '>') depth += character === '<' ? 1 : -1;
    else if (depth === 0) outside += character;
  }
  return outside.slice(outside.search(/[^: ]+\s*$/)).trim();
}

/** `lib::Node` as `lib::__2::Node`, if the class `beside` lies in that inline namespace. */
export function withInlineNamespace(name: string, beside: string): string | undefined {
  const words = beside.split('::');
  const at = words.findIndex((word) => INLINE_NAMESPACE.test(word));
  const outer = `${words.slice(0, at).join('::')}::`;
  return at > 0 && name.startsWith(outer) ? `${outer}${words[at]}::${name.slice(outer.length)}` : undefined;
}

function sameWord(wanted: Part, given: Part | undefined): boolean {
  if (wanted === given) return true;
  if (wanted === '__libcxx') return LIBCXX_NAMESPACE.test(`${given}`);
  // MSVC's 64-bit integer is `long` or `long long` here.
  return (
    typeof given === 'string' &&
    typeof wanted === 'string' &&
    wanted === given.replace(/long( long)?$/, '__int64')
  );
}

type Path = Capture['path'];

/** GCC and MSVC write an argument of an enum type as a number, and Clang may write its enumerator. */
function equationOf(named: string, numbered: string): Equation | undefined {
  const value = argumentValue(numbered);
  const isName = /^[\p{L}_(].*[\p{L}\p{N}_]$/u.test(named) && argumentValue(named) === undefined;
  return value !== undefined && isName ? [named, value] : undefined;
}

function matchArguments(
  wanted: readonly Argument[],
  given: readonly Argument[],
  path: Path,
  into: Found,
): boolean {
  for (const [index, { name, text }] of wanted.entries()) {
    const isWild = name.length === 1 && name[0] === '*';
    // The last `*` takes all the arguments that are left.
    const taken = given.slice(index, isWild && index === wanted.length - 1 ? undefined : index + 1);
    if (taken.length === 0) return isWild && wanted.length === 1;
    for (const [more, one] of taken.entries()) {
      const inner = path && [...path, index + more];
      const equation =
        into.equations && !isWild && (equationOf(text, one.text) ?? equationOf(one.text, text));
      if (isWild) into.captures.push({ text: one.text, path: inner });
      else if (equation) into.equations?.push(equation);
      else if (!matchParts(name, one.name, inner, into)) return false;
    }
    if (taken.length > 1) return true;
  }
  return wanted.length === given.length;
}

function matchParts(pattern: Name, name: Name, path: Path, into: Found): boolean {
  let at = 0;
  for (const [index, wanted] of pattern.entries()) {
    while (
      !sameWord(wanted, name[at]) &&
      wanted !== '*' &&
      name[at + 1] === '::' &&
      INLINE_NAMESPACE.test(`${name[at]}`)
    ) {
      at += 2;
    }
    const given = name[at++];
    if (typeof wanted !== 'string' && typeof given === 'object') {
      if (!matchArguments(wanted, given, at === name.length ? path : undefined, into)) return false;
    } else if (
      !(wanted === '*' && pattern[index + 1] === '::' && typeof given === 'string') &&
      !sameWord(wanted, given)
    ) {
      return false;
    }
  }
  return at === name.length;
}

/**
 * What each `*` stands for, or undefined if the name does not match. If `equations` is given, the match holds only if
 * those that are added to it do.
 */
export function matchName(pattern: Name, name: Name, equations?: Equation[]): Capture[] | undefined {
  const captures: Capture[] = [];
  return matchParts(pattern, name, [], { captures, equations }) ? captures : undefined;
}

/** Higher for a pattern that says more, so that `Box<char, *>` is tried before `Box<*>`. */
export function specificity(pattern: Name): number {
  if (pattern.length === 1 && pattern[0] === '*') return 1;
  const inner = pattern.flatMap((part) => (typeof part === 'string' ? [] : part));
  return inner.reduce((sum, { name }) => sum + specificity(name), 1000);
}
