/** The methods of containers, strings, optionals and smart pointers, under the names that their libraries give them. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { converted } from '../expressions/conversions.js';
import { type Run, whenReady } from '../expressions/evaluation.js';
import { computed, numberOf, type Operand } from '../expressions/operand.js';
import { unary } from '../expressions/operators.js';
import { type Expression, ExpressionError, type ExpressionOf } from '../expressions/syntax.js';
import type { Type } from '../expressions/types.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { StandIn } from '../views/presenters.js';
import { comparisonIn, hasOwnEquality } from './comparators.js';
import { elementAt, lengthOf, pointee, sound } from './contents.js';
import { type Finder, placeOf } from './finder.js';
import { matches } from './keys.js';

export interface Call {
  readonly finder: Finder;
  readonly node: ExpressionOf<'call'>;
  readonly object: Operand;
  readonly argument: Operand;
  /** `object[argument]`. */
  subscript(): Operand;
}

/** Undefined if the object turns out not to have it. */
export type Method = (call: Call) => Operand | undefined;

/** By `name()`, or `name(…)` for one with an argument. */
export type Methods = ReadonlyMap<string, Method>;

export function methodsNamed(...methods: [names: string, method: Method][]): Methods {
  return new Map(
    methods.flatMap(([names, method]) => names.split(' ').map((name) => [name, method] as const)),
  );
}

/** What is found out about the object is kept under the method's name, apart from what is about the result. */
function kindOf({ finder, node, object }: Call): string {
  return finder.kind(node.callee, object);
}

function isQt({ object }: Call): boolean {
  return /^Q[A-Z]/.test(object.type.name);
}

/** A method that tells something of the object's node. */
function shownTest(holds: (item: Item) => Soon<boolean>): Method {
  return ({ finder, node, object }) => finder.number(node.callee, finder.types.bool, object, holds);
}

function sizeBy(length: (item: Item) => Soon<number>): Method {
  return ({ finder, node, object }) => finder.number(node.callee, finder.types.size, object, length);
}

function isEmptyBy(length: (item: Item) => Soon<number>): Method {
  return shownTest((item) => whenReady(length(item), (count) => count === 0));
}

export const size = sizeBy(lengthOf);
export const isEmpty = isEmptyBy(lengthOf);

/** Qt's lengths are signed. */
const librarysSize: Method = (call) => {
  const { types } = call.finder;
  return isQt(call) ? converted(types, size(call) as Operand, types.difference) : size(call);
};

function counted(call: Call, most: number): Operand {
  const { finder, node, object, argument } = call;
  const { types } = finder;
  const key = finder.item(placeOf(node, 'key'), argument, true);
  const type = most === 1 ? types.bool : isQt(call) ? types.difference : types.size;
  const comparison = comparisonIn(object.type.name);
  return finder.number(node.callee, type, object, (item, state) => {
    const wanted = sound(key(state));
    return matches(item, wanted, most).then(({ length }) => {
      const hasAll = length > 0 && (most === 1 || comparison?.hasUniqueKeys);
      if (hasAll || !comparison || !hasOwnEquality(comparison, wanted)) return length;
      throw new ExpressionError('Only the program can tell which keys are the same.');
    });
  });
}

/** A character stands for the text that it is alone. */
function textOfArgument({ finder, node, argument }: Call): Run<string | undefined> {
  const { type } = argument;
  if (type.kind !== 'integer') return finder.text(node.args[0] as Expression, argument);
  const code = numberOf(argument);
  return (state) => {
    const point = Number(code(state));
    if (type.size === 1) return String.fromCharCode(point & 0xff);
    if (point < 0 || point > 0x10ffff) throw new ExpressionError(`${point} is not a character.`);
    return Buffer.from(String.fromCodePoint(point)).toString('latin1');
  };
}

function textTest(test: 'includes' | 'startsWith' | 'endsWith'): Method {
  return (call) => {
    if (kindOf(call) !== 'string') return undefined;
    const { finder, node, object } = call;
    const [whole, part] = [finder.text(node.callee, object), textOfArgument(call)];
    return computed(finder.types.bool, (state) => {
      const [text = '', wanted] = [whole(state), part(state)];
      if (wanted === undefined) throw new Fault('The pointer is null.');
      return Number(text[test](wanted));
    });
  };
}

export const contains: Method = (call) => textTest('includes')(call) ?? counted(call, 1);
export const startsWith = textTest('startsWith');
export const endsWith = textTest('endsWith');

