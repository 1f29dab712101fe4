import { isVarwalkError, quoted, VarwalkError } from '../../../../models/errors.js';
import type {
  Predicate,
  Root,
  StopNumber,
  Value,
  ValueView,
  ViewOptions,
} from '../../../../models/interfaces/value-source.js';
import { nameOf } from '../../../../models/walk/visit.js';
import { Fault } from '../../../values/faults.js';
import { readPlace } from '../../../values/forms/places.js';
import type { Item } from '../../../values/item.js';
import type { LayoutSpec } from '../../../values/layouts/spec.js';
import type { Layouts } from '../../../values/layouts/table.js';
import { predicate } from '../../../values/lookups/predicate.js';
import type { Frame, Use } from '../../../values/lookups/rewriting.js';
import { Reader } from '../../../values/reader.js';
import type { TypeInfo } from '../../../values/type-info.js';
import { commandFailed } from '../gdb/errors.js';
import { gdbMiscomputes } from './arithmetic.js';
import { assignTo } from './assignment.js';
import { asFault, gdbDebugInfo, type Roots } from './debug-info.js';
import type { Suspension, ValueHost } from './host.js';
import type { ProgramMemory } from './memory.js';

/** GDB is interrupted this long after a walk's deadline, if it is still in a printer or a called function. */
const GRACE_MS = 250;
/** How much of a walk's remaining time one expression's lookups may take, so that the others still get their values. */
const LOOKUP_SHARE = 0.75;

/** The layouts for one version of the program's symbols and of the Natvis files. */
export interface Tables {
  /** Rises with each version, so that GDB describes the types anew. */
  readonly number: number;
  readonly raw: Layouts;
  readonly shown: Layouts;
}

export type Where = Pick<ViewOptions, 'threadId' | 'frame' | 'deadline' | 'allowCalls'>;

/** An expression with its macros expanded. With `expandsAgain`, a macro names itself, and GDB would expand it twice. */
export interface Typed {
  readonly language: string;
  readonly text: string;
  readonly expandsAgain: boolean;
}

type Page = Pick<Roots, 'roots'> & {
  readonly more?: boolean | undefined;
  readonly typed?: Typed | undefined;
};
type GdbRoot = Roots['roots'][number];

/** What the views of a session share. */
export interface Shared {
  readonly host: ValueHost;
  /** The numbers of the views that are open. GDB forgets the others. */
  readonly open: Set<number>;
  tables(): Tables;
  /** The expression with its lookups worked out; undefined if it has none. Rejects with the `Fault` of one that fails. */
  rewrite(expression: string, where: Where, use: Use): Promise<string | undefined>;
  readonly memory: ProgramMemory;
}

export class GdbView implements ValueView {
  readonly signal: AbortSignal;
  readonly #layouts: Layouts;
  readonly #symbols: number;
  #reader: Reader | undefined;

  constructor(
    private readonly shared: Shared,
    private readonly number: number,
    private readonly suspension: Suspension,
    readonly stop: StopNumber | undefined,
    private readonly options: ViewOptions,
  ) {
    this.signal = suspension.signal;
    const tables = shared.tables();
    this.#layouts = options.raw ? tables.raw : tables.shown;
    this.#symbols = tables.number;
    shared.open.add(number);
  }

