/** Compiles what people type: `m[key]`, `v.size()`, `p->x` and `text == "elm"`, with no call into the program. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { COMPARISONS } from '../expressions/arithmetic.js';
import { after, Compiler, type Unit } from '../expressions/compiler.js';
import { truthOf } from '../expressions/conversions.js';
import { type Run, whenReady } from '../expressions/evaluation.js';
import { INTRINSICS } from '../expressions/intrinsics.js';
import { findMember } from '../expressions/members.js';
import { computed, numberOf, type Operand, objectAt } from '../expressions/operand.js';
import { dereferenced, indexed } from '../expressions/operators.js';
import { type Expression, ExpressionError, type ExpressionOf } from '../expressions/syntax.js';
import type { Type } from '../expressions/types.js';
import { Fault } from '../faults.js';
import { bitfield } from '../forms/integers.js';
import type { Item } from '../item.js';
import type { Reader } from '../reader.js';
import type { Catalogue } from '../views/catalogue.js';
import { innermost, layoutOf, presenter } from '../views/presenters.js';
import { viewMethod } from '../views/scope.js';
import {
  asPointer,
  bytesOfText,
  charactersOf,
  elementAt,
  isOptional,
  lengthOf,
  matches,
  numberIn,
  pointee,
  sound,
  subscripted,
} from './contents.js';
import { type Discoveries, Undiscovered } from './discoveries.js';
import { choosesOtherwise, hasOtherType, shiftsOtherwise } from './gdb-arithmetic.js';

export interface Surroundings {
  readonly discoveries: Discoveries;
  readonly catalogue: Catalogue | undefined;
  /** Reads strings and containers whole. */
  readonly reader: () => Reader;
  /** In Rust, `.` and `[]` look through references and smart pointers. */
  readonly isRust: boolean;
  /** A name that is no member of the object at hand. */
  readonly findName: (name: string, compiler: LookupCompiler) => Operand | undefined;
}

/** Only the way it is shown tells what it holds. */
function isOpaque({ type, item }: Operand): boolean {
  return type.kind === 'record' || (type.kind === 'other' && item !== undefined);
}

function placeOf({ start, end }: Expression, role: string): string {
  return `${start} ${end} ${role}`;
}

export class LookupCompiler extends Compiler {
  /** Whether the expression has something that the debugger alone would need a call for. */
  hasLookup = false;
  /** Whether GDB would compute something in it otherwise than the compiler does. */
  differsInGdb = false;

  constructor(
    unit: Unit,
    self: Operand | undefined,
    private readonly surroundings: Surroundings,
  ) {
    super(unit, self);
  }

  /** An operand of whatever type the item turns out to have. */
  discovered(place: string, find: Run<Soon<Item>>): Operand {
    return this.surroundings.discoveries.operand(this.types, place, find);
  }

  override compile(node: Expression): Operand {
    const operand = this.#guarded(() => super.compile(node));
    this.differsInGdb ||= choosesOtherwise(node, operand);
    return operand;
  }

  override truth(node: Expression): Operand {
    return this.#guarded(() => this.#truth(node, this.compile(node)));
  }

  protected override findLocal(name: string): Operand | undefined {
    return super.findLocal(name) ?? this.surroundings.findName(name, this);
  }

  protected override branch(compile: () => Operand, like: () => Operand): Operand {
    const [own, other] = [compile, like].map((one) => () => {
      try {
        return one();
      } catch (thrown) {
        if (thrown instanceof Undiscovered) return thrown;
        throw thrown;
      }
    }) as [() => Operand | Undiscovered, () => Operand | Undiscovered];
    const operand = own();
    if (!(operand instanceof Undiscovered)) return operand;
    const model = other();
    if (model instanceof Undiscovered) return { type: this.types.int, value: operand.run };
    return { ...objectAt(model.type, operand.run), value: operand.run };
  }

  protected override object(node: ExpressionOf<'member'>): Operand {
    const object = this.compile(node.object);
    const { kind } = object.type;
    if (kind === 'pointer' || (kind === 'array' && node.arrow)) return dereferenced(this.types, object);
    return node.arrow && isOpaque(object) ? this.#find(node, 'target', object, pointee) : object;
  }

