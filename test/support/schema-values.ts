import fc from 'fast-check';
import { type Json, OPENAPI } from './contract.js';

/**
 * Text that a debugger, a shell or a parser might take for more than text. None of it names a command,
 * a program or a host, so whatever a route does with it stays inside the test's own session.
 */
const TEXTS = [
  ...[
    '',
    ' ',
    '0',
    '-1',
    '"',
    "'",
    '\\',
    '\n',
    '\r\n',
    '\0',
    '\ud800',
    '世界',
    '%s%n',
    '{',
    '{0}',
    '(',
    '[',
    '*',
    '&',
    '$',
    '--',
    '-x',
  ],
  ...[
    '__proto__',
    'constructor',
    '1/0',
    '*(int *)0',
    '(char)1 @ 2147483647',
    '('.repeat(2000),
    'x'.repeat(70_000),
  ],
  ...[
    'point',
    'total',
    'twice',
    'steps.cc',
    'rax',
    'SIGUSR1',
    'utf-8',
    'varwalker',
    'IVarWalker',
    'AAAA',
    '0x0',
    '0xffffffffffffffff',
  ],
];

const NUMBERS = [0, 1, 2, 3, 11, 1000, 2 ** 31 - 1];

/** Values that mostly fit a schema from the OpenAPI file, and now and then do not. `fixed` sets fields by name. */
export function valuesFor(schema: Json, fixed: Record<string, unknown>): fc.Arbitrary<unknown> {
  const misfit = fc.constantFrom(null, true, -1, 1.5, 1e300, [], [[]], { a: 1 });
  return fc.oneof({ arbitrary: fitting(schema, fixed), weight: 30 }, { arbitrary: misfit, weight: 1 });
}

function fitting(schema: Json, fixed: Record<string, unknown>): fc.Arbitrary<unknown> {
  if (schema.$ref) return fitting(OPENAPI.components.schemas[schema.$ref.split('/').pop()], fixed);
  if (schema.oneOf) return fc.oneof(...schema.oneOf.map((one: Json) => fitting(one, fixed)));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.type === 'boolean') return fc.boolean();
  if (schema.type === 'integer') return fc.constantFrom(...NUMBERS, schema.minimum ?? 0);
  if (schema.type === 'array') return fc.array(valuesFor(schema.items, fixed), { maxLength: 3 });
  const text = fc.constantFrom(...TEXTS);
  if (schema.type !== 'object') {
    const pattern = new RegExp(schema.pattern ?? '', 'u');
    return fc.oneof(text, fc.constantFrom('', ...TEXTS.filter((one) => pattern.test(one))));
  }
  if (!schema.properties) return fc.dictionary(text, text, { maxKeys: 2 });
  const names = Object.keys(schema.properties);
  const fields = Object.fromEntries(
    names.map((name) => [
      name,
      name in fixed ? fc.constant(fixed[name]) : valuesFor(schema.properties[name], fixed),
    ]),
  );
  // Few optional fields at a time, or most requests would be refused for their combination.
  return fc
    .subarray(names, { maxLength: Math.min(3, names.length) })
    .chain((chosen) =>
      fc.record(
        Object.fromEntries([...chosen, ...(schema.required ?? [])].map((name) => [name, fields[name]!])),
      ),
    );
}
