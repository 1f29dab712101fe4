/**
 * Works out the parts of an expression that the debugger would need a call for or would compute wrongly, and puts
 * their results in their place. The debugger does the rest, so assignments, calls and its own syntax work around a lookup.
 */
import type { Place } from '../debug-info.js';
import type { Run } from '../expressions/evaluation.js';
import { retried } from '../expressions/evaluation.js';
import { addressOf, numberOf, type Operand, objectAt } from '../expressions/operand.js';
import { parseExpression } from '../expressions/parser.js';
import { type Expression, ExpressionError, operandsOf } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import { Fault } from '../faults.js';
import { readPlace } from '../forms/places.js';
import { toWord } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { bytesOf } from '../views/presenters.js';
import type { LookupCompiler } from './compiler.js';
import { bytesOfText, sound } from './contents.js';
import { Query } from './query.js';

/** Bytes are in hex. */
export type Result = { type: number; address: string } | { type: number; bytes: string } | { text: string };

/** The frame in which an expression was typed. */
export interface Frame {
  readonly reader: Reader;
  readonly isRust: boolean;
  /** What the names of `namesIn` stand for. */
  readonly places: ReadonlyMap<string, Place>;
  /** Whether one of them may be a macro, whose text need not bind as a name does. */
  readonly mayHaveMacros: boolean;
  /** Gives an expression by which the debugger knows the result. */
  bind(result: Result): Promise<string>;
}

/** What the expression is for: its value, its truth, or to be assigned to. */
export type Use = 'value' | 'condition' | 'target';

/** What every lookup has, or every use of a class as a number, a pointer or text. */
const MAY_LOOK_UP = /[[(*"!=<>?&|+\-/%~^]/;
/** Where Rust's operators bind or work otherwise than C's. */
const UNLIKE_C = /(?<!&)&(?!&)|(?<!\|)\|(?!\|)|\^|!(?!=)/;

/** Whether the debugger must not be tried first: it might give a wrong answer, call, or write before it fails. */
export function looksLikeLookup(text: string): boolean {
  return /["?[~+\-=<>]|[\w)]\s*[(*/%&|^]/.test(text.replaceAll('->', '.'));
}

/** Undefined if it is not a C++ expression. */
export function parsed(
  text: string,
  isType: (name: string) => boolean = () => false,
): Expression | undefined {
  try {
    return parseExpression(text, isType);
  } catch (thrown) {
    if (thrown instanceof ExpressionError) return undefined;
    throw thrown;
  }
}

/** The variables that an expression names; undefined if it cannot have a lookup. */
export function namesIn(text: string, use: Use): string[] | undefined {
  const root = use === 'condition' || MAY_LOOK_UP.test(text) ? parsed(text) : undefined;
  const within = (node: Expression): string[] =>
    node.kind === 'name' ? [node.name] : operandsOf(node).flatMap(within);
  return root && [...new Set(within(root))];
}

function nameIn({ places }: Frame, name: string, compiler: LookupCompiler): Operand | undefined {
  const place = places.get(name);
  if (!place) return undefined;
  if (!('layout' in place && 'address' in place)) {
    return compiler.discovered(name, ({ reader }) => readPlace(reader, place, name, 0));
  }
  // By that name the debugger would take a copy that was optimised out.
  if (place.isOtherCopy) compiler.hasLookup = true;
  const address = toWord(BigInt(place.address));
  return objectAt(compiler.types.get(place.layout), () => address);
}

function resultOf(operand: Operand): Run<Result> {
  const { type, location, bits, item } = operand;
  const idOf: Run<number> = ({ reader }) => typesOf(reader).idOf(type);
  if (location && !bits) {
    const address = addressOf(operand);
    return (state) => ({ type: idOf(state), address: `${address(state)}` });
  }
  if (item && !operand.value) {
    return (state) => {
      const shown = sound(item(state));
      if (shown.kind !== 'string') throw new ExpressionError('It is not a value in the program.');
      return { text: Buffer.from(bytesOfText(shown), 'latin1').toString('hex') };
    };
  }
  const value = numberOf(operand);
  return (state) => ({ type: idOf(state), bytes: bytesOf(type, value(state)).toString('hex') });
}

/**
 * The expression for the debugger, or undefined if it has no lookup. Rejects with the `Fault` of a lookup that finds
 * nothing.
 */
export async function rewrite(text: string, frame: Frame, use: Use): Promise<string | undefined> {
  const { reader, isRust } = frame;
  const findName = (name: string, compiler: LookupCompiler): Operand | undefined =>
    nameIn(frame, name, compiler);
  const query = <T>(compile: (compiler: LookupCompiler) => Run<T>): Query<T> =>
    new Query(reader, { isRust, findName, compile });
  const onlyAccesses = isRust && UNLIKE_C.test(text);
  const source = ({ start, end }: Expression): string => text.slice(start, end);

  /** Null if it has no lookup, and undefined if only the debugger can evaluate it. */
  async function evaluated(
    node: Expression,
    isTest: boolean,
    always = false,
  ): Promise<Result | null | undefined> {
    const compile = (compiler: LookupCompiler): Run<Result | null> => {
      const run = resultOf(isTest ? compiler.truth(node) : compiler.compile(node));
      const corrects = compiler.differsInGdb && !isRust && !frame.mayHaveMacros;
      return compiler.hasLookup || corrects || always ? run : () => null;
    };
    const one = query(compile);
    try {
      return await one.run(reader.blank(''));
    } catch (thrown) {
      if (thrown instanceof ExpressionError || (thrown instanceof Fault && !one.hasLookup)) return undefined;
      throw thrown;
    }
  }

  async function rewritten(node: Expression, isTest: boolean, isTarget = false): Promise<string> {
    const isAccess = node.kind === 'index' || node.kind === 'member' || node.kind === 'call';
    const result = isAccess || !onlyAccesses ? await evaluated(node, isTest) : undefined;
    if (result === null) return source(node);
    if (result && isTarget && !('address' in result))
      throw new Fault(`${source(node)} has no address to assign to.`);
    if (result) return frame.bind(result);
    const operator = node.kind === 'binary' || node.kind === 'unary' ? node.operator : '';
    const isLogical = operator === '&&' || operator === '||';
    const operands = operandsOf(node);
    // What is never evaluated may well hold a lookup that would fail.
    const test =
      isLogical || node.kind === 'conditional'
        ? await evaluated(operands[0] as Expression, true, true)
        : undefined;
    const holds = test && 'bytes' in test ? test.bytes !== '00' : undefined;
    if (holds !== undefined && node.kind === 'conditional')
      return `(${await rewritten(holds ? node.yes : node.no, isTest)})`;
    if (holds === (operator === '||')) return frame.bind(test as Result);
    let [done, at] = ['', node.start];
    for (const [index, operand] of operands.entries()) {
      const isCondition = isLogical || operator === '!' || (node.kind === 'conditional' && index === 0);
      done +=
        text.slice(at, operand.start) +
        (await rewritten(operand, isCondition, node.kind === 'assignment' && index === 0));
      at = operand.end;
    }
    return done + text.slice(at, node.end);
  }

  const types = typesOf(reader);
  const isType = (name: string): boolean =>
    !frame.places.has(name) && (types.basic(name) !== undefined || types.ask('findType', { name }) !== null);
  const root = await retried(() => parsed(text, isType));
  const result = root && (await rewritten(root, use === 'condition', use === 'target'));
  return root && result !== source(root) ? result : undefined;
}
