/**
 * Compiles an expression, once for the types that it is used with, into closures that read memory. Compiling may
 * throw a `Wait` for a type or a name, and is then started again.
 */
import { toWord } from '../memory/addresses.js';
import type { NamedValue } from '../type-info.js';
import { converted, truthOf, withSameBits } from './conversions.js';
import type { Run } from './evaluation.js';
import { findBase, findMember, onlyInherited, referent } from './members.js';
import { noMember, noName } from './missing.js';
import { addressOf, anyObjectOf, constant, numberOf, type Operand, objectAt } from './operand.js';
import { binary, conditional, dereferenced, indexed, logical, numberLiteral, unary } from './operators.js';
import { parseExpression, parseTypeName } from './parser.js';
import {
  type Expression,
  ExpressionError,
  type ExpressionOf,
  MissingType,
  type TypeName,
  type TypeSpecifier,
} from './syntax.js';
import type { Type, Types } from './types.js';

/** Functions are inlined, so a few short ones can stand for a great deal. */
const MAX_NODES = 200_000;
const MAX_DEPTH = 500;
/** What classes call the typedef for their base. */
const BASE_ALIAS = /^\w*(base|super|parent|inherited)\w*$/i;

/** What all the expressions that run on one `Evaluation` share. */
export class Unit {
  slots = 0;
  nodes = 0;
  depth = 0;
  /** How many assignments have been compiled, where they are allowed. */
  assignments: number | undefined;

  constructor(readonly types: Types) {}
}

/** The name's last `::` outside template arguments splits it. */
export function splitScope(name: string): [scope: string, last: string] | undefined {
  const [, scope, last] = /^(.+)::([^:<>]+)$/s.exec(name) ?? [];
  return scope && last ? [scope, last] : undefined;
}

/** Compiles for one object, whose members are in scope. Subclasses add names and functions. */
export class Compiler {
  readonly types: Types;

  constructor(
    readonly unit: Unit,
    readonly self: Operand | undefined,
  ) {
    this.types = unit.types;
  }

  readonly isType = (name: string): boolean => !this.findLocal(name) && this.findType(name) !== undefined;

  compileText(text: string): Operand {
    return this.compile(parseExpression(text, this.isType));
  }

  typeFromText(text: string): Type {
    return this.type(parseTypeName(text, this.isType));
  }

  compile(node: Expression): Operand {
    return this.#limited(() => this.dispatch(node));
  }