function end(isLast: boolean): Method {
  return (call) => {
    const { finder, node, object } = call;
    const positionIn = (length: number): number => (isLast ? Math.max(length - 1, 0) : 0);
    if (kindOf(call) === 'string') {
      const length = numberOf(size(call) as Operand);
      const position = computed(finder.types.size, (state) => positionIn(Number(length(state))));
      return finder.character(node.callee, object, position);
    }
    return finder.find(node.callee, 'end', object, (item: Item) =>
      whenReady(lengthOf(item), (length) => elementAt(item, positionIn(length))),
    );
  };
}

/** A priority queue shows as its heap, whose top comes first. */
const top: Method = (call) => {
  const [, adaptor] = /^(?:std::(?:\w+::)?|Q)(stack|priority_queue)</i.exec(call.object.type.name) ?? [];
  return adaptor ? end(adaptor !== 'priority_queue')(call) : undefined;
};

function onlyIf(holds: (call: Call) => boolean, method: Method): Method {
  return (call) => (holds(call) ? method(call) : undefined);
}

const shownAs = (kind: string, method: Method): Method => onlyIf((call) => kindOf(call) === kind, method);
const address: Method = shownAs('pointer', ({ finder, node, object }) => finder.scalar(node.callee, object));
const characters: Method = ({ finder, node, object }) => finder.characters(node.callee, object);
const optionalsValue = shownAs('optional', ({ finder, node, object }) =>
  finder.find(node.callee, 'value', object, pointee),
);

const CPP_METHODS = methodsNamed(
  ['size() length() len()', librarysSize],
  ['empty() isEmpty() is_empty()', isEmpty],
  // That of a `bitset` counts something else.
  ['count()', onlyIf(isQt, librarysSize)],
  ['count(…)', (call) => (kindOf(call) === 'string' ? undefined : counted(call, Number.POSITIVE_INFINITY))],
  ['contains(…)', contains],
  ['starts_with(…) startsWith(…)', startsWith],
  ['ends_with(…) endsWith(…)', endsWith],
  ['at(…)', ({ subscript }) => subscript()],
  ['value(…)', onlyIf(isQt, ({ subscript }) => subscript())],
  ['front()', end(false)],
  ['back()', end(true)],
  ['first() constFirst() head()', onlyIf(isQt, end(false))],
  ['last() constLast()', onlyIf(isQt, end(true))],
  ['top()', top],
  [
    'has_value() is_initialized()',
    shownAs('optional', ({ finder, node, object }) => finder.truth(node.callee, object)),
  ],
  ['value()', optionalsValue],
  ['get()', (call) => address(call) ?? optionalsValue(call)],
  [
    'load() loadRelaxed()',
    shownAs('scalar', ({ finder, node, object }) => finder.scalar(node.callee, object)),
  ],
  [
    'isNull()',
    onlyIf(isQt, (call) => {
      const pointer = address(call);
      return pointer && unary(call.finder.types, '!', pointer);
    }),
  ],
  ['c_str() constData()', characters],
  ['data()', (call) => characters(call) ?? onlyIf(isQt, address)(call)],
);

function isBinary({ children }: Item): boolean {
  return children instanceof StandIn && /^[\w:]*byte_container_with_subtype</.test(children.other.bareType);
}

/** To nlohmann's JSON, a string or number is one element, `null` is none, and only an object has keys. */
function jsonLength(item: Item): Soon<number> {
  if ((item.kind === 'array' && !isBinary(item)) || item.kind === 'map') return lengthOf(item);
  return Number(item.kind !== 'scalar' || item.value !== 'null');
}

const jsonCount =
  (most: number): Method =>
  (call) =>
    kindOf(call) === 'map'
      ? counted(call, most)
      : computed(call.finder.types[most === 1 ? 'bool' : 'size'], () => 0);

const jsonIs = (kind: string): Method => shownTest((item) => item.kind === kind && !isBinary(item));

const JSON_METHODS = methodsNamed(
  ['size()', sizeBy(jsonLength)],
  ['empty()', isEmptyBy(jsonLength)],
  ['count(…)', jsonCount(Number.POSITIVE_INFINITY)],
  // A JSON pointer is a class, and names a path.
  [
    'contains(…)',
    (call) => (call.argument.type.name.includes('json_pointer<') ? undefined : jsonCount(1)(call)),
  ],
  ['at(…)', ({ subscript }) => subscript()],
  ['front()', shownAs('array', end(false))],
  ['back()', shownAs('array', end(true))],
  ['is_null()', shownTest(({ kind, value }) => kind === 'scalar' && value === 'null')],
  ['is_object()', jsonIs('map')],
  ['is_array()', jsonIs('array')],
  ['is_string()', jsonIs('string')],
);

export function methodsOfCpp({ name }: Type): Methods {
  return /^nlohmann::(\w+::)?basic_json</.test(name) ? JSON_METHODS : CPP_METHODS;
}
