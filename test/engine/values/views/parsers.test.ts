import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '../../../../src/engine/values/expressions/parser.js';
import { ExpressionError } from '../../../../src/engine/values/expressions/syntax.js';
import { builtInFiles } from '../../../../src/engine/values/views/built-in.js';
import { parseFormat, splitDisplayString } from '../../../../src/engine/values/views/formats.js';
import { NatvisFile } from '../../../../src/engine/values/views/natvis.js';
import { keyOf, matchName, type Name, parseName } from '../../../../src/engine/values/views/type-names.js';
import { isVarwalkError } from '../../../../src/models/errors.js';
import { fuzzRuns } from '../../../support/fuzz.js';
import { sourceOf } from '../../../support/programs.js';

const TOKENS =
  String.raw`( ) ( ) [ ] < > >> , :: . -> * & + - ++ ? : = == ! a b $T1 1 0x 1.5e 'c' '\ "s" " { } {{ }}
  int unsigned const struct sizeof static_cast decltype offsetof __base view s8 na /* */ é`.split(/\s+/);
const soup = fc.array(fc.constantFrom(...TOKENS, ' '), { maxLength: 14 }).map((tokens) => tokens.join(' '));

function outcome(work: () => unknown): 'parsed' | 'refused' {
  try {
    work();
    return 'parsed';
  } catch (thrown) {
    if (thrown instanceof ExpressionError || isVarwalkError(thrown, 'bad_views')) return 'refused';
    throw thrown;
  }
}

test('any text is parsed or refused, as an expression, a format, a display string and a name', () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(soup, fc.boolean(), (text, areTypes) => {
      seen.add(outcome(() => parseExpression(text, () => areTypes)));
      outcome(() => parseFormat(text));
      outcome(() => splitDisplayString(text));
      const name = parseName(text);
      if (name && !text.includes('*')) expect(matchName(name, name)).toEqual([]);
    }),
    fuzzRuns(5000),
  );
  expect(seen).toEqual(new Set(['parsed', 'refused']));
});

test('a damaged file is read with warnings, or refused', () => {
  const text = readFileSync(sourceOf('views.natvis'), 'utf8');
  const seen = new Set<string>();
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(30), soup, (at, removed, added) => {
      const damaged = text.slice(0, at) + added.replace(/[<&]/g, '').slice(0, 6) + text.slice(at + removed);
      seen.add(outcome(() => new NatvisFile('damaged', damaged)));
    }),
    fuzzRuns(150),
  );
  expect(seen).toEqual(new Set(['parsed', 'refused']));
});

test.each([
  '('.repeat(4000),
  `${'-'.repeat(3999)}a`,
  'a<'.repeat(2000),
  'a+'.repeat(5000),
  `${'__base('.repeat(1000)}a`,
])('an expression that is too deep or too long is refused: %#', (text) =>
  expect(outcome(() => parseExpression(`(${text})x`, () => true))).toBe('refused'),
);

test.each<[string, string, string[] | undefined]>([
  ['Box<*>', 'Box<int, std::pair<char, long> >', ['int', 'std::pair<char, long>']],
  ['Box<*,Pair<*,2> >', 'Box<void (int, char), Pair<bool, 2ul> >', ['void (int, char)', 'bool']],
  ['Box<char const * __ptr64,*>', 'Box<const char*, 3>', ['3']],
  ['class Box<struct Key,unsigned __int64>', 'Box<Key, long unsigned int>', []],
  ['Box<1,97,-1>', "Box<true, (char)'a', -1l>", []],
  ['std::basic_string<wchar_t,*>', 'std::__cxx11::basic_string<wchar_t, T, A>', ['T', 'A']],
  ["`anonymous namespace'::Box", '(anonymous namespace)::Box', []],
  ['Box<-1>', 'Box<18446744073709551615ul>', []],
  ['Box<*>::iterator', 'Box<int>::iterator', ['int']],
  ['std::__1::list<*>', 'std::__cxx11::list<int>', undefined],
  ['Box<*,*>', 'Box<int>', undefined],
  ['Box<*>', 'other::Box<int>', undefined],
  ['Box<char>', 'Box<signed char>', undefined],
  ['Box<int *>', 'Box<int>', undefined],
])('the pattern %s and the name %s', (pattern, name, captures) => {
  expect(keyOf(pattern)).toBe(keyOf(name));
  expect(matchName(parseName(pattern) as Name, parseName(name) as Name)?.map(({ text }) => text)).toEqual(
    captures,
  );
});

test('every built-in file passes the checks of a file that a user gives', () => {
  const files = builtInFiles();
  expect(files.length).toBeGreaterThan(0);
  expect(
    files.flatMap(({ name, text }) => new NatvisFile(name, text).warnings.map((one) => ({ name, ...one }))),
  ).toEqual([]);
});
