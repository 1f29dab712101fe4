/** What names mean in a Natvis entry: members, `$T1`, variables, typedefs and intrinsic functions. */

import { after, Compiler, type Unit } from '../expressions/compiler.js';
import { converted, convertsImplicitly, promotedType } from '../expressions/conversions.js';
import type { Run } from '../expressions/evaluation.js';
import { INTRINSICS } from '../expressions/intrinsics.js';
import { findMember, withBases } from '../expressions/members.js';
import { remedyFor } from '../expressions/missing.js';
import { constant, numberOf, type Operand } from '../expressions/operand.js';
import { dereferenced } from '../expressions/operators.js';
import { parseExpression, parseFormatted } from '../expressions/parser.js';
import {
  type Expression,
  ExpressionError,
  type ExpressionOf,
  MissingName,
  MissingType,
} from '../expressions/syntax.js';
import type { Type } from '../expressions/types.js';
import type { NamedValue } from '../type-info.js';
import { CAPTURE, capturedType, capturedValue, captureOf, withCaptures } from './captures.js';
import type { Catalogue, Match } from './catalogue.js';
import { childrenOf, type Element, ElementError, isAside, isList, isSet } from './elements.js';
import { type Format, parseFormat } from './formats.js';
import { msvcMember } from './msvc-members.js';
import { firstThatFits } from './overloads.js';
import { type Presenter, presenter } from './presenters.js';
import { meetsProviso } from './provisos.js';
import { followed } from './repeats.js';
import { statedName } from './stated-names.js';
import { matchName, type Name, parseName, withInlineNamespace } from './type-names.js';

const MAX_PARTS = 256;

export interface Context {
  readonly unit: Unit;
  readonly catalogue: Catalogue;
  readonly match: Match;
  /** The object that the entry matched. In a list's `NextPointer`, `this` is a node instead. */
  readonly owner: Operand;
  /** The view that was asked for with `view(name)`, or "". */
  readonly view: string;
  /** The functions and typedefs that are being compiled, none of which may lead to itself. */
  readonly callers: readonly Element[];
  /** If set, a display string or an item in brackets that does not compile is left out, and its error put here. */
  readonly dropped?: ElementError[] | undefined;
}

/** Whether an element's `IncludeView` and `ExcludeView` let it into a view. */
export function isInView({ attributes }: Element, view: string): boolean {
  const lists = (names: string | undefined): boolean =>
    !!names?.split(';').some((name) => name.trim() === view);
  return (
    (attributes.IncludeView === undefined || lists(attributes.IncludeView)) && !lists(attributes.ExcludeView)
  );
}

/** An element of a user's file names a type that the compiler may have left out. */
class TypeLacking extends ElementError {}

export class Scope extends Compiler {
  constructor(
    readonly context: Context,
    override readonly self: Operand = context.owner,
    private readonly variables: ReadonlyMap<string, Operand> = new Map(),
  ) {
    super(context.unit, self);
  }

  /** With another `this`. */
  inside(self: Operand): Scope {
    return new Scope(this.context, self, this.variables);
  }

  with(name: string, variable: Operand): Scope {
    return new Scope(this.context, this.self, new Map([...this.variables, [name, variable]]));
  }

  /** An expression whose format specifier matters. */
  formatted(text: string): { operand: Operand; format: Format } {
    const { expression, format } = parseFormatted(text, this.isType);
    return { operand: this.compile(expression), format: parseFormat(format) };
  }

  presented(text: string): Presented {
    const { operand, format } = this.formatted(text);
    return this.present(operand, format);
  }

  present(operand: Operand, format: Format): Presented {
    const count = format.count === undefined ? undefined : this.integer(format.count);
    return { operand, format, present: presenter(this.types, operand, format, count) };
  }

  /** An expression that must be a whole number. */
  integer(text: string): Run {
    const { operand } = this.formatted(text);
    if (operand.type.kind !== 'integer') throw new ExpressionError(`${text} is not a whole number.`);
    return numberOf(operand);
  }

  condition(text: string | undefined): Operand {
    return text === undefined ? constant(this.types.bool, 1) : this.truth(parseExpression(text, this.isType));
  }

