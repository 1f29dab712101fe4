/** The page's parsing and formatting, which need no browser. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { WalkNode } from '../../src/client/index.js';
import { expressionAt } from '../../src/web/source/expression-at.js';
import { joinWords, splitPairs, splitWords } from '../../src/web/start/words.js';
import { type Hit, hitsFromTexts, hitsToTexts, MAX_KEPT_CHARACTERS } from '../../src/web/state/kept-hits.js';
import { distinctPaths, isOwnSource, movedFolder } from '../../src/web/state/paths.js';
import { csvField } from '../../src/web/table/records.js';
import { type Radix, shortType, valueText } from '../../src/web/variables/format.js';
import { PathSet } from '../../src/web/variables/path-set.js';
import { fuzzRuns } from '../support/fuzz.js';

test('arguments are split as a shell would, with nothing expanded', () => {
  expect(splitWords(String.raw` a\ b "c \"d\" \n" '' x'$y'"z" *.c `)).toEqual([
    'a b',
    'c "d" \\n',
    '',
    'x$yz',
    '*.c',
  ]);
  expect(() => splitWords('say "hello')).toThrow('not closed');
  expect(() => splitWords('end\\')).toThrow('backslash');
  const word = fc.string({ unit: fc.constantFrom(...'a \t\n\'"\\$é') });
  fc.assert(
    fc.property(fc.array(word), (words) => void expect(splitWords(joinWords(words))).toEqual(words)),
    fuzzRuns(200),
  );
});

test('pairs are read from lines however they end', () => {
  expect(splitPairs('\ufeffA=1=2\r\n\r\n B= x \n', 'NAME=value')).toEqual([
    ['A', '1=2'],
    ['B', ' x '],
  ]);
  expect(() => splitPairs('A=1\n=2', 'NAME=value')).toThrow('"=2" should have the form NAME=value');
});

test.each([
  ['x = tram.a^t->name;', 'tram.at'],
  ['x = rows[i][2].si^ze + 1', 'rows[i][2].size'],
  ['ns::grö^ße', 'ns::größe'],
  ['re^set()', undefined],
  ['next().val^ue', undefined],
  ['rows[i++].val^ue', undefined],
  ['x = 1^2', undefined],
])('hovering over %s reads %s', (marked, expected) => {
  const line = marked.replace('^', '');
  const span = expressionAt(line, marked.indexOf('^'));
  expect(span && line.slice(span.from, span.to)).toBe(expected);
});

test.each<[Partial<WalkNode>, Radix, string]>([
  [{ type: 'char', valueType: 'n', value: 65 }, 10, "65 'A'"],
  [{ type: 'char', valueType: 'u', value: 0x4e16 }, 16, "0x4e16 '世'"],
  [{ type: 'char32_t', valueType: 'u', value: 0x202e }, 10, '8238'],
  [{ type: 'wchar_t', valueType: 'i', value: 0x110000 }, 10, '1114112'],
  [{ type: 'unsigned char', valueType: 'y', value: 233 }, 10, '233'],
  [{ type: 'signed char', valueType: 'n', value: -1 }, 16, '0xff'],
  [{ type: 'short', valueType: 'n', value: -2 }, 2, '0b1111111111111110'],
  [{ type: 'long', valueType: 'x', value: -(2n ** 63n) }, 8, '0o1000000000000000000000'],
  [{ type: 'float', valueType: 'd', value: Math.fround(3.14) }, 16, '3.14'],
  [{ type: 'double', valueType: 'd', value: Math.fround(3.14) }, 10, '3.140000104904175'],
  [{ type: 'double', valueType: 'd', value: -0 }, 10, '-0'],
  [{ kind: 'string', value: 'a\n"\x1b\u202eb', flags: 1 }, 10, String.raw`"a\n\"\x1b\u202eb"…`],
  [{ kind: 'string', value: new Uint8Array([104, 0, 255]) }, 10, String.raw`"h\x00\xff"`],
  [{ kind: 'pointer', value: '0xc000 (main.T)' }, 10, '0xc000 (main.T)'],
])('value %# is written exactly', (fields, radix, expected) => {
  expect(valueText({ kind: 'scalar', flags: 0, ...fields } as WalkNode, radix)).toBe(expected);
});

test("a type loses the standard library's default arguments", () => {
  const text = 'std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >';
  const map = `std::map<${text}, int, std::less<${text} >, std::allocator<std::pair<${text} const, int> > >`;
  expect(shortType(map)).toBe('std::map<std::string, int>');
  const rust = 'alloc::vec::Vec<core::option::Option<my::core::net::Peer>, alloc::alloc::Global>';
  expect(shortType(rust)).toBe('Vec<Option<my::core::net::Peer>>');
});

test("libraries' sources are told from the user's, and a file is offered once", () => {
  const own = ['/home/a/main.rs', '/usr/src/app/main.c'];
  const others = [
    './elf/rtld.c',
    '/usr/include/c++/12/vector',
    '/usr/src/rustc-1.63.0/library/std/src/rt.rs',
    '/home/a/.cargo/registry/src/x/lib.rs',
    '/home/a/venv/lib/python3.11/site-packages/x.py',
  ];
  expect([...own, ...others].filter(isOwnSource)).toEqual(own);
  expect(distinctPaths(['./elf/../include/a.h', './io/../include/a.h', '/include/a.h'])).toEqual([
    './io/../include/a.h',
    '/include/a.h',
  ]);
});

test.each([
  ['/build/app/src/a.c', '/home/kim/app/src/a.c', '/build', '/home/kim'],
  ['/src/a.c', '/home/kim/src/a.c', '/src', '/home/kim/src'],
  ['./build/../Python/a.c', '/usr/src/py/Python/a.c', './build/..', '/usr/src/py'],
])('%s found at %s means that %s is now %s', (before, now, from, to) => {
  expect(movedFolder(before, now)).toEqual({ from, to });
});

test('a cell that a spreadsheet would run stays text, and a number stays a number', () => {
  const numbers = ['-3.5', '+1', '-1e-7', '18446744073709551615'];
  expect(numbers.map(csvField)).toEqual(numbers);
  const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '-Infinity'];
  expect(formulas.map(csvField)).toEqual(formulas.map((text) => `'${text}`));
  expect(['a;=1', '\t=1', 'say "x",\n'].map(csvField)).toEqual(['"a;=1"', `"'\t=1"`, '"say ""x"",\n"']);
});

test('changed paths mark the rows above them, and are gone through from top to bottom', () => {
  const paths = new PathSet([[2], [0, 10, 1], [0, 9]]);
  const marks = [[0], [0, 9], [0, 9, 0], [0, 1], [1], [2]].map((path) => paths.markOf(path));
  expect(marks).toEqual(['below', 'here', undefined, undefined, undefined, 'here']);
  expect([[], [0, 9], [1, 5], [2]].map((path) => paths.after(path))).toEqual([
    [0, 9],
    [0, 10, 1],
    [2],
    [0, 9],
  ]);
});

function hitWith(hit: number, ...values: (readonly [valueType: string, value: WalkNode['value']])[]): Hit {
  const common = {
    parent: 0,
    address: 2n ** 64n - 8n,
    flags: 4,
    kind: 'scalar',
    name: 'a',
    type: 'T',
  } as const;
  const nodes = values.map(([valueType, value], index) => ({ ...common, id: index + 1, valueType, value }));
  return {
    breakpoint: 1,
    hit,
    threadId: 1,
    time: '2020-01-01T00:00:00Z',
    walk: 'w',
    status: 'complete',
    nodes,
  };
}

test('kept hits come back exactly', () => {
  const hit = hitWith(
    1,
    ['t', 2n ** 64n - 1n],
    ['d', -0],
    ['d', Number.NaN],
    ['s', '-0'],
    ['()', null],
    ['(sx)', ['Off', -1n]],
    ['ay', new Uint8Array([0, 255])],
    ['ax', new BigInt64Array([-(2n ** 63n)])],
    ['ad', new Float64Array([0.1, -0, Number.NEGATIVE_INFINITY])],
  );
  expect(hitsFromTexts(hitsToTexts([hit]))).toStrictEqual([hit]);
  expect(hitsFromTexts(['{"nodes":'])).toEqual([]);
});

test('only the latest hits that fit are kept', () => {
  const hits = [1, 2, 3].map((hit) => hitWith(hit, ['s', '"'.repeat(MAX_KEPT_CHARACTERS / 10)]));
  const texts = hitsToTexts(hits);
  expect(hitsFromTexts(texts).map(({ hit }) => hit)).toEqual([2, 3]);
  expect(JSON.stringify(texts).length).toBeLessThan(MAX_KEPT_CHARACTERS);
});
