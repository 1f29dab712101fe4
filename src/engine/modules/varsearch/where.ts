import { quoted, VarwalkError } from '../../../models/errors.js';
import type { Predicate, Soon, Value, ValueView, Verdict } from '../../../models/interfaces/value-source.js';

/** A search's `where`, and what became of it where it could not be evaluated. */
export class Where {
  /** How many values it could not be evaluated for, though it fits their type. */
  undecided = 0;
  readonly #test: Predicate;
  #hasFitted = false;
  /** Why it did not fit the first struct that it was tried on, or failing that the first value. */
  #misfit: { type: string; reason: string; isStruct: boolean } | undefined;

  /** Throws if the text is no expression, or the engine has no conditions. */
  constructor(
    view: ValueView,
    private readonly text: string,
  ) {
    const test = view.condition?.(text);
    if (!test) {
      throw new VarwalkError(
        'unsupported',
        'This engine does not know how values lie in memory, which "where" needs. Use gdbengine, or search by name, type or value.',
      );
    }
    this.#test = test;
  }

  holds(value: Value): Soon<boolean> {
    const verdict = this.#test(value);
    return verdict instanceof Promise
      ? verdict.then((late) => this.#note(value, late))
      : this.#note(value, verdict);
  }

  /** A condition that fits none of the types that it met is a mistake, and must not pass for "no matches". */
  requireFit(): void {
    if (this.#hasFitted || !this.#misfit) return;
    const { type, reason } = this.#misfit;
    throw new VarwalkError(
      'bad_expression',
      `Cannot evaluate ${quoted(this.text)} for ${quoted(type)}: ${reason}`,
    );
  }

  #note({ kind, type }: Value, verdict: Verdict): boolean {
    if (typeof verdict !== 'boolean' && 'unfit' in verdict) {
      const isStruct = kind === 'struct';
      if (!this.#misfit || (isStruct && !this.#misfit.isStruct))
        this.#misfit = { type, reason: verdict.unfit, isStruct };
      return false;
    }
    this.#hasFitted = true;
    if (typeof verdict !== 'boolean') this.undecided++;
    return verdict === true;
  }
}