  /** Compiles an element, and gives any error its line. */
  at<T>(element: Element, compile: () => T): T {
    try {
      return compile();
    } catch (thrown) {
      if (!(thrown instanceof ExpressionError)) throw thrown;
      if (!(thrown instanceof MissingName) || this.context.match.entry.file.builtIn)
        throw new ElementError(element, thrown.message);
      throw new (thrown instanceof MissingType ? TypeLacking : ElementError)(
        element,
        `${thrown.message} ${remedyFor(this.types, thrown)}`,
      );
    }
  }

  /**
   * Compiles elements with their `Condition`s; `holds` is undefined for one that always does. Those are left out
   * that are not in this view, whose condition is false for the whole type, or that are `Optional` and do not fit.
   */
  each<T>(elements: readonly Element[], compile: (element: Element) => T): Guarded<T>[] {
    let lost: ElementError | undefined;
    let hasList = false;
    let lostDisplay = false;
    const compiled = elements.flatMap((element) => {
      // A display string is right only where the conditions of those before it are false.
      if (!isInView(element, this.context.view) || lostDisplay) return [];
      try {
        return this.at(element, () => {
          const test = this.condition(element.attributes.Condition);
          if (test.constant === 0) return [];
          const content = compile(element);
          hasList ||= isList(element);
          return [{ holds: test.constant ? undefined : numberOf(test), content }];
        });
      } catch (thrown) {
        if (!(thrown instanceof ElementError)) throw thrown;
        if (isSet(element, 'Optional')) {
          if (isList(element) && thrown instanceof TypeLacking) lost ??= thrown;
          return [];
        }
        // By convention, what the view named `simple` leaves out is no part of the content.
        const isExtra = element.tag === 'DisplayString' || isAside(element) || !isInView(element, 'simple');
        if (!this.context.dropped || !isExtra) throw thrown;
        this.context.dropped.push(thrown);
        lostDisplay = element.tag === 'DisplayString';
        if (elements.some(isList)) lost ??= thrown;
        return [];
      }
    });
    // Without its only list, a container would look empty.
    if (lost && !hasList) throw lost;
    return compiled;
  }

  /** For another entry, object or view, with no variables. */
  changed(context: Partial<Context>): Scope {
    return new Scope({ ...this.context, ...context });
  }

