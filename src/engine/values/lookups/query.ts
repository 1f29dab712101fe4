/** One expression, compiled as often as what it finds requires. */
import type { Soon } from '../../../models/interfaces/value-source.js';
import { Unit } from '../expressions/compiler.js';
import { Evaluation, type Run, retried } from '../expressions/evaluation.js';
import type { Operand } from '../expressions/operand.js';
import { ExpressionError } from '../expressions/syntax.js';
import { typesOf } from '../expressions/types.js';
import type { Item } from '../item.js';
import type { Layouts } from '../layouts/table.js';
import type { Reader } from '../reader.js';
import type { LookupCompiler, Surroundings } from './compiler.js';
import { DISCOVERED, Discoveries, Undiscovered } from './discoveries.js';
import { compilerFor } from './languages.js';

/** Text longer than this cannot be compared. */
const MAX_TEXT = 2 ** 24;
/** An expression has fewer places whose type must be discovered. */
const MAX_ROUNDS = 10_000;
/** Each round compiles the whole expression. After this many, other work gets a turn and the deadline is heeded. */
const ROUNDS_PER_TURN = 8;

export interface Plan<T> extends Pick<Surroundings, 'miscomputes' | 'findName'> {
  readonly isRust: boolean;
  /** The object whose members are in scope. */
  readonly self?: (unit: Unit) => Operand;
  readonly compile: (compiler: LookupCompiler) => Run<T>;
}

export class Query<T> {
  /** Whether it has something that the debugger alone would need a call for, as far as it has been compiled. */
  hasLookup = false;
  /** Whether it has ever given a result. */
  hasRun = false;
  readonly #surroundings: Surroundings;
  readonly #compiled = new Map<string, Run<T>>();
  #run: Run<T> | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly plan: Plan<T>,
  ) {
    const whole = reader.nested({ maxString: MAX_TEXT, childLimit: Number.POSITIVE_INFINITY, notes: false });
    const { catalogue } = reader.layouts as Layouts;
    this.#surroundings = { ...plan, discoveries: new Discoveries(), catalogue, reader: whole };
  }

  /** Throws or rejects with an `ExpressionError` if it does not fit the types, or a `Fault` if it has no value. */
  run(item: Item): Soon<T> {
    const state = new Evaluation(item, 1);
    let round = 0;
    return retried(() => {
      while (round < MAX_ROUNDS) {
        try {
          this.#run ??= this.#compile();
          const result = this.#run(state);
          this.hasRun = true;
          return result;
        } catch (thrown) {
          if (thrown !== DISCOVERED) throw thrown;
          this.#run = undefined;
          if (++round % ROUNDS_PER_TURN === 0) throw this.reader.pause();
        }
      }
      throw new ExpressionError('It is too complex.');
    });
  }

  #compile(): Run<T> {
    const { state } = this.#surroundings.discoveries;
    const known = this.#compiled.get(state);
    if (known) return known;
    const unit = new Unit(typesOf(this.reader));
    const compiler = compilerFor(this.plan.isRust, unit, this.plan.self?.(unit), this.#surroundings);
    let run: Run<T>;
    try {
      run = this.plan.compile(compiler);
    } catch (thrown) {
      if (!(thrown instanceof Undiscovered)) throw thrown;
      run = thrown.run as Run<T>;
    } finally {
      this.hasLookup ||= compiler.finder.hasLookup;
    }
    this.#compiled.set(state, run);
    return run;
  }
}
