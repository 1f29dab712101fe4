/**
 * Works out the parts of an expression that the debugger would need a call for or would compute wrongly, and puts
 * their results in their place. The debugger does the rest, so assignments, calls and its own syntax work around a lookup.
 */
import type { Place } from '../debug-info.js';
import type { Run } from '../expressions/evaluation.js';
import { addressOf, numberOf, type Operand, objectAt } from '../expressions/operand.js';
import { type Expression, ExpressionError, operandsOf } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import { Fault } from '../faults.js';
import { readPlace } from '../forms/places.js';
import { toWord } from '../memory/addresses.js';
import type { Reader } from '../reader.js';
import { bytesOf } from '../views/presenters.js';
import type { LookupCompiler, Miscomputes } from './compiler.js';
import { bytesOfText, sound } from './contents.js';
import { isTestIn, parsedInScope } from './languages.js';
import { Query } from './query.js';

/** Bytes are in hex. */
export type Result = { type: number; address: string } | { type: number; bytes: string } | { text: string };

/** The frame in which an expression was typed. */
export interface Frame {
  readonly reader: Reader;
  readonly isRust: boolean;
  readonly miscomputes: Miscomputes;
  /** What the names in the expression stand for. */
  readonly places: ReadonlyMap<string, Place>;
  /** Gives an expression by which the debugger knows the result. */
  bind(result: Result): Promise<string>;
}

/** What the expression is for: its value, its truth, or to be assigned to. */
export type Use = 'value' | 'condition' | 'target';

/**
 * A part that only the debugger can evaluate, and on which a lookup after it depends, as in `pop(v) && v.size()`.
 * The debugger is to evaluate `first`, and then the expression that `rest` gives is to be rewritten.
 */
export class Step {
  constructor(
    readonly first: string,
    /** Whether `rest` needs its truth. */
    readonly isTest: boolean,
    readonly rest: (holds: boolean) => string,
  ) {}
}

function nameIn({ places }: Frame, name: string, compiler: LookupCompiler): Operand | undefined {
  const place = places.get(name);
  if (!place) return undefined;
  if (!('layout' in place && 'address' in place)) {
    return compiler.finder.discovered(name, ({ reader }) => readPlace(reader, place, name, 0));
  }
  // By that name the debugger would take a copy that was optimised out.
  if (place.isOtherCopy) compiler.finder.hasLookup = true;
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

/** Whether its first operand is evaluated before the others, and may rule them out. */
function isSequenced(node: Expression): boolean {
  return node.kind === 'conditional' || (node.kind === 'binary' && /^(&&|\|\||,)$/.test(node.operator));
}

/**
 * The expression for the debugger, or undefined if it has no lookup. Its macros must have been expanded. Rejects with
 * the `Fault` of a lookup that finds nothing. Without `inSteps`, the expression must have no effects.
 */
export async function rewrite(
  text: string,
  frame: Frame,
  use: Use,
  inSteps: boolean,
): Promise<string | Step | undefined> {
  const { reader, isRust, miscomputes } = frame;
  const findName = (name: string, compiler: LookupCompiler): Operand | undefined =>
    nameIn(frame, name, compiler);
  const source = ({ start, end }: Expression): string => text.slice(start, end);

  /** Null if it has no lookup, and undefined if only the debugger can evaluate it. */
  async function evaluated(
    node: Expression,
    isTest: boolean,
    always = false,
  ): Promise<Result | null | undefined> {
    const compile = (compiler: LookupCompiler): Run<Result | null> => {
      const run = resultOf(isTest ? compiler.truth(node) : compiler.compile(node));
      return compiler.finder.hasLookup || compiler.isMiscomputed || always ? run : () => null;
    };
    await reader.pause().until;
    const query = new Query(reader, { isRust, miscomputes, findName, compile });
    try {
      return await query.run(reader.blank(''));
    } catch (thrown) {
      if (thrown instanceof ExpressionError || (thrown instanceof Fault && !query.hasLookup))
        return undefined;
      throw thrown;
    }
  }

  async function hasLookup(node: Expression, position: number): Promise<boolean> {
    const operand = operandsOf(node)[position];
    if (!operand) return false;
    return rewritten(operand, isTestIn(node, position, isRust), false).then(
      (result) => result !== source(operand),
      (thrown) => thrown instanceof Fault || Promise.reject(thrown),
    );
  }

  /** For `&&`, `||`, `?:` and the comma. Undefined if the first operand does not decide the matter. */
  async function decided(node: Expression, isTest: boolean, mayStep: boolean): Promise<string | undefined> {
    const first = operandsOf(node)[0] as Expression;
    const operator = node.kind === 'binary' ? node.operator : '?';
    const test = await evaluated(first, operator !== ',', true);
    if (!test && mayStep && ((await hasLookup(node, 1)) || (await hasLookup(node, 2)))) {
      const rest = (holds: boolean): string =>
        `${text.slice(0, first.start)} ${isRust ? holds : Number(holds)} ${text.slice(first.end)}`;
      throw new Step(await rewritten(first, operator !== ',', true), operator !== ',', rest);
    }
    if (!test || !('bytes' in test) || operator === ',') return undefined;
    // What is never evaluated may well hold a lookup that would fail.
    const holds = test.bytes !== '00';
    if (node.kind === 'conditional')
      return `(${await rewritten(holds ? node.yes : node.no, isTest, mayStep)})`;
    return holds === (operator === '||') ? frame.bind(test) : undefined;
  }

  async function rewritten(
    node: Expression,
    isTest: boolean,
    mayStep: boolean,
    isTarget = false,
  ): Promise<string> {
    const result = await evaluated(node, isTest);
    if (result === null) return source(node);
    if (result && isTarget && !('address' in result))
      throw new Fault(`${source(node)} has no address to assign to.`);
    if (result) return frame.bind(result);
    const shortened = isSequenced(node) ? await decided(node, isTest, mayStep) : undefined;
    if (shortened !== undefined) return shortened;
    const isEvaluated = node.kind !== 'sizeof' && node.kind !== 'alignof';
    let [done, at] = ['', node.start];
    for (const [index, operand] of operandsOf(node).entries()) {
      const isAssigned = node.kind === 'assignment' && index === 0;
      done +=
        text.slice(at, operand.start) +
        (await rewritten(operand, isTestIn(node, index, isRust), mayStep && isEvaluated, isAssigned));
      at = operand.end;
    }
    return done + text.slice(at, node.end);
  }

  const root = await parsedInScope(text, isRust, typesOf(reader), frame.places);
  if (!root) return undefined;
  try {
    const result = await rewritten(root, use === 'condition', inSteps, use === 'target');
    return result === source(root) ? undefined : result;
  } catch (thrown) {
    if (thrown instanceof Step) return thrown;
    throw thrown;
  }
}
