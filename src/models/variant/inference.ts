import { tooDeep } from './depth.js';
import { VariantError } from './error.js';
import { isIntegerCode } from './numbers.js';
import type { Syntax } from './syntax.js';
import { VariantType } from './type.js';

/** The set of types that some text could have. */
interface Shape {
  /** A type code; or `*` for any type, `N` for any number, `S` for any kind of string. */
  readonly code: string;
  readonly members: readonly Shape[];
  /** Whether any number of maybes may stand around it, since `just` can be left out. */
  readonly wrappable: boolean;
}

const ANY: Shape = { code: '*', members: [], wrappable: false };

function literal(code: string, members: readonly Shape[] = []): Shape {
  return { code, members, wrappable: true };
}

function exactly(type: VariantType): Shape {
  return { code: type.code, members: type.members.map(exactly), wrappable: false };
}

/** The simplest type that the text can have. */
export function inferType(syntax: Syntax): VariantType {
  const text = simplest(shapeOf(syntax));
  if (text.includes('*')) {
    throw new VariantError(
      'cannot-infer-type',
      'cannot infer the type: add an annotation such as @as',
      syntax.at,
    );
  }
  const type = VariantType.tryParse(text);
  if (!type) throw tooDeep(syntax.at);
  return type;
}

function simplest({ code, members }: Shape): string {
  if (code === 'N') return 'i';
  if (code === 'S') return 's';
  return code + members.map(simplest).join('') + (code === '(' ? ')' : code === '{' ? '}' : '');
}

function shapeOf(syntax: Syntax): Shape {
  switch (syntax.kind) {
    case 'boolean':
      return literal('b');
    case 'number': {
      const { text } = syntax;
      return literal(/\.|inf|nan/.test(text) || (text.includes('e') && !text.startsWith('0x')) ? 'd' : 'N');
    }
    case 'string':
      return literal('S');
    case 'bytestring':
      return literal('a', [exactly(VariantType.parse('y'))]);
    case 'variant':
      return literal('v');
    case 'typed':
      return exactly(syntax.type);
    case 'maybe':
      return { code: 'm', members: [commonShape(syntax.items)], wrappable: false };
    case 'array':
      return literal('a', [commonShape(syntax.items)]);
    case 'tuple':
      return literal('(', syntax.items.map(shapeOf));
    case 'entry':
      return literal('{', entryMembers([syntax]));
    case 'dictionary':
      return literal('a', [{ code: '{', members: entryMembers(syntax.items), wrappable: false }]);
  }
}

/** As in GLib, all keys have a say in the key type, and only the first value in the value type. */
function entryMembers(entries: readonly Syntax[]): Shape[] {
  const pairs = entries.map((entry) => ('items' in entry ? entry.items : []) as readonly [Syntax, Syntax]);
  if (!pairs[0]) return [ANY, ANY];
  const [firstKey, firstValue] = pairs[0];
  const key = commonShape(pairs.map((pair) => pair[0]));
  if (!'bynqiuxthdsogNS'.includes(key.code)) {
    throw new VariantError('basic-type-expected', 'a dictionary key must have a basic type', firstKey.at);
  }
  return [{ ...key, wrappable: false }, shapeOf(firstValue)];
}

function commonShape(items: readonly Syntax[]): Shape {
  let common = ANY;
  for (const item of items) {
    const merged = merge(common, shapeOf(item));
    if (!merged)
      throw new VariantError(
        'no-common-type',
        'this has no type in common with the items before it',
        item.at,
      );
    common = merged;
  }
  return common;
}

function narrows(general: string, specific: string): boolean {
  if (general === 'N') return specific === 'd' || isIntegerCode(specific);
  return general === 'S' && 'sog'.includes(specific);
}

/** The types in both sets; undefined if there are none. */
function merge(a: Shape, b: Shape): Shape | undefined {
  if (a === ANY) return b;
  if (b === ANY) return a;
  if (a.code === 'm' && b.wrappable) {
    const content = merge(a.members[0] as Shape, b);
    return content && { ...a, members: [content] };
  }
  if (b.code === 'm' && a.wrappable) return merge(b, a);
  const code = narrows(a.code, b.code) ? b.code : a.code;
  if ((code !== b.code && !narrows(b.code, code)) || a.members.length !== b.members.length) return undefined;
  const members = a.members.map((member, index) => merge(member, b.members[index] as Shape));
  if (!members.every((member) => member !== undefined)) return undefined;
  return { code, members, wrappable: a.wrappable && b.wrappable };
}