  async evaluate(expressions: readonly string[]): Promise<(Root & { refusal?: string })[]> {
    const { roots: plain } = await this.#open('plain_roots', { expressions });
    if (plain.length === expressions.length) return plain.map((root) => this.#root(root));
    const known = new Map(plain.map((root) => [root.name, root]));
    const texts = [];
    for (const text of expressions) texts.push(known.has(text) ? undefined : await this.#rewritten(text));
    const rest = { expressions: texts.filter((text) => typeof text === 'string') };
    // Opening again sees what calls have written, but would lose the values that GDB holds for earlier roots.
    const { roots: given } = await (plain.length === 0
      ? this.#open('expression_roots', rest)
      : this.#ask<Roots>('expression_roots', rest).catch(commandFailed));
    return texts.map((text, index) => {
      const name = expressions[index] as string;
      const named = { name, key: `=${name}` };
      if (text === undefined) return this.#root(known.get(name) as GdbRoot);
      if (text instanceof Fault)
        return this.#root({ ...named, type: '', error: text.reason, refusal: text.reason });
      return this.#root({ ...(given.shift() as GdbRoot), ...(text !== name && named) });
    });
  }

  async scope(scope: 'locals' | 'globals'): Promise<Root[]> {
    const pageOf = ({ roots, more }: Page, first: number): Root[] => {
      const next = first + roots.length;
      const rest = async (): Promise<Root[]> =>
        pageOf(
          await this.#ask<Roots>('scope_roots', { scope, first: next, at_least: 1 }).catch(commandFailed),
          next,
        );
      return roots.map((root, index) => ({
        ...this.#root(root),
        rest: more && first + index === next - 1 ? rest : undefined,
      }));
    };
    return pageOf(await this.#open('scope_roots', { scope, at_least: this.options.firstRoots }), 0);
  }

  condition(text: string): Predicate {
    return predicate(text);
  }

  /** In place of `evaluate`: the frame as lookups need it. Undefined if its language has none. */
  async frameFor(expression: string, expand: boolean): Promise<(Frame & Typed) | undefined> {
    const { roots, typed } = await this.#open('lookup_roots', { expression, expand });
    if (!typed) return undefined;
    return {
      ...typed,
      reader: this.#reader as Reader,
      isRust: typed.language === 'rust',
      miscomputes: gdbMiscomputes,
      places: new Map(roots.filter(({ refusal }) => !refusal).map((root) => [root.name, root])),
      bind: (result) => this.#ask('bind_result', { result }),
    };
  }

  /** An expanded text that GDB will not expand again; null if there is none. */
  shielded(expression: string): Promise<string | null> {
    return this.#ask('shield_macros', { expression });
  }

  /** In place of `evaluate`: has GDB run a part of an expression. Gives its truth, if it is a test. */
  async runPart(expression: string, isTest: boolean): Promise<boolean> {
    await this.#open('expression_roots', { expressions: [] });
    return this.#ask<boolean>('run_part', { expression, is_test: isTest }).catch(asFault);
  }

  async assign(trail: readonly Value[], expression: string): Promise<void> {
    const item = trail.at(-1) as Item;
    const source = async (): Promise<string> => {
      const value = await this.#rewritten(expression, 'value');
      return value instanceof Fault ? Promise.reject(value) : value;
    };
    try {
      if (this.shared.host.context.status().target?.kind === 'core')
        throw new Fault('A core file can only be read.');
      await assignTo((operation, args) => this.#ask(operation, args), item, source);
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      throw new VarwalkError(
        'bad_value',
        `Cannot assign ${quoted(expression)} to ${quoted(nameOf(item))}: ${thrown.reason}`,
      );
    }
  }

  close(): void {
    this.shared.open.delete(this.number);
    if (this.#reader) this.#reader.closed = true;
  }

  #rewritten(text: string, use: Use = this.options.writable ? 'target' : 'value'): Promise<string | Fault> {
    const now = performance.now();
    const deadline = now + LOOKUP_SHARE * (this.options.deadline - now);
    return this.shared.rewrite(text, { ...this.options, deadline }, use).then(
      (rewritten) => rewritten ?? text,
      (thrown) => (thrown instanceof Fault ? thrown : Promise.reject(thrown)),
    );
  }

  #root(root: GdbRoot): Root & { refusal?: string } {
    const { key, refusal, name, flags = 0 } = root;
    return { value: () => readPlace(this.#reader as Reader, root, name, flags), key, refusal };
  }

  /** The first question, with which GDB learns of the view. */
  async #open(operation: string, args: object): Promise<Page> {
    const { shared, options, suspension } = this;
    const { threadId = suspension.threadId } = options;
    const seconds = (options.deadline - performance.now() + GRACE_MS) / 1000;
    const opening = {
      seconds,
      ...options,
      threadId,
      stoppedThread: suspension.threadId,
      symbols: this.#symbols,
      open: [...shared.open],
    };
    const asked = this.#ask<Roots & Page>(operation, { ...args, opening }).catch(commandFailed);
    // While GDB works, the process is made ready for direct reads.
    if (!this.signal.aborted) shared.memory.at(suspension);
    const { roots, otherProcess, more, typed, ...target } = await asked;
    const memory = otherProcess
      ? shared.memory.ofOtherProcess(threadId, this.number)
      : shared.memory.at(suspension);
    await memory.ready;
    const ask = <T>(name: string, more: object): Promise<T> => this.#ask<T>(name, more);
    const typeInfo: TypeInfo = (question, about) =>
      ask<never>('type_question', { question, about }).catch(asFault);
    this.#reader = new Reader(
      gdbDebugInfo(ask, options.deadline),
      typeInfo,
      this.#layouts,
      memory,
      target,
      options,
    );
    return { roots, more, typed };
  }

  async #ask<T>(operation: string, args: object): Promise<T> {
    this.#checkOpen();
    const { host } = this.shared;
    const left = Math.ceil(Math.max(0, this.options.deadline - performance.now())) + GRACE_MS;
    // Otherwise GDB may be reading symbols, and would be taken for dead if it ignored an early interrupt.
    const mayHang = this.options.allowCalls || operation === 'print_values';
    const timeoutMs = mayHang ? left : Math.max(left, host.context.settings.commandTimeoutMs);
    try {
      const { result } = await host.agent.ask<{ answer: T; layouts: LayoutSpec[]; wrote: boolean }>(
        operation,
        { view: this.number, ...args },
        timeoutMs,
      );
      this.#layouts.add(result.layouts);
      if (result.wrote) host.valuesChanged();
      return result.answer;
    } catch (error) {
      // An operation that was cut off may have called or written before that.
      if (this.options.allowCalls && isVarwalkError(error, 'timed_out')) host.valuesChanged();
      throw error;
    }
  }

  #checkOpen(): void {
    if (this.signal.aborted || !this.shared.open.has(this.number)) {
      throw new VarwalkError('cancelled', 'The walk has ended.');
    }
  }
}