  protected override member(node: ExpressionOf<'member'>, object: Operand): Operand {
    const { types } = this;
    const member = findMember(types, object.location ? object : objectAt(object.type, () => 0), node.name);
    if (!member && this.surroundings.isRust && isOpaque(object)) {
      return super.member(node, this.#find(node, 'target', object, pointee));
    }
    const { item } = object;
    if (object.location || !item || !member?.location) return super.member(node, object);
    // The object is not in memory, so its members are read from its bytes.
    const [layout, { offset }, { bits }] = [layoutOf(member.type), member.location, member];
    return this.discovered(placeOf(node, 'member'), (state) => {
      const whole = layout(state.reader);
      return item(state).part(bits ? bitfield(whole, ...bits) : whole, node.name, 0, offset);
    });
  }

  protected override index(node: ExpressionOf<'index'>, given: Operand, index: Operand): Operand {
    const isReference = this.surroundings.isRust && given.type.kind === 'pointer';
    const object = isReference ? dereferenced(this.types, given) : given;
    if (!isOpaque(object)) return super.index(node, object, this.#scalar(node.index, index));
    const key = this.#item(placeOf(node, 'key'), index, true);
    const character = this.#character(node.object, object, index);
    return (
      character ?? this.#find(node, 'element', object, (item, state) => subscripted(item, sound(key(state))))
    );
  }

  protected override unary(node: ExpressionOf<'unary'>, operand: Operand): Operand {
    const { operator } = node;
    this.differsInGdb ||= /[-+~]/.test(operator) && hasOtherType(this.types, node.operand, operand);
    if (!isOpaque(operand) || operator === '&') return super.unary(node, operand);
    if (operator === '*') return this.#find(node, 'target', operand, pointee);
    return super.unary(
      node,
      operator === '!' ? this.#truth(node.operand, operand) : this.#scalar(node.operand, operand),
    );
  }

  protected override binary(node: ExpressionOf<'binary'>, left: Operand, right: Operand): Operand {
    const { types } = this;
    this.differsInGdb ||=
      hasOtherType(types, node.left, left) ||
      hasOtherType(types, node.right, right) ||
      shiftsOtherwise(types, node, left, right);
    const compare = COMPARISONS[node.operator];
    const isText = (operand: Operand, side: Expression): boolean =>
      operand.text !== undefined || (isOpaque(operand) && this.#kind(side, operand) === 'string');
    if (!compare || !(isText(left, node.left) || isText(right, node.right))) {
      return super.binary(node, this.#scalar(node.left, left), this.#scalar(node.right, right));
    }
    this.hasLookup = true;
    const [first, second] = [this.#text(node.left, left), this.#text(node.right, right)];
    // A null `char *` is below all text.
    const order: Run = (state) => {
      const [a, b] = [first(state), second(state)];
      return a === b ? 0 : a === undefined || (b !== undefined && a < b) ? -1 : 1;
    };
    return computed(
      this.types.bool,
      compare(order, () => 0),
    );
  }

  protected override call(node: ExpressionOf<'call'>): Operand {
    const { callee } = node;
    const intrinsic = callee.kind === 'name' ? INTRINSICS.get(callee.name) : undefined;
    if (!intrinsic && callee.kind !== 'member') return super.call(node);
    const object = callee.kind === 'member' ? this.object(callee) : undefined;
    const args = node.args.map((one) => this.compile(one));
    const { catalogue } = this.surroundings;
    const { name } = callee as ExpressionOf<'member'>;
    const result = object
      ? ((catalogue && object.location && viewMethod(this.unit, catalogue, object, name, args)) ??
        (isOpaque(object) ? this.#method(node, name, object, args) : undefined))
      : intrinsic?.(this.types, args);
    this.hasLookup ||= result !== undefined;
    // A view's own `size()` does not check that the container is sound.
    if (result && object && /^(size|length|empty)$/.test(name)) this.#kind(callee, object);
    return result ?? super.call(node);
  }

  #method(
    call: ExpressionOf<'call'>,
    name: string,
    object: Operand,
    [argument]: readonly Operand[],
  ): Operand | undefined {
    const { size, bool } = this.types;
    // What is found out about the object is kept under the method's name, apart from what is about the result.
    const node = call.callee;
    const self = this.#item(placeOf(node, 'object'), object);
    const number = (type: Type, of: (item: Item, key: () => Item) => Soon<number | boolean>): Operand => {
      const key = argument && this.#item(placeOf(node, 'key'), argument, true);
      const found = this.surroundings.discoveries.once(placeOf(node, name), (state) =>
        of(sound(self(state)), () => sound(key?.(state))),
      );
      return computed(type, (state) => Number(found(state)));
    };
    const count = (most: number) => async (item: Item, key: () => Item) =>
      (await matches(item, key(), most)).length;
    switch (`${name}(${argument ? '…' : ''})`) {
      case 'size()':
      case 'length()':
      case 'len()':
        return number(size, lengthOf);
      case 'empty()':
      case 'isEmpty()':
      case 'is_empty()':
        return number(bool, (item) => whenReady(lengthOf(item), (length) => length === 0));
      case 'count(…)':
        return this.#kind(node, object) === 'string'
          ? undefined
          : number(size, count(Number.POSITIVE_INFINITY));
      case 'contains(…)':
        return number(bool, count(1));
      case 'at(…)':
        return this.index(
          { ...call, kind: 'index', object: node, index: call.args[0] as Expression },
          object,
          argument as Operand,
        );
      case 'front()':
        return this.#find(node, name, object, (item) => elementAt(item, 0));
      case 'back()':
        return this.#find(node, name, object, (item) =>
          whenReady(lengthOf(item), (length) => elementAt(item, Math.max(length - 1, 0))),
        );
      case 'has_value()':
        return this.#kind(node, object) === 'optional' ? this.#truth(node, object) : undefined;
      case 'value()':
        return this.#kind(node, object) === 'optional' ? this.#find(node, name, object, pointee) : undefined;
      case 'get()':
        return this.#kind(node, object) === 'pointer' ? this.#scalar(node, object) : undefined;
      case 'c_str()':
      case 'data()':
        return this.#characters(node, object);
      default:
        return undefined;
    }
  }

  /** Checks, before the operand is evaluated, the facts that compiling it has relied on. */
  #guarded(compile: () => Operand): Operand {
    const { discoveries } = this.surroundings;
    const outer = discoveries.guards;
    const guards: Run[] = [];
    discoveries.guards = guards;
    try {
      const operand = compile();
      const { item } = operand;
      if (!item || guards.length === 0) return after(guards, operand);
      const checked: Run<Item> = (state) => {
        for (const guard of guards) guard(state);
        return item(state);
      };
      return { ...(operand.value ? after(guards, operand) : operand), item: checked };
    } finally {
      discoveries.guards = outer;
    }
  }

  /** The node that an operand shows as. With `asText`, a character array ends at its first NUL. */
  #item(place: string, operand: Operand, asText = false): Run<Item> {
    if (operand.item) return operand.item;
    const { types, surroundings } = this;
    const isText = asText && operand.type.kind === 'array' && types.inner(operand.type).character;
    const present = presenter(types, operand, isText ? { text: '' } : {});
    return surroundings.discoveries.once(place, (state) => present(state, '', 0, surroundings.reader()));
  }

  #find(
    node: Expression,
    role: string,
    object: Operand,
    find: (item: Item, state: Parameters<Run>[0]) => Soon<Item>,
  ): Operand {
    this.hasLookup = true;
    const container = this.#item(placeOf(node, `${role} of`), object);
    return this.discovered(placeOf(node, role), (state) => find(sound(container(state)), state));
  }

  /** Something about the way an operand shows, on which the code for it depends. */
  #fact<T extends string | number>(
    node: Expression,
    role: string,
    operand: Operand,
    of: (item: Item) => Soon<T>,
  ): T {
    this.hasLookup = true;
    const item = this.#item(placeOf(node, 'shown'), operand);
    return this.surroundings.discoveries.fact(placeOf(node, role), (state) => of(sound(item(state))));
  }

  #kind(node: Expression, operand: Operand): string {
    return this.#fact(node, 'kind', operand, (given) =>
      whenReady(asPointer(given), (item) => (isOptional(item) ? 'optional' : item.kind)),
    );
  }

  /** A class that shows as a number or a pointer takes part in arithmetic as that. */
  #scalar(node: Expression, operand: Operand): Operand {
    if (!isOpaque(operand)) return operand;
    const kind = this.#kind(node, operand);
    if (kind !== 'scalar' && kind !== 'enum' && kind !== 'pointer') return operand;
    const inner = this.#find(node, 'scalar', operand, (item) => whenReady(asPointer(item), innermost));
    if (!isOpaque(inner) || kind !== 'pointer') return inner;
    const target = this.#fact(
      node,
      'target type',
      inner,
      ({ layout: { spec } }) => ('target' in spec ? spec.target : undefined) ?? -1,
    );
    const item = this.#item(placeOf(node, 'pointer'), inner);
    const { types } = this;
    return computed(
      types.pointerTo(target < 0 ? types.void : types.get(target)),
      (state) => numberIn(sound(item(state))) ?? 0,
    );
  }

  #truth(node: Expression, operand: Operand): Operand {
    if (!isOpaque(operand) || this.#kind(node, operand) !== 'optional')
      return truthOf(this.types, this.#scalar(node, operand));
    const item = this.#item(placeOf(node, 'shown'), operand);
    return computed(this.types.bool, (state) => sound(item(state)).childCount);
  }

  /** Undefined for a null pointer. */
  #text(node: Expression, operand: Operand): Run<string | undefined> {
    const { text, type } = operand;
    if (text !== undefined) return () => text;
    const isBytes =
      (type.kind === 'pointer' || type.kind === 'array') && this.types.inner(type).kind === 'integer';
    if (!isBytes && !isOpaque(operand))
      throw new ExpressionError(`A value of type ${type.name} is not text.`);
    const present = isBytes ? presenter(this.types, operand, { text: '' }) : undefined;
    const item = present
      ? this.surroundings.discoveries.once(placeOf(node, 'text'), (state) =>
          present(state, '', 0, this.surroundings.reader()),
        )
      : this.#item(placeOf(node, 'shown'), operand);
    return (state) => {
      const shown = sound(item(state));
      if (shown.kind === 'string') return bytesOfText(shown);
      if (isBytes) return undefined;
      throw new ExpressionError(`${type.name} is not known to be text.`);
    };
  }

  /** A pointer to the code units of a string; undefined if it is no string, or it is not known where they lie. */
  #characters(node: Expression, object: Operand): Operand | undefined {
    const unit = this.#fact(
      node,
      'unit',
      object,
      (item) => (item.kind === 'string' && charactersOf(item)?.unit) || 0,
    );
    if (unit === 0) return undefined;
    const item = this.#item(placeOf(node, 'shown'), object);
    const type = this.types.basic(unit === 1 ? 'char' : unit === 2 ? 'char16_t' : 'wchar_t') as Type;
    return computed(this.types.pointerTo(type), (state) => charactersOf(sound(item(state)))?.address ?? 0);
  }

  #character(node: Expression, object: Operand, index: Operand): Operand | undefined {
    const characters = index.type.kind === 'integer' ? this.#characters(node, object) : undefined;
    if (!characters) return undefined;
    const [item, position] = [this.#item(placeOf(node, 'shown'), object), numberOf(index)];
    const checked: Run = (state) => {
      const [at, length] = [position(state), charactersOf(item(state))?.length ?? 0];
      if (at < 0 || at >= length) throw new Fault(`There is no character ${at}: the length is ${length}.`);
      return at;
    };
    return indexed(this.types, characters, computed(index.type, checked));
  }
}
