/** Compiles what people type: `m[key]`, `v.size()`, `p->x` and `text == "elm"`, with no call into the program. */
import { COMPARISONS } from '../expressions/arithmetic.js';
import { after, Compiler, type Unit } from '../expressions/compiler.js';
import { converted } from '../expressions/conversions.js';
import type { Run } from '../expressions/evaluation.js';
import { INTRINSICS } from '../expressions/intrinsics.js';
import { findBase, findMember } from '../expressions/members.js';
import {
  anyObjectOf,
  computed,
  isArithmetic,
  numberOf,
  type Operand,
  objectAt,
} from '../expressions/operand.js';
import { conditional, dereferenced } from '../expressions/operators.js';
import { type Expression, ExpressionError, type ExpressionOf } from '../expressions/syntax.js';
import type { Type, Types } from '../expressions/types.js';
import { bitfield } from '../forms/integers.js';
import type { Item } from '../item.js';
import { layoutOf } from '../views/presenters.js';
import { viewMethod } from '../views/scope.js';
import { pointee, requireContiguous, sound } from './contents.js';
import { Undiscovered } from './discoveries.js';
import { deeper, Finder, isOpaque, placeOf, type Sources } from './finder.js';
import { subscripted } from './keys.js';
import { type Methods, methodsOfCpp } from './methods.js';

/** Whether the debugger would give an operation another result than the compiler does. */
export type Miscomputes = (
  types: Types,
  node: Expression,
  result: Operand,
  operandOf: (part: Expression) => Operand | undefined,
) => boolean;

export interface Surroundings extends Sources {
  readonly miscomputes?: Miscomputes | undefined;
  /** A name that is no member of the object at hand. */
  readonly findName: (name: string, compiler: LookupCompiler) => Operand | undefined;
}

type Outcomes = Map<Expression, Operand | Undiscovered | ExpressionError>;

function unlessUndiscovered(compile: () => Operand): Operand | Undiscovered {
  try {
    return compile();
  } catch (thrown) {
    if (thrown instanceof Undiscovered) return thrown;
    throw thrown;
  }
}

/** For C and C++. */
export class LookupCompiler extends Compiler {
  readonly finder: Finder;
  /** Whether the debugger would compute something in it otherwise than the compiler does. */
  isMiscomputed = false;
  readonly #byValues: Outcomes = new Map();
  readonly #byTypes: Outcomes = new Map();
  /** The nodes that are being compiled, outermost first. */
  readonly #open: Expression[] = [];
  #untaken = 0;

  constructor(
    unit: Unit,
    self: Operand | undefined,
    protected readonly surroundings: Surroundings,
  ) {
    super(unit, self);
    this.finder = new Finder(unit.types, surroundings);
  }

  /** Each node is compiled once, however often its type is asked for, or nested `?:` would take exponential time. */
  override compile(node: Expression): Operand {
    const outcomes = this.#outcomes;
    let outcome = outcomes.get(node);
    if (!outcome) {
      this.#open.push(node);
      try {
        outcome = this.#guarded(() => super.compile(node));
        this.#review(node, outcome);
      } catch (thrown) {
        if (!(thrown instanceof Undiscovered || thrown instanceof ExpressionError)) throw thrown;
        outcome = thrown;
      } finally {
        this.#open.pop();
      }
      outcomes.set(node, outcome);
    }
    if (outcome instanceof Undiscovered || outcome instanceof ExpressionError) throw outcome;
    return outcome;
  }

  override truth(node: Expression): Operand {
    return this.#guarded(() => this.finder.truth(node, this.compile(node)));
  }

  protected override findLocal(name: string): Operand | undefined {
    return super.findLocal(name) ?? this.surroundings.findName(name, this);
  }

  protected override branch(compile: () => Operand, like: () => Operand): Operand {
    const operand = unlessUndiscovered(compile);
    if (!(operand instanceof Undiscovered)) return operand;
    const model = unlessUndiscovered(like);
    if (model instanceof Undiscovered) return { type: this.types.int, value: operand.run };
    // In `false ? doubles[0] : 1`, the branch that is not taken decides the type of the result.
    const hasSay =
      isArithmetic(model.type) && this.#open.at(-1)?.kind === 'conditional' && !this.finder.byTypes;
    const declared = hasSay ? this.#declaredType(compile) : model.type;
    if (!declared) this.surroundings.discoveries.explore(`untaken ${this.#untaken++}`, operand);
    return { ...objectAt(declared ?? model.type, operand.run), value: operand.run };
  }

