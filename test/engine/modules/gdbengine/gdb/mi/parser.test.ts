import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  MiTuple,
  type MiValue,
  parseMiLine,
} from '../../../../../../src/engine/modules/gdbengine/gdb/mi/parser.js';
import { mi } from '../../../../../../src/engine/modules/gdbengine/gdb/mi/quote.js';
import { fuzzRuns } from '../../../../../support/fuzz.js';

const parse = (line: string) => parseMiLine(Buffer.from(line, 'latin1'));

function results(line: string): MiTuple {
  const record = parse(line);
  if (!('results' in record)) throw new Error(`${line} is ${record.kind}`);
  return record.results;
}

test('reads each kind of record', () => {
  expect(parse('12^error,msg="No \\"x\\".\\n"\r')).toMatchObject({
    kind: 'result',
    token: 12,
    name: 'error',
  });
  expect(results('12^error,msg="No \\"x\\".\\n"').text('msg')).toBe('No "x".\n');
  expect(parse('*running,thread-id="all"')).toMatchObject({ kind: 'exec', name: 'running' });
  expect(parse('=thread-created,id="1"')).toMatchObject({ kind: 'notify', name: 'thread-created' });
  expect(parse('~"\\344\\270"')).toEqual({ kind: 'console', bytes: Buffer.from([0xe4, 0xb8]) });
  expect(parse('(gdb) ')).toEqual({ kind: 'prompt' });
});

test('octal escapes are bytes, and only then text', () => {
  const fields = results('^done,a="gr\\303\\274\\303\\237",b="caf\\351",c="\\\\303",d="\\0001\\e"');
  expect(['a', 'b', 'c', 'd'].map((name) => fields.text(name))).toEqual([
    'grüß',
    'café',
    '\\303',
    '\x001\x1b',
  ]);
});

test("GDB's odd shapes are read: named list items, a list in braces, a repeated name", () => {
  const fields = results(
    '^done,stack=[frame={level="0"},frame={level="1"}],script={"a","b"},id="1",id="2",__proto__={}',
  );
  expect(fields.tuples('stack').map((frame) => frame.integer('level'))).toEqual([0, 1]);
  expect([fields.texts('script'), fields.text('id'), fields.tuple('id')]).toEqual([
    ['a', 'b'],
    '1',
    undefined,
  ]);
});

test.each([
  'hello',
  '',
  '^done,a="open',
  '^done,a={b="1"',
  '~"a"b',
  '^done,',
  `^done,a=${'['.repeat(100_000)}`,
])('line %# is noise', (line) => expect(parse(line).kind).toBe('noise'));

const name = fc.stringMatching(/^[a-z][a-z-]{0,5}$/);
const { value } = fc.letrec<{ value: MiValue }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.string({ unit: 'binary' }),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(fc.tuple(name, tie('value')), { maxLength: 4 }).map((fields) => new MiTuple(new Map(fields))),
  ),
}));

function write(item: MiValue): string {
  if (typeof item === 'string') return mi('-x', item).slice(3);
  if (Array.isArray(item)) return `[${item.map(write)}]`;
  return `{${[...item.fields].map(([key, field]) => `${key}=${write(field)}`)}}`;
}

test('any value, quoted as commands are, is one line and reads back the same', () => {
  fc.assert(
    fc.property(value, (item) => {
      const line = `^done,v=${write(item)}`;
      expect(line).not.toMatch(/[\r\n\0]/);
      expect(parseMiLine(Buffer.from(line))).toMatchObject({ results: new MiTuple(new Map([['v', item]])) });
    }),
    fuzzRuns(500),
  );
});

test('no damage to a line makes the parser throw', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'"\\{}[],=^~7\xff\0')), {
    maxLength: 5,
  });
  fc.assert(
    fc.property(value, damage, (item, edits) => {
      let line = `1^done,v=${write(item)}`;
      for (const [at, gone, added] of edits) {
        line = line.slice(0, at % line.length) + added + line.slice((at % line.length) + gone);
      }
      expect(['result', 'noise', 'console', 'notify']).toContain(parse(line).kind);
    }),
    fuzzRuns(3000),
  );
});
