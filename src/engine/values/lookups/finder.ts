/** Compiles the steps that go by how an operand is shown: finding what it holds, and taking it as a number or as text. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { truthOf } from '../expressions/conversions.js';
import { type Evaluation, type Run, whenReady } from '../expressions/evaluation.js';
import { anyObjectOf, computed, numberOf, type Operand } from '../expressions/operand.js';
import { indexed } from '../expressions/operators.js';
import { type Expression, ExpressionError } from '../expressions/syntax.js';
import type { Type, Types } from '../expressions/types.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import type { Reader } from '../reader.js';
import type { Catalogue } from '../views/catalogue.js';
import { innermost, presenter } from '../views/presenters.js';
import { asPointer, bytesOfText, charactersOf, isOptional, numberIn, sound } from './contents.js';
import { type Declaration, declarationOf } from './declarations.js';
import { type Discoveries, Undiscovered } from './discoveries.js';

export interface Sources {
  readonly discoveries: Discoveries;
  readonly catalogue: Catalogue | undefined;
  /** Reads strings and containers whole. Without it, expressions are compiled by their types alone and never run. */
  readonly reader: Reader | undefined;
}

/** Only the way it is shown tells what it holds. */
export function isOpaque({ type, item }: Operand): boolean {
  return type.kind === 'record' || (type.kind === 'other' && item !== undefined);
}

/** `level` counts the steps that no text stands for, such as Rust's dereferences. */
type Spot = Expression & { readonly level?: number };

/** The node, for what such steps find in its value. */
export function deeper(node: Spot, steps = 1): Spot {
  return { ...node, level: (node.level ?? 0) + steps };
}

/** Names a step of an expression, the same each time that it is compiled. */
export function placeOf({ start, end, level = 0 }: Spot, role: string): string {
  return `${start} ${end} ${level} ${role}`;
}

export class Finder {
  /** Whether the expression has something that the debugger alone would need a call for. */
  hasLookup = false;
  /** While this is set, declarations stand in for what values would show, and what is compiled must not be run. */
  byTypes: boolean;

  constructor(
    readonly types: Types,
    private readonly sources: Sources,
  ) {
    this.byTypes = !sources.reader;
  }

  /** An operand of whatever type the item turns out to have. */
  discovered(place: string, find: Run<Soon<Item>>): Operand {
    return this.sources.discoveries.operand(this.types, place, find);
  }

  declaration({ type }: Operand): Declaration | undefined {
    return declarationOf(this.types, type, this.sources.catalogue);
  }

  /** The node that an operand shows as. With `asText`, a character array ends at its first NUL. */
  item(place: string, operand: Operand, asText = false): Run<Item> {
    if (operand.item) return operand.item;
    const { types } = this;
    const isText = asText && operand.type.kind === 'array' && types.inner(operand.type).character;
    return this.#presented(place, operand, !!isText);
  }

  /** An element of the object, or its target. */
  find(
    node: Expression,
    role: string,
    object: Operand,
    find: (item: Item, state: Evaluation) => Soon<Item>,
  ): Operand {
    this.hasLookup = true;
    if (this.byTypes) return anyObjectOf(this.#declared(object).content);
    const container = this.item(placeOf(node, `${role} of`), object);
    return this.discovered(placeOf(node, role), (state) => find(sound(container(state)), state));
  }

  /** A number or truth that is worked out from the object. */
  number(
    node: Expression,
    type: Type,
    object: Operand,
    of: (item: Item, state: Evaluation) => Soon<number | boolean>,
  ): Operand {
    this.hasLookup = true;
    const self = this.item(placeOf(node, 'object'), object);
    const found = this.sources.discoveries.once(placeOf(node, 'number'), (state) =>
      of(sound(self(state)), state),
    );
    return computed(type, (state) => Number(found(state)));
  }

  kind(node: Expression, operand: Operand): string {
    this.hasLookup = true;
    if (this.byTypes) return this.#declared(operand).kind;
    return this.#fact(node, 'kind', operand, (given) =>
      whenReady(asPointer(given), (item) => (isOptional(item) ? 'optional' : item.kind)),
    );
  }