  protected override object(node: ExpressionOf<'member'>): Operand {
    const object = this.compile(node.object);
    const { kind } = object.type;
    if (kind === 'pointer' || (kind === 'array' && node.arrow)) return dereferenced(this.types, object);
    if (node.arrow && isOpaque(object))
      return this.#asDeclared(this.finder.find(node, 'target', object, pointee), object, node.name);
    const isTarget = node.object.kind === 'unary' && node.object.operator === '*';
    const pointer = isTarget ? this.compile(node.object.operand) : undefined;
    return pointer ? this.#asDeclared(object, pointer, node.name) : object;
  }

  protected override member(node: ExpressionOf<'member'>, object: Operand): Operand {
    const { item } = object;
    const member =
      item && !object.location ? findMember(this.types, anyObjectOf(object.type), node.name) : undefined;
    if (!item || !member?.location) return super.member(node, object);
    // The object is not in memory, so its members are read from its bytes.
    const [layout, { offset }, { bits }] = [layoutOf(member.type), member.location, member];
    return this.finder.discovered(placeOf(node, 'member'), (state) => {
      const whole = layout(state.reader);
      return item(state).part(bits ? bitfield(whole, ...bits) : whole, node.name, 0, offset);
    });
  }

  protected override index(node: ExpressionOf<'index'>, given: Operand, index: Operand): Operand {
    const { finder } = this;
    const object = this.#besideText(given, index);
    if (!isOpaque(object)) return super.index(node, object, finder.scalar(node.index, index));
    const key = finder.item(placeOf(node, 'key'), index, true);
    return (
      finder.character(node.object, object, index) ??
      finder.find(node, 'element', object, (item, state) => subscripted(item, sound(key(state))))
    );
  }

  protected override unary(node: ExpressionOf<'unary'>, operand: Operand): Operand {
    const { finder } = this;
    const { operator } = node;
    if (!isOpaque(operand) || operator === '&') return super.unary(node, operand);
    if (operator === '*') return finder.find(node, 'target', operand, pointee);
    return super.unary(node, finder[operator === '!' ? 'truth' : 'scalar'](node.operand, operand));
  }

  protected override binary(node: ExpressionOf<'binary'>, one: Operand, other: Operand): Operand {
    const { finder } = this;
    const [left, right] = [this.#besideText(one, other), this.#besideText(other, one)];
    const optional = this.#optionalCompared(node, [left, right]);
    if (optional) return optional;
    const compare = COMPARISONS[node.operator];
    if (!compare || !(finder.isText(node.left, left) || finder.isText(node.right, right))) {
      const asNumber = (side: Expression, operand: Operand): Operand => {
        const number = finder.scalar(side, operand);
        const isMoved =
          number !== operand && number.type.kind === 'pointer' && !/^[=!]=$/.test(node.operator);
        if (isMoved) requireContiguous(operand.type.name);
        return number;
      };
      return super.binary(node, asNumber(node.left, left), asNumber(node.right, right));
    }
    const [first, second] = [finder.text(node.left, left), finder.text(node.right, right)];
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

  protected override dispatch(node: Expression): Operand {
    const operand = node.kind === 'cast' ? this.compile(node.operand) : undefined;
    if (node.kind !== 'cast' || !operand) return super.dispatch(node);
    const { types, finder } = this;
    const type = this.type(node.type);
    const asNumber = type.boolean ? 'truth' : isArithmetic(type) ? 'scalar' : undefined;
    const given = asNumber && isOpaque(operand) ? finder[asNumber](node.operand, operand) : operand;
    return converted(types, given, type, node.reinterpret);
  }

  protected override call(node: ExpressionOf<'call'>): Operand {
    const { callee } = node;
    const intrinsic = callee.kind === 'name' ? INTRINSICS.get(callee.name) : undefined;
    const result =
      callee.kind === 'member'
        ? this.method(node, callee, this.object(callee))
        : intrinsic?.(
            this.types,
            node.args.map((one) => this.argument(one)),
          );
    this.finder.hasLookup ||= result !== undefined;
    return result ?? super.call(node);
  }

  protected argument(node: Expression, _object?: Operand): Operand {
    return this.compile(node);
  }

  /** Undefined if only a call could tell. */
  protected method(
    node: ExpressionOf<'call'>,
    callee: ExpressionOf<'member'>,
    object: Operand,
  ): Operand | undefined {
    const {
      finder,
      unit,
      surroundings: { catalogue },
    } = this;
    const { name } = callee;
    const args = node.args.map((one) => this.argument(one, object));
    const own = catalogue && object.location && viewMethod(unit, catalogue, object, name, args);
    // A view's own `size()` does not check that the container is sound.
    if (own && /^(size|length|empty)$/.test(name) && !finder.byTypes) finder.kind(callee, object);
    if (own || args.length > 1) return own;
    const argument = args[0] as Operand;
    const subscript = (): Operand =>
      this.index(
        { ...node, kind: 'index', object: callee, index: node.args[0] as Expression },
        object,
        argument,
      );
    return this.methodsOf(object)?.get(`${name}(${argument ? '…' : ''})`)?.({
      finder,
      node,
      object,
      argument,
      subscript,
    });
  }

  protected methodsOf(object: Operand): Methods | undefined {
    return isOpaque(object) ? methodsOfCpp(object.type) : undefined;
  }

  get #outcomes(): Outcomes {
    return this.finder.byTypes ? this.#byTypes : this.#byValues;
  }

  /** Notes whether the operation can be left to the debugger. A `?:` has no type until one of its branches has. */
  #review(node: Expression, result: Operand): void {
    const { finder, types } = this;
    const operandOf = (part: Expression): Operand | undefined => {
      const outcome = this.#outcomes.get(part);
      return outcome && 'type' in outcome ? outcome : undefined;
    };
    const isUnknown = (part: Expression): boolean => this.#outcomes.get(part) instanceof Undiscovered;
    if (node.kind === 'conditional' && isUnknown(node.yes) && isUnknown(node.no))
      throw new Undiscovered(numberOf(result));
    this.isMiscomputed ||= !!this.surroundings.miscomputes?.(types, node, result, operandOf);
    // An operand that a constant rules out has not been looked at, and the debugger would stumble over a lookup in it.
    finder.hasLookup ||= node.kind === 'binary' && !operandOf(node.right) && !finder.byTypes;
  }