  /** A call of an object's `Intrinsic`; undefined if it has none of that name. */
  method(object: Operand, name: string, args: readonly Operand[]): Operand | undefined {
    return firstThatFits(this.unit, this.#methods(object, name, args));
  }

  protected override dispatch(node: Expression): Operand {
    if (node.kind === 'member')
      return msvcMember(this, node, (one) => this.object(one)) ?? super.dispatch(node);
    if (node.kind !== 'string') return super.dispatch(node);
    return super.dispatch({ ...node, bytes: withCaptures(this.context.match, node.bytes) });
  }

  /** An unnamed enum only serves to name numbers, and `{kSize}` is meant to show the number. */
  protected override named(found: NamedValue): Operand {
    const operand = super.named(found);
    const isNumber =
      operand.constant !== undefined && operand.type.enumeration && operand.type.name.includes('{');
    return isNumber ? converted(this.types, operand, promotedType(this.types, operand)) : operand;
  }

  protected override object(node: ExpressionOf<'member'>): Operand {
    const object = super.object(node);
    // A plain pointer has been followed already, so what is left may be a class with `operator->`.
    const pointer = node.arrow && !findMember(this.types, object, node.name) && this.#asPointer(object);
    return pointer ? dereferenced(this.types, pointer) : object;
  }

  protected override unary(node: ExpressionOf<'unary'>, operand: Operand): Operand {
    return super.unary(node, (node.operator !== '&' && this.#asPointer(operand)) || operand);
  }

  protected override binary(node: ExpressionOf<'binary'>, left: Operand, right: Operand): Operand {
    return super.binary(node, this.#asPointer(left) ?? left, this.#asPointer(right) ?? right);
  }

  protected override index(node: ExpressionOf<'index'>, object: Operand, index: Operand): Operand {
    const isClass = object.type.kind === 'record';
    return (isClass && this.method(object, 'operator[]', [index])) || super.index(node, object, index);
  }

  #asPointer(object: Operand): Operand | undefined {
    return object.type.kind === 'record' ? this.method(object, 'operator->', []) : undefined;
  }

  protected override findLocal(name: string): Operand | undefined {
    const { owner } = this.context;
    const found = this.variables.get(name) ?? capturedValue(this, name) ?? super.findLocal(name);
    return found ?? (this.self === owner ? undefined : this.inside(owner).findLocal(name));
  }

  protected override findStatic(name: string, scope: Type | undefined): Operand | undefined {
    const { type } = this.context.owner;
    const isInNode = scope === this.self.type && scope !== type;
    const find = (inside: Type | undefined): Operand | undefined =>
      statedName(this, 'v:Constant', name, inside, {
        holder: (path) => this.findType(path, inside),
        described: (whole, where) => this.#byAnyName(whole, (one) => super.findStatic(one, where)),
        compile: (own, { text }) => {
          const operand = own.compileText(text);
          if (operand.constant === undefined) throw new ExpressionError(`${name} is not a constant.`);
          return operand;
        },
      });
    return find(scope) ?? (isInNode ? find(type) : undefined);
  }

  protected override findType(name: string, scope = this.context.owner.type): Type | undefined {
    if (CAPTURE.test(name)) return capturedType(this, name);
    const isInOwner = scope === this.context.owner.type && this.self.type !== scope;
    const find = (inside: Type): Type | undefined =>
      statedName(this, 'v:Typedef', name, inside, {
        holder: (path) => this.findType(path, inside),
        described: (whole, where) => this.#byAnyName(whole, (one) => super.findType(one, where)),
        compile: (own, { attributes }) => own.typeFromText(attributes.Type as string),
      });
    return (
      this.#typedef(name) ??
      find(scope) ??
      (isInOwner ? find(this.self.type) : undefined) ??
      this.#partNamed(name)
    );
  }

  #byAnyName<T>(name: string, find: (name: string) => T | undefined): T | undefined {
    const full = withInlineNamespace(name, this.context.owner.type.name);
    return find(name) ?? (full === undefined ? undefined : find(full));
  }

  protected override spelt(name: string): string {
    const whole = name.replace(/(?<!::\s*|[\w$])[\w$]+/g, (word) =>
      CAPTURE.test(word) ? captureOf(this.context.match, word).text : (this.#typedef(word)?.name ?? word),
    );
    // A template argument is spelt in full.
    return name.startsWith('$T') ? `::${whole}` : whole;
  }

  protected override call(node: ExpressionOf<'call'>): Operand {
    const { callee } = node;
    if (callee.kind !== 'name' && callee.kind !== 'member') return super.call(node);
    const { name } = callee;
    if (name === '__follow') return followed(this, node.args);
    const args = node.args.map((one) => this.compile(one));
    const objects =
      callee.kind === 'member' ? [this.object(callee)] : new Set([this.self, this.context.owner]);
    const overloads = [...objects].flatMap((object) => this.#methods(object, name, args));
    if (callee.kind === 'name') {
      const outside = this.context.match.entry.file.intrinsics;
      overloads.push(...this.#overloads(outside, this.context.match, this.context.owner, name, args));
    }
    const builtIn = callee.kind === 'name' ? INTRINSICS.get(name) : undefined;
    return firstThatFits(this.unit, overloads) ?? builtIn?.(this.types, args) ?? super.call(node);
  }

  /** The functions of every entry that matches the object or a base of it, this entry's first. */
  #methods(object: Operand, name: string, args: readonly Operand[]): (() => Operand)[] {
    const { catalogue, match, owner } = this.context;
    return withBases(this.types, object).flatMap((part) => {
      const matches = catalogue.matches(part.type.name, part.type.aliases);
      const others = matches.filter(
        (one) => (part !== owner || one.entry !== match.entry) && meetsProviso(this.unit, one),
      );
      return (part === owner ? [match, ...others] : others).flatMap((one) =>
        this.#overloads(one.entry.intrinsics, one, part, name, args),
      );
    });
  }

  #overloads(
    intrinsics: readonly Element[],
    match: Match,
    owner: Operand,
    name: string,
    args: readonly Operand[],
  ): (() => Operand)[] {
    return intrinsics
      .filter((one) => one.attributes.Name === name && childrenOf(one, 'Parameter').length === args.length)
      .map((intrinsic) => () => this.#inline(intrinsic, match, owner, args));
  }

  #inline(intrinsic: Element, match: Match, owner: Operand, args: readonly Operand[]): Operand {
    const { types } = this;
    const { Name: name, Expression: body, ReturnType: result } = intrinsic.attributes;
    if (body === undefined) throw new ExpressionError(`${name}() has no Expression.`);
    if (this.context.callers.includes(intrinsic)) throw new ExpressionError(`${name}() calls itself.`);
    const steps: Run[] = [];
    const once = (operand: Operand, byAddress: boolean): Operand => {
      if (operand.constant !== undefined || operand === this.context.owner) return operand;
      const kept = this.stored(operand, byAddress);
      steps.push(kept.store);
      return { ...kept.operand, slot: undefined };
    };
    const callers = [...this.context.callers, intrinsic];
    let scope = this.changed({ match, owner: once(owner, true), callers });
    for (const [index, { attributes }] of childrenOf(intrinsic, 'Parameter').entries()) {
      const [type, given] = [scope.typeFromText(attributes.Type ?? ''), args[index] as Operand];
      if (!convertsImplicitly(types, given, type)) {
        throw new ExpressionError(`${name}() takes ${type.name}, not ${given.type.name}.`);
      }
      const byAddress = type.kind === 'record' || type.kind === 'reference';
      scope = scope.with(attributes.Name ?? '', once(converted(types, given, type), byAddress));
    }
    const value = scope.compileText(body);
    return after(steps, result === undefined ? value : converted(types, value, scope.typeFromText(result)));
  }

  /** The debugger wants template arguments as it spells them, so the object's own parts are tried by any spelling. */
  #partNamed(name: string): Type | undefined {
    const pattern = name.endsWith('>') ? parseName(this.spelt(name)) : undefined;
    const parts = new Set(pattern ? [this.context.owner.type] : []);
    for (const part of parts) {
      if (matchName(pattern as Name, parseName(part.name) ?? [])) return part;
      for (const { type } of part.members ?? []) if (parts.size < MAX_PARTS) parts.add(this.types.get(type));
    }
    return undefined;
  }

  #typedef(name: string): Type | undefined {
    const { match, callers } = this.context;
    const typedefs = childrenOf(match.entry.element, 'v:Typedef').filter(
      (one) => one.attributes.Name === name && !callers.includes(one),
    );
    return firstThatFits(
      this.unit,
      typedefs.map((one) => () => {
        const scope = this.changed({ callers: [...callers, one] });
        return scope.typeFromText(one.attributes.Type as string);
      }),
    );
  }
}

export interface Guarded<T> {
  readonly holds: Run | undefined;
  readonly content: T;
}

export interface Presented {
  readonly operand: Operand;
  readonly format: Format;
  readonly present: Presenter;
}

/** Picks the first whose condition holds. */
export function firstThatHolds<T>(alternatives: readonly Guarded<T>[]): Run<T | undefined> {
  const [first] = alternatives;
  if (!first?.holds) return () => first?.content;
  return (state) => {
    for (const { holds, content } of alternatives) if (!holds || holds(state)) return content;
    return undefined;
  };
}

/** `object.name(args)` from outside any entry, where a view of the object has such an `Intrinsic`. */
export function viewMethod(
  unit: Unit,
  catalogue: Catalogue,
  object: Operand,
  name: string,
  args: readonly Operand[],
): Operand | undefined {
  for (const owner of withBases(unit.types, object)) {
    const match = catalogue
      .matches(owner.type.name, owner.type.aliases)
      .find((one) => meetsProviso(unit, one));
    if (!match) continue;
    try {
      return new Scope({ unit, catalogue, match, owner, view: '', callers: [] }).method(object, name, args);
    } catch (thrown) {
      // It is meant for another version of the type.
      if (thrown instanceof ExpressionError) return undefined;
      throw thrown;
    }
  }
  return undefined;
}
