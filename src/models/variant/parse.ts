import { MAX_DEPTH, tooDeep } from './depth.js';
import { excerpt, VariantError } from './error.js';
import { inferType } from './inference.js';
import { doubleLiteral, integerLiteral } from './literals.js';
import { fitsInteger, isIntegerCode } from './numbers.js';
import { type Slice, wholeSlice } from './slice.js';
import { isValidString } from './strings.js';
import { readSyntax, type Syntax } from './syntax.js';
import type { VariantType } from './type.js';
import { Writer } from './writer.js';

/** Parses GLib's text format. The type is inferred unless `expected` is definite. */
export function parse(text: string, expected?: VariantType): Slice {
  const { syntax, extraAt } = readSyntax(text);
  const type = expected?.isDefinite ? expected : inferType(syntax);
  if (expected && !type.isSubtypeOf(expected)) throw mismatch(syntax, expected);
  const writer = new Writer();
  write(writer, syntax, type, 0);
  if (extraAt !== undefined)
    throw new VariantError('input-not-at-end', 'expected the end of the input', extraAt);
  return wholeSlice(type, writer.finish());
}

function mismatch(syntax: Syntax, type: VariantType): VariantError {
  return new VariantError(
    'type-error',
    `this ${syntax.kind} cannot have the type ${excerpt(type.text)}`,
    syntax.at,
  );
}

function canHaveType(syntax: Syntax, type: VariantType): boolean {
  switch (syntax.kind) {
    case 'boolean':
      return type.code === 'b';
    case 'string':
      return 'sog'.includes(type.code);
    case 'bytestring':
      return type.text === 'ay';
    case 'variant':
      return type.code === 'v';
    case 'maybe':
      return type.code === 'm';
    case 'array':
      return type.code === 'a';
    case 'dictionary':
      return type.isDictionary;
    case 'entry':
      return type.code === '{';
    case 'tuple':
      return type.code === '(';
    default:
      return true;
  }
}

function write(writer: Writer, syntax: Syntax, type: VariantType, depth: number): void {
  if (depth >= MAX_DEPTH) throw tooDeep(syntax.at);
  if (syntax.kind === 'typed') {
    // An annotation only guides inference: as in GLib, a type given from outside overrules it.
    write(writer, syntax.child, type, depth);
  } else if (type.code === 'm' && syntax.kind !== 'maybe') {
    writer.container(type, 1, (element) => write(writer, syntax, element, depth + 1));
  } else if (!canHaveType(syntax, type)) throw mismatch(syntax, type);
  else if ('items' in syntax) writeItems(writer, syntax, type, depth);
  else if (syntax.kind === 'variant') {
    const content = inferType(syntax.child);
    if (depth + content.depth >= MAX_DEPTH) throw tooDeep(syntax.at);
    writer.boxed(content, () => write(writer, syntax.child, content, depth + 1));
  } else if (syntax.kind === 'boolean') writer.number(type, syntax.value ? 1 : 0);
  else if (syntax.kind === 'bytestring') writer.copy(syntax.bytes);
  else if (syntax.kind === 'number') writer.number(type, numberOf(syntax, type));
  else if (isValidString(type.code, syntax.text)) writer.string(syntax.text);
  else if (type.code === 'o') {
    throw new VariantError('invalid-object-path', `${excerpt(syntax.text)} is not an object path`, syntax.at);
  } else throw new VariantError('invalid-signature', `${excerpt(syntax.text)} is not a signature`, syntax.at);
}

function writeItems(
  writer: Writer,
  syntax: Syntax & { items: readonly Syntax[] },
  type: VariantType,
  depth: number,
): void {
  const { items } = syntax;
  const count = type.code === '(' ? type.members.length : items.length;
  writer.container(type, count, (child, index) => {
    const item = items[index];
    if (!item) throw mismatch(syntax, type);
    write(writer, item, child, depth + 1);
  });
  if (items.length > count) throw mismatch(syntax, type);
}

function numberOf(syntax: Syntax & { text: string }, type: VariantType): number | bigint {
  if (type.code === 'd') return doubleLiteral(syntax.text, syntax.at);
  const value = integerLiteral(syntax.text, syntax.at);
  if (!isIntegerCode(type.code)) throw mismatch(syntax, type);
  if (fitsInteger(type.code, value)) return value;
  throw new VariantError(
    'number-out-of-range',
    `${value} is out of range for the type "${type.code}"`,
    syntax.at,
  );
}