  #limited<T>(compile: () => T): T {
    const { unit } = this;
    if (++unit.nodes > MAX_NODES || unit.depth >= MAX_DEPTH) throw new ExpressionError('It is too complex.');
    unit.depth++;
    try {
      return compile();
    } finally {
      unit.depth--;
    }
  }

  type({ specifier, derivations }: TypeName): Type {
    const { types } = this;
    return derivations.reduce<Type>(
      (inner, derivation) => {
        if (typeof derivation !== 'string') return types.arrayOf(inner, this.#count(derivation));
        return types.pointerTo(inner, derivation === '*' ? 'pointer' : 'reference');
      },
      this.#limited(() => this.#specified(specifier)),
    );
  }

  /** Keeps an operand's value, or an object's address, in a new slot. */
  stored(operand: Operand, byAddress: boolean): { store: Run; operand: Operand } {
    const slot = this.unit.slots++;
    const source = byAddress ? addressOf(operand) : numberOf(operand);
    const value: Run = (state) => state.slots[slot] as number;
    return {
      store: (state) => (state.slots[slot] = source(state)),
      operand: byAddress ? objectAt(operand.type, value) : { type: operand.type, value, slot },
    };
  }

  protected dispatch(node: Expression): Operand {
    const { types } = this;
    switch (node.kind) {
      case 'number':
        return numberLiteral(types, node.text);
      case 'character':
        return converted(
          types,
          constant(types.int, node.code),
          types.basic(node.wide ? 'int' : 'char') as Type,
        );
      case 'string':
        return {
          type: { kind: 'other', name: 'string literal', size: node.bytes.length + 1 },
          text: node.bytes,
        };
      case 'name':
        return this.name(node.name);
      case 'unary':
        return this.#punned(node) ?? this.unary(node, this.compile(node.operand));
      case 'binary':
        return this.#binary(node);
      case 'conditional':
        return this.#conditional(node);
      case 'assignment':
        return this.#assignment(node);
      case 'member':
        return this.member(node, this.object(node));
      case 'index':
        return this.index(node, this.compile(node.object), this.compile(node.index));
      case 'call':
        return this.call(node);
      case 'cast':
        return converted(types, this.compile(node.operand), this.type(node.type), node.reinterpret);
      case 'offsetof': {
        const whole = anyObjectOf(this.type(node.type));
        const part = node.path.reduce((object, name) => this.#required(object, name), whole);
        if (part.location?.base !== whole.location?.base)
          throw new ExpressionError('It has no fixed offset.');
        return constant(types.size, part.location?.offset as number);
      }
      default: {
        const type = this.type(node.type);
        const { size, alignment = size, name } = type.kind === 'reference' ? types.inner(type) : type;
        if (size === 0 && type.kind !== 'array')
          throw new ExpressionError(`The size of ${name} is not known.`);
        return constant(types.size, node.kind === 'sizeof' ? size : alignment);
      }
    }
  }

  /** A name that needs no look-up in the program's symbols. */
  protected findLocal(name: string): Operand | undefined {
    const { types, self } = this;
    if (name === 'true' || name === 'false') return constant(types.bool, name === 'true' ? 1 : 0);
    if (name === 'nullptr' || name === 'NULL') return constant(types.pointerTo(types.void), 0);
    if (!self) return undefined;
    return name === 'this' ? unary(types, '&', self) : findMember(types, self, name);
  }

  protected findType(name: string, scope = this.self?.type): Type | undefined {
    const { types } = this;
    const basic = types.basic(name);
    if (basic) return basic;
    const id = types.ask('findType', { name: this.spelt(name), scope: scope?.id });
    return id === null ? undefined : types.get(id);
  }

  /** A name as the debugger knows it. */
  protected spelt(name: string): string {
    return name;
  }

  protected name(name: string): Operand {
    const found =
      this.findLocal(name) ?? this.#qualified(this.self, name) ?? this.findStatic(name, this.self?.type);
    if (found) return found;
    throw noName(this.types, this.self?.type, name);
  }

  /** A global, a static member or an enumerator. */
  protected findStatic(name: string, scope: Type | undefined): Operand | undefined {
    const found = this.types.ask('findValue', { name: this.spelt(name), scope: scope?.id });
    return found ? this.named(found) : undefined;
  }

  protected named(found: NamedValue): Operand {
    const type = this.types.get(found.type);
    if ('address' in found) {
      const address = toWord(BigInt(found.address));
      return referent(
        this.types,
        objectAt(type, () => address),
      );
    }
    const number = type.kind === 'float' ? Number(found.constant) : toWord(BigInt(found.constant));
    return referent(this.types, constant(type, number));
  }

  /** What stands before `.` or `->`. Like GDB, either looks through a pointer. */
  protected object(node: ExpressionOf<'member'>): Operand {
    const object = this.compile(node.object);
    const { kind } = object.type;
    return kind === 'pointer' || (kind === 'array' && node.arrow) ? dereferenced(this.types, object) : object;
  }

  protected member({ name }: ExpressionOf<'member'>, object: Operand): Operand {
    return this.#required(object, name);
  }

  protected index(_node: ExpressionOf<'index'>, object: Operand, index: Operand): Operand {
    return indexed(this.types, object, index);
  }

  protected unary({ operator }: ExpressionOf<'unary'>, operand: Operand): Operand {
    return unary(this.types, operator, operand);
  }

  protected binary({ operator }: ExpressionOf<'binary'>, left: Operand, right: Operand): Operand {
    return binary(this.types, operator, left, right);
  }

  /** An operand that is used as a condition. */
  truth(node: Expression): Operand {
    return truthOf(this.types, this.compile(node));
  }

  /** An operand that may never be evaluated. Its type does not matter if it is `like` another. */
  protected branch(compile: () => Operand, _like: () => Operand): Operand {
    return compile();
  }

  /** Here only `type(value)`, which is a cast. */
  protected call({ callee, args }: ExpressionOf<'call'>): Operand {
    const name = callee.kind === 'name' || callee.kind === 'member' ? callee.name : 'It';
    const type = callee.kind === 'name' && args.length === 1 ? this.findType(name) : undefined;
    if (type) return converted(this.types, this.compile(args[0] as Expression), type);
    throw new ExpressionError(`${name}() would call a function in the program.`);
  }

  #required(object: Operand, name: string): Operand {
    const { type } = object;
    const found = findMember(this.types, object, name) ?? this.#qualified(object, name);
    const member =
      found ?? (type.kind === 'record' ? this.findStatic(`${type.name}::${name}`, type) : undefined);
    if (member) return member;
    throw noMember(this.types, type, name);
  }

  /** `Base::member`. */
  #qualified(object: Operand | undefined, name: string): Operand | undefined {
    const [scope, last] = splitScope(name) ?? [];
    if (!object || !scope || !last) return undefined;
    const base = this.findType(scope, object.type);
    if (!base) return BASE_ALIAS.test(scope) ? onlyInherited(this.types, object, last) : undefined;
    const part = findBase(this.types, object, base);
    return part && findMember(this.types, part, last);
  }

  /** `*(int *)&x`, where `x` is a variable or parameter of a view and so has no address. */
  #punned({ operator, operand: cast }: ExpressionOf<'unary'>): Operand | undefined {
    if (operator !== '*' || cast.kind !== 'cast' || cast.operand.kind !== 'unary') return undefined;
    const { operator: inner, operand: name } = cast.operand;
    const variable = inner === '&' && name.kind === 'name' ? this.findLocal(name.name) : undefined;
    if (!variable || variable.location) return undefined;
    const pointer = this.type(cast.type);
    return pointer.kind === 'pointer' ? withSameBits(variable, this.types.inner(pointer)) : undefined;
  }

  #count(node: Expression): number {
    const { constant: count } = this.compile(node);
    if (Number.isSafeInteger(count) && (count as number) >= 0) return count as number;
    throw new ExpressionError('A length or position in a type must be a constant.');
  }

  #specified(specifier: TypeSpecifier): Type {
    const { types } = this;
    if (specifier.kind === 'decltype') return this.compile(specifier.operand).type;
    if (specifier.kind === 'named' || specifier.kind === 'nested') {
      const scope = specifier.kind === 'nested' ? this.#specified(specifier.of) : undefined;
      const name = scope ? `${scope.name}::${specifier.name}` : specifier.name;
      const type = this.findType(name, scope);
      if (type) return type;
      throw new MissingType(`The debug information has no type "${this.spelt(name)}".`, name);
    }
    const [owner, index] = [this.type(specifier.of), this.#count(specifier.index)];
    const found =
      specifier.kind === 'base'
        ? owner.members?.filter(({ base }) => base)[index]
        : types.ask('templateArgument', { type: types.idOf(owner), index });
    if (found) return types.get(found.type);
    throw new ExpressionError(`${owner.name} has no ${specifier.kind} ${index}.`);
  }

  /** Undefined if it does not compile, which is allowed where a constant rules it out. */
  #unlessWrong(compile: () => Operand): Operand | undefined {
    try {
      return compile();
    } catch (thrown) {
      if (thrown instanceof ExpressionError) return undefined;
      throw thrown;
    }
  }

  #binary(node: ExpressionOf<'binary'>): Operand {
    const { operator } = node;
    if (operator === '&&' || operator === '||') {
      const left = this.truth(node.left);
      if (left.constant === (operator === '&&' ? 0 : 1)) return left;
      return logical(
        this.types,
        operator,
        left,
        this.branch(
          () => this.truth(node.right),
          () => left,
        ),
      );
    }
    const [left, right] = [this.compile(node.left), this.compile(node.right)];
    return operator === ',' ? after([left.value ?? addressOf(left)], right) : this.binary(node, left, right);
  }

  #conditional(node: ExpressionOf<'conditional'>): Operand {
    const test = this.truth(node.test);
    const [yes, no] = [(): Operand => this.compile(node.yes), (): Operand => this.compile(node.no)];
    if (test.constant === undefined)
      return conditional(this.types, test, this.branch(yes, no), this.branch(no, yes));
    const taken = test.constant ? yes() : no();
    const both = (): Operand =>
      conditional(
        this.types,
        constant(this.types.bool, 1),
        taken,
        this.branch(test.constant ? no : yes, () => taken),
      );
    const typed = this.#unlessWrong(both);
    if (!typed || typed.location) return taken;
    return converted(this.types, taken, typed.type);
  }

  #assignment(node: ExpressionOf<'assignment'>): Operand {
    const target = this.compile(node.target);
    const { slot, type } = target;
    if (slot === undefined) throw new ExpressionError('It would change the program.');
    if (this.unit.assignments === undefined) throw new ExpressionError('Only <Exec> may assign.');
    this.unit.assignments++;
    const given = this.compile(node.value);
    const result = node.operator ? binary(this.types, node.operator, target, given) : given;
    const value = numberOf(converted(this.types, result, type));
    if (!node.earlier) return { type, value: (state) => (state.slots[slot] = value(state)) };
    return {
      type,
      value: (state) => {
        const earlier = state.slots[slot] as number;
        state.slots[slot] = value(state);
        return earlier;
      },
    };
  }
}

/** The operand, with these run first. */
export function after(steps: readonly Run[], operand: Operand): Operand {
  if (steps.length === 0) return operand;
  const { type, location, bits, mayBeDerived } = operand;
  const last = location?.base ?? numberOf(operand);
  const run = steps.reduceRight<Run>(
    (rest, step) => (state) => {
      step(state);
      return rest(state);
    },
    last,
  );
  return location ? { type, bits, mayBeDerived, location: { ...location, base: run } } : { type, value: run };
}