  /** A class that shows as a number or a pointer takes part in arithmetic as that. */
  scalar(node: Expression, operand: Operand): Operand {
    if (!isOpaque(operand)) return operand;
    const { types } = this;
    const kind = this.kind(node, operand);
    if (kind !== 'scalar' && kind !== 'enum' && kind !== 'pointer') return operand;
    const inner = this.find(node, 'scalar', operand, (item) => whenReady(asPointer(item), innermost));
    if (this.byTypes && kind === 'pointer') return computed(types.pointerTo(inner.type), () => 0);
    if (!isOpaque(inner) || kind !== 'pointer') return inner;
    const item = this.item(placeOf(node, 'pointer'), inner);
    const target = this.sources.discoveries.fact(placeOf(node, 'target type'), (state) => {
      const { spec } = sound(item(state)).layout;
      return ('target' in spec ? spec.target : undefined) ?? -1;
    });
    return computed(
      types.pointerTo(target < 0 ? types.void : types.get(target)),
      (state) => numberIn(sound(item(state))) ?? 0,
    );
  }

  truth(node: Expression, operand: Operand): Operand {
    if (!isOpaque(operand) || this.kind(node, operand) !== 'optional')
      return truthOf(this.types, this.scalar(node, operand));
    const item = this.item(placeOf(node, 'shown'), operand);
    return computed(this.types.bool, (state) => sound(item(state)).childCount);
  }

  isText(node: Expression, operand: Operand): boolean {
    return operand.text !== undefined || (isOpaque(operand) && this.kind(node, operand) === 'string');
  }

  /** UTF-8, one character for each byte; undefined for a null pointer. */
  text(node: Expression, operand: Operand): Run<string | undefined> {
    this.hasLookup = true;
    const { text, type } = operand;
    if (text !== undefined) return () => text;
    const isBytes =
      (type.kind === 'pointer' || type.kind === 'array') && this.types.inner(type).kind === 'integer';
    if (!isBytes && !isOpaque(operand))
      throw new ExpressionError(`A value of type ${type.name} is not text.`);
    const item = isBytes
      ? this.#presented(placeOf(node, 'text'), operand, true)
      : this.item(placeOf(node, 'shown'), operand);
    return (state) => {
      const shown = sound(item(state));
      if (shown.kind === 'string') return bytesOfText(shown);
      if (isBytes) return undefined;
      throw new ExpressionError(`${type.name} is not known to be text.`);
    };
  }

  /** A pointer to the code units of a string; undefined if it is no string, or it is not known where they lie. */
  characters(node: Expression, object: Operand): Operand | undefined {
    const { types } = this;
    this.hasLookup = true;
    if (this.byTypes) {
      const { kind, content } = this.#declared(object);
      return kind === 'string' ? computed(types.pointerTo(content), () => 0) : undefined;
    }
    const unit = this.#fact(
      node,
      'unit',
      object,
      (item) => (item.kind === 'string' && charactersOf(item)?.unit) || 0,
    );
    if (unit === 0) return undefined;
    const item = this.item(placeOf(node, 'shown'), object);
    const type = types.basic(unit === 1 ? 'char' : unit === 2 ? 'char16_t' : 'wchar_t') as Type;
    return computed(types.pointerTo(type), (state) => charactersOf(sound(item(state)))?.address ?? 0);
  }

  character(node: Expression, object: Operand, index: Operand): Operand | undefined {
    const characters = index.type.kind === 'integer' ? this.characters(node, object) : undefined;
    if (!characters) return undefined;
    const [item, position] = [this.item(placeOf(node, 'shown'), object), numberOf(index)];
    const checked: Run = (state) => {
      const [at, length] = [position(state), charactersOf(item(state))?.length ?? 0];
      if (at < 0 || at >= length) throw new Fault(`There is no character ${at}: the length is ${length}.`);
      return at;
    };
    return indexed(this.types, characters, computed(index.type, checked));
  }

  #presented(place: string, operand: Operand, asText: boolean): Run<Item> {
    const { discoveries, reader } = this.sources;
    const present = presenter(this.types, operand, asText ? { text: '' } : {});
    return discoveries.once(place, (state) => present(state, '', 0, reader as Reader));
  }

  #declared(operand: Operand): Declaration {
    const declaration = this.declaration(operand);
    if (!declaration) throw new Undiscovered(() => 0);
    return declaration;
  }

  /** Something about the way an operand shows, on which the code for it depends. */
  #fact<T extends string | number>(
    node: Expression,
    role: string,
    operand: Operand,
    of: (item: Item) => Soon<T>,
  ): T {
    const item = this.item(placeOf(node, 'shown'), operand);
    return this.sources.discoveries.fact(placeOf(node, role), (state) => of(sound(item(state))));
  }
}