  /** `*table` for `table["elm"]` and `name == "elm"`, where C has a pointer to the container. Text leaves no doubt. */
  #besideText(operand: Operand, other: Operand): Operand {
    const { type } = operand;
    const isHandle =
      other.text !== undefined && type.kind === 'pointer' && this.types.inner(type).kind === 'record';
    return isHandle ? dereferenced(this.types, operand) : operand;
  }

  /** Compares an optional with a value, which is above the empty one. Undefined unless just one side is an optional. */
  #optionalCompared(
    node: ExpressionOf<'binary'>,
    operands: readonly [Operand, Operand],
  ): Operand | undefined {
    const { finder, types } = this;
    const sides = [node.left, node.right] as const;
    const [isLeft, isRight] = ([0, 1] as const).map(
      (at) => isOpaque(operands[at]) && finder.kind(sides[at], operands[at]) === 'optional',
    );
    const compare = COMPARISONS[node.operator];
    if (isLeft === isRight || !compare) return undefined;
    const at = isLeft ? 0 : 1;
    const hasValue = finder.truth(sides[at], operands[at]);
    const withValue = (): Operand => {
      const side = deeper(sides[at]);
      const value = finder.find(side, 'value', operands[at], pointee);
      return isLeft
        ? this.binary({ ...node, left: side }, value, operands[1])
        : this.binary({ ...node, right: side }, operands[0], value);
    };
    const ifEmpty = computed(
      types.bool,
      compare(
        () => (isLeft ? -1 : 1),
        () => 0,
      ),
    );
    return conditional(
      types,
      hasValue,
      this.branch(
        () => this.#guarded(withValue),
        () => ifEmpty,
      ),
      ifEmpty,
    );
  }

  /** A smart pointer's target shows as its derived class, whose members must not hide those of the declared one. */
  #asDeclared(target: Operand, pointer: Operand, name: string): Operand {
    const { types } = this;
    if (!target.location || !target.type.members?.some(({ base }) => base)) return target;
    const declared = this.finder.declaration(pointer)?.content;
    const part = declared && findBase(types, target, declared);
    return part && findMember(types, part, name) ? part : target;
  }

  #declaredType(compile: () => Operand): Type | undefined {
    this.finder.byTypes = true;
    try {
      return compile().type;
    } catch (thrown) {
      if (thrown instanceof Undiscovered || thrown instanceof ExpressionError) return undefined;
      throw thrown;
    } finally {
      this.finder.byTypes = false;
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
}
