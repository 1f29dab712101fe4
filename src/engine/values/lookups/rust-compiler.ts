/** Where Rust differs from C++: it dereferences by itself, computes without promotions, and has its own methods. */
import { COMPARISONS } from '../expressions/arithmetic.js';
import { converted } from '../expressions/conversions.js';
import { whenReady } from '../expressions/evaluation.js';
import { findMember } from '../expressions/members.js';
import { anyObjectOf, computed, isArithmetic, numberOf, type Operand } from '../expressions/operand.js';
import { dereferenced, unary } from '../expressions/operators.js';
import { type Expression, ExpressionError, type ExpressionOf } from '../expressions/syntax.js';
import type { Type } from '../expressions/types.js';
import { Fault } from '../faults.js';
import type { Item } from '../item.js';
import { toWord } from '../memory/addresses.js';
import { LookupCompiler } from './compiler.js';
import { pointee, sound } from './contents.js';
import { deeper, isOpaque } from './finder.js';
import {
  contains,
  endsWith,
  isEmpty,
  type Method,
  type Methods,
  methodsNamed,
  size,
  startsWith,
} from './methods.js';

const COUNTED = /^alloc::(rc::Rc|sync::Arc)</;
/** A pointer that carries a length or a vtable is a struct in the debug information. */
const FAT_POINTER = /^(&|alloc::boxed::Box<)/;
/** A container of raw pointers, which are compared by address. */
const OF_ADDRESSES = /^[^<[]*[<[]\*/;
const OPTION = /^core::(option::Option|result::Result)</;
const MAX_DEREFERENCES = 30;
const PRIMITIVE = /^([iuf])(8|16|32|64|128|size)$/;

function variantOf(item: Item): string | Promise<string> {
  if (item.kind === 'enum') return (item.value as readonly [string, unknown])[0];
  return whenReady(item.child(0), (variant) => `${sound(variant).name}`);
}

function isVariant(name: string): Method {
  return ({ finder, node, object }) =>
    OPTION.test(object.type.name)
      ? finder.number(node.callee, finder.types.bool, object, (item) =>
          whenReady(variantOf(item), (one) => one === name),
        )
      : undefined;
}

async function unwrapped(item: Item): Promise<Item> {
  const variant = await variantOf(item);
  if (variant !== 'Some' && variant !== 'Ok') throw new Fault(`It is ${variant}.`);
  const inner = sound(await item.child(0));
  return (await inner.child(0)) ?? inner;
}

const cellsValue: Method = ({ finder: { types }, object }) => {
  const cell = /^core::cell::(Ref)?Cell</.test(object.type.name)
    ? findMember(types, object, 'value')
    : undefined;
  return cell && findMember(types, cell, 'value');
};

const RUST_METHODS = methodsNamed(
  ['len() size()', size],
  ['is_empty() empty()', isEmpty],
  ['contains(…) contains_key(…)', contains],
  ['starts_with(…)', startsWith],
  ['ends_with(…)', endsWith],
  [
    'as_str() as_slice()',
    ({ finder, node, object }) =>
      /^(string|array)$/.test(finder.kind(node.callee, object)) ? object : undefined,
  ],
  ['is_some()', isVariant('Some')],
  ['is_none()', isVariant('None')],
  ['is_ok()', isVariant('Ok')],
  ['is_err()', isVariant('Err')],
  [
    'unwrap()',
    ({ finder, node, object }) =>
      OPTION.test(object.type.name) ? finder.find(node.callee, 'value', object, unwrapped) : undefined,
  ],
  ['borrow() borrow_mut() get()', cellsValue],
);

/** It takes its type from the other operand. */
function isLiteral(node: Expression): boolean {
  return node.kind === 'number' || (node.kind === 'unary' && isLiteral(node.operand));
}

function withoutBorrow(node: Expression): Expression {
  return node.kind === 'unary' && node.operator === '&' ? withoutBorrow(node.operand) : node;
}

function isString({ name }: Type): boolean {
  return /^(alloc::string::String|&str)$/.test(name);
}

export class RustCompiler extends LookupCompiler {
  protected override findType(name: string): Type | undefined {
    const { types } = this;
    const [, family, bits] = PRIMITIVE.exec(name) ?? [];
    const declared = super.findType(name);
    if (declared || !family) return declared;
    const bytes = bits === 'size' ? types.size.size : Number(bits) / 8;
    return family === 'f' ? types.float(bytes as 4 | 8) : types.integer(bytes, family === 'i');
  }

  protected override dispatch(node: Expression): Operand {
    if (node.kind !== 'cast') return super.dispatch(node);
    const [operand, type] = [this.compile(node.operand), this.type(node.type)];
    if (operand.type.kind !== 'float' || type.kind !== 'integer') return converted(this.types, operand, type);
    // Rust's cast stops at the ends of the integer's range.
    const [value, width] = [numberOf(operand), BigInt(8 * type.size)];
    const [least, most] = type.signed
      ? [-(1n << (width - 1n)), (1n << (width - 1n)) - 1n]
      : [0n, (1n << width) - 1n];
    return computed(type, (state) => {
      const number = Number(value(state)) || 0;
      return toWord(number <= least ? least : number >= most ? most : BigInt(Math.trunc(number)));
    });
  }

  protected override object(node: ExpressionOf<'member'>): Operand {
    const object = this.compile(node.object);
    return object.type.kind === 'pointer' ? dereferenced(this.types, object) : object;
  }

  protected override member(node: ExpressionOf<'member'>, given: Operand): Operand {
    let object = given;
    for (let depth = 0; !this.#ownsField(object.type, node.name); depth++) {
      const target = this.#target(node, depth, object);
      if (!target) break;
      object = target;
    }
    // Which fields an enum has depends on its value, and the debugger knows.
    if (this.#isEnum(object.type)) throw new ExpressionError(`${object.type.name} is an enum.`);
    return super.member(node, object);
  }

  protected override method(
    node: ExpressionOf<'call'>,
    callee: ExpressionOf<'member'>,
    object: Operand,
  ): Operand | undefined {
    return super.method(node, callee, this.#referent(callee, object));
  }

  protected override methodsOf(object: Operand): Methods | undefined {
    return isOpaque(object) || object.type.kind === 'array' ? RUST_METHODS : undefined;
  }

  protected override argument(node: Expression, object?: Operand): Operand {
    const value = this.compile(withoutBorrow(node));
    return OF_ADDRESSES.test(object?.type.name ?? '') ? value : this.#referent(node, value);
  }

  protected override index(node: ExpressionOf<'index'>, given: Operand, index: Operand): Operand {
    const object = this.#referent(node.object, given);
    const { kind, length = 0 } = object.type;
    if (kind !== 'array')
      return super.index(node, object, isOpaque(object) ? this.argument(node.index, object) : index);
    const position = numberOf(index);
    const checked = computed(index.type, (state) => {
      const at = position(state);
      if (at < 0 || at >= length) throw new Fault(`There is no element ${at}: the length is ${length}.`);
      return at;
    });
    return super.index(node, object, checked);
  }

  protected override unary(node: ExpressionOf<'unary'>, operand: Operand): Operand {
    const { types } = this;
    const { operator } = node;
    if (operator === '&') return operand.location ? super.unary(node, operand) : operand;
    // Text and slices show as their content, with or without the pointer.
    if (
      operator === '*' &&
      isOpaque(operand) &&
      /^(string|array)$/.test(this.finder.kind(node.operand, operand))
    )
      return operand;
    if (operator === '*') return super.unary(node, operand);
    const value = this.#referent(node.operand, operand);
    if (!isArithmetic(value.type) || value.type.boolean) return super.unary(node, value);
    return converted(types, unary(types, operator === '!' ? '~' : operator, value), value.type);
  }

  protected override binary(node: ExpressionOf<'binary'>, first: Operand, second: Operand): Operand {
    const { types } = this;
    let [left, right] = [this.#referent(node.left, first), this.#referent(node.right, second)];
    // The debugger does not tell references from raw pointers. Two of them are compared as addresses, unless to text.
    const isAddress = (side: Expression, { type }: Operand): boolean =>
      type.kind === 'pointer' || (side.kind === 'number' && type.kind === 'integer');
    const areAddresses =
      COMPARISONS[node.operator] && isAddress(node.left, first) && isAddress(node.right, second);
    if (areAddresses && !(isString(left.type) && isString(right.type))) [left, right] = [first, second];
    if (!isArithmetic(left.type) || !isArithmetic(right.type)) return super.binary(node, left, right);
    const { type } = isLiteral(node.left) && !/^(<<|>>)$/.test(node.operator) ? right : left;
    const [a, b] = [left, right].map((one) => (type.kind === 'float' ? converted(types, one, type) : one));
    const result = super.binary(node, a as Operand, b as Operand);
    const keepsType =
      COMPARISONS[node.operator] ||
      result.type.kind !== type.kind ||
      (isLiteral(node.left) && isLiteral(node.right));
    return keepsType ? result : converted(types, result, type);
  }

  /** What is left when every reference and smart pointer has been followed. */
  #referent(node: Expression, given: Operand): Operand {
    for (let [object, depth] = [given, 0]; ; depth++) {
      const target = this.#target(node, depth, object);
      if (!target) return object;
      object = target;
    }
  }

  /** Undefined unless it is a pointer of some kind. */
  #target(node: Expression, depth: number, object: Operand): Operand | undefined {
    const { finder, types } = this;
    const { type } = object;
    if (depth > MAX_DEREFERENCES) throw new ExpressionError('It is too complex.');
    if (type.kind === 'pointer') return dereferenced(types, object);
    const hasView = (): boolean => !!this.surroundings.catalogue?.matches(type.name).length;
    if (!isOpaque(object) || !(COUNTED.test(type.name) || FAT_POINTER.test(type.name) || hasView()))
      return undefined;
    // Each level has discoveries of its own.
    const level = deeper(node, depth + 1);
    return finder.kind(level, object) === 'pointer'
      ? finder.find(level, 'target', object, pointee)
      : undefined;
  }

  /** An `Rc` has fields of its own, which give way to its target's. */
  #ownsField(type: Type, name: string): boolean {
    const has = (one: Type): boolean => !!findMember(this.types, anyObjectOf(one), name);
    if (!has(type)) return false;
    let target = type;
    for (let depth = 0; depth < MAX_DEREFERENCES; depth++) {
      const counted = COUNTED.test(target.name) ? this.finder.declaration({ type: target }) : undefined;
      target = target.kind === 'pointer' ? this.types.inner(target) : (counted?.content ?? target);
    }
    return target === type || !has(target);
  }

  #isEnum({ members = [], name }: Type): boolean {
    return members.some(
      (member) => !member.name || this.types.get(member.type).name === `${name}::${member.name}`,
    );
  }
}
