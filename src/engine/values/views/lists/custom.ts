/** `CustomListItems`: its statements are compiled into a row of instructions, which can stop and go on anywhere. */
import { converted, decayed } from '../../expressions/conversions.js';
import type { Evaluation, Run } from '../../expressions/evaluation.js';
import { numberOf } from '../../expressions/operand.js';
import { parseExpression } from '../../expressions/parser.js';
import type { Expression } from '../../expressions/syntax.js';
import { damaged, Fault } from '../../faults.js';
import { check } from '../checks.js';
import { childrenOf, type Element, ElementError } from '../elements.js';
import { type Child, childOf } from '../items.js';
import type { Scope } from '../scope.js';
import { Endless, steppedList } from './cursor.js';
import { type List, statedSize } from './list.js';

/** The most instructions between two elements; and far fewer once that has been passed in the same walk. */
const MAX_IDLE = 2 ** 24;
const LATER_IDLE = 2 ** 16;

/** Exactly one of `run`, `test` and `child` is set, or none for a plain jump. */
class Instruction {
  /** Where to go on from a jump, or from a test that fails. */
  target = 0;

  constructor(
    readonly run?: Run<unknown>,
    readonly test?: Run,
    readonly child?: Child,
  ) {}
}

function statementsOf(expression: Expression): Expression[] {
  const isSequence = expression.kind === 'binary' && expression.operator === ',';
  return isSequence ? [...statementsOf(expression.left), ...statementsOf(expression.right)] : [expression];
}

/** Undoes what a statement had assigned when it had to wait, since it is then run again. */
function atomic(run: Run): Run {
  return (state) => {
    const before = [...state.slots];
    try {
      return run(state);
    } catch (thrown) {
      Object.assign(state.slots, before);
      throw thrown;
    }
  };
}

/** No pointer holds this. */
const UNSET = -1;

/** Views often start a pointer from the first bucket, which an empty table lacks. That matters only if it is used. */
function orUnset(store: Run, slot: number): Run {
  return (state) => {
    try {
      return store(state);
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      state.slots[slot] = UNSET;
      return UNSET;
    }
  };
}

function unlessUnset(name: string, slot: number): Run {
  const fault = damaged(`the first value of ${name} cannot be read`);
  return ({ slots }) => {
    if (slots[slot] === UNSET) throw fault;
    return slots[slot] as number;
  };
}

class Assembler {
  readonly code: Instruction[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly list: Element,
  ) {}

  /** `breaks` gathers the jumps that leave the innermost loop. */
  block(elements: readonly Element[], breaks: Instruction[]): void {
    /** The jumps from the branches of an `If` to its end. */
    let exits: Instruction[] | undefined;
    for (const [index, element] of elements.entries()) {
      const { tag } = element;
      const isBranch = tag === 'If' || tag === 'Elseif' || tag === 'Else';
      if (tag === 'If') exits = [];
      else if (isBranch && !exits) throw new ElementError(element, `<${tag}> must follow an <If>.`);
      const goesOn = (tag === 'If' || tag === 'Elseif') && /^Else/.test(elements[index + 1]?.tag ?? '');
      this.#statement(element, breaks, goesOn ? exits : undefined);
      if (goesOn) continue;
      this.land(exits ?? []);
      exits = undefined;
    }
  }

  land(jumps: readonly Instruction[]): void {
    for (const jump of jumps) jump.target = this.code.length;
  }

  #emit(instruction = new Instruction()): Instruction {
    this.code.push(instruction);
    return instruction;
  }

  #statement(element: Element, breaks: Instruction[], exits: Instruction[] | undefined): void {
    const start = this.code.length;
    const skips: Instruction[] = [];
    // The test comes first, and is filled in once the statement is known to be kept.
    const isTested = element.attributes.Condition !== undefined;
    if (isTested) this.#emit();
    const [kept] = this.scope.each([element], () => {
      if (element.tag === 'Loop') {
        this.block(element.children, skips);
        this.#emit().target = start;
      } else if (element.tag === 'Break') breaks.push(this.#emit());
      else if (element.tag === 'Exec') this.#exec(element.text);
      else if (element.tag === 'v:Check') this.#emit(new Instruction(check(this.scope, element)));
      else if (element.tag === 'Item') {
        const child = childOf(this.scope, this.scope.presented(element.text), element, this.list);
        this.#emit(new Instruction(undefined, undefined, child));
      } else this.block(element.children, breaks);
      exits?.push(this.#emit());
    });
    if (!kept) this.code.length = start;
    else if (isTested) {
      this.code[start] = new Instruction(undefined, kept.holds ?? (() => 1));
      skips.push(this.code[start]);
    }
    this.land(skips);
  }

  #exec(text: string): void {
    const { scope } = this;
    const { unit } = scope;
    for (const statement of statementsOf(parseExpression(text, scope.isType))) {
      unit.assignments = 0;
      const run = numberOf(scope.compile(statement));
      const isSimple = unit.assignments === (statement.kind === 'assignment' ? 1 : 0);
      unit.assignments = undefined;
      this.#emit(new Instruction(isSimple ? run : atomic(run)));
    }
  }
}

export function customListItems(outer: Scope, list: Element): List {
  const { types, unit } = outer;
  const counter = unit.slots++;
  const decisive = [counter];
  const initialisers: Run[] = [];
  let scope = outer;
  for (const variable of childrenOf(list, 'Variable')) {
    const { Name: name = '', InitialValue: text = '' } = variable.attributes;
    const given = scope.at(variable, () => decayed(types, scope.compileText(text)));
    const isObject = given.type.kind === 'record';
    const { store, operand } = scope.at(variable, () =>
      scope.stored(isObject ? given : converted(types, given, given.type), isObject),
    );
    const slot = unit.slots - 1;
    decisive.push(slot);
    const mayLackValue = given.type.kind === 'pointer' && given.constant === undefined;
    initialisers.push(mayLackValue ? orUnset(store, slot) : store);
    scope = scope.with(name, mayLackValue ? { ...operand, value: unlessUnset(name, slot) } : operand);
  }
  const assembler = new Assembler(scope, list);
  const breaks: Instruction[] = [];
  assembler.block(
    list.children.filter(({ tag }) => !/^(Variable|Size|Skip)$/.test(tag)),
    breaks,
  );
  assembler.land(breaks);
  const { code } = assembler;
  const children = code.flatMap(({ child }) => child ?? []);
  const last = (state: Evaluation): Child => code[(state.slots[counter] as number) - 1]?.child as Child;
  const kinds = new Set(children.map(({ kind }) => kind));
  const kind = kinds.size > 1 ? 'struct' : ([...kinds][0] ?? (list.attributes['v:Key'] ? 'map' : 'array'));
  const child: Child =
    children.length === 1
      ? (children[0] as Child)
      : { kind, show: (state, position) => last(state).show(state, position) };
  const start = (state: Evaluation): void => {
    state.slots[counter] = 0;
    for (const initialise of initialisers) initialise(state);
  };
  // The size may use the variables; one that does not is spared their initial values, which an empty list may lack.
  const names = childrenOf(list, 'Variable').map(({ attributes }) => attributes.Name);
  const words = childrenOf(list, 'Size').flatMap(({ text, attributes }) =>
    `${text} ${attributes.Condition}`.split(/[^\w$]+/),
  );
  const stated = statedSize(scope, list);
  const size: typeof stated = (state) => {
    start(state);
    return stated(state);
  };
  const endless = new Endless(`Its loop on line ${list.line} does not end.`);

  return steppedList(
    {
      slots: [counter, unit.slots],
      decisive,
      child,
      start,
      step(state, cursor) {
        const { slots, reader } = state;
        for (let at = slots[counter] as number; at < code.length; slots[counter] = at) {
          const instruction = code[at] as Instruction;
          if (instruction.child !== undefined) {
            slots[counter] = at + 1;
            cursor.idle = 0;
            return true;
          }
          if (++cursor.idle % LATER_IDLE === 0) {
            if (cursor.idle < MAX_IDLE && !reader.answers.has(endless.reason)) throw reader.pause();
            reader.answers.set(endless.reason, true);
            throw endless;
          }
          if (instruction.run !== undefined) {
            instruction.run(state);
            at++;
          } else {
            at = instruction.test?.(state) ? at + 1 : instruction.target;
          }
        }
        return false;
      },
    },
    names.some((name) => words.includes(name as string)) ? size : stated,
  );
}
