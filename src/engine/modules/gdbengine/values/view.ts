import { isVarwalkError, quoted, VarwalkError } from '../../../../models/errors.js';
import type {
  Root,
  StopNumber,
  Value,
  ValueView,
  ViewOptions,
} from '../../../../models/interfaces/value-source.js';
import { nameOf } from '../../../../models/walk/visit.js';
import { readPlace } from '../../../values/forms/places.js';
import type { Item } from '../../../values/item.js';
import type { LayoutSpec } from '../../../values/layouts/spec.js';
import type { Layouts } from '../../../values/layouts/table.js';
import { Reader } from '../../../values/reader.js';
import type { TypeInfo } from '../../../values/type-info.js';
import { COMPUTED, StandIn } from '../../../values/views/presenters.js';
import { commandFailed } from '../gdb/errors.js';
import { asFault, gdbDebugInfo, type Roots } from './debug-info.js';
import type { Suspension, ValueHost } from './host.js';
import type { ProgramMemory } from './memory.js';

/** GDB is interrupted this long after a walk's deadline, if it is still in a printer or a called function. */
const GRACE_MS = 250;

/** The layouts for one version of the program's symbols and of the Natvis files. */
export interface Tables {
  /** Rises with each version, so that GDB describes the types anew. */
  readonly number: number;
  readonly raw: Layouts;
  readonly shown: Layouts;
}

/** What the views of a session share. */
export interface Shared {
  readonly host: ValueHost;
  /** The numbers of the views that are open. GDB forgets the others. */
  readonly open: Set<number>;
  tables(): Tables;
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

  evaluate(expressions: readonly string[]): Promise<(Root & { refusal?: string })[]> {
    return this.#roots('expression_roots', { expressions });
  }

  scope(scope: 'locals' | 'globals'): Promise<Root[]> {
    return this.#roots('scope_roots', { scope });
  }

  async assign(trail: readonly Value[], expression: string): Promise<void> {
    let item = trail.at(-1) as Item;
    while (item.children instanceof StandIn) item = item.children.other;
    const { id: layout, bits = null } = item.layout;
    const handle = this.#reader?.handles.get(item);
    let refusal: string | null;
    if (this.shared.host.context.status().target?.kind === 'core') {
      refusal = 'A core file can only be read.';
    } else if (item.kind === 'unavailable' || (item.kind === 'error' && layout < 0)) {
      refusal = `${item.value}`;
    } else if (layout < 0 || item.block.held === COMPUTED) {
      refusal = 'It is not a value in the program.';
    } else {
      const where = handle === undefined ? item.locator() : { layout, handle };
      refusal = await this.#ask<string | null>('assign_value', { where, bits, expression });
    }
    if (refusal !== null) {
      throw new VarwalkError(
        'bad_value',
        `Cannot assign ${quoted(expression)} to ${quoted(nameOf(item))}: ${refusal}`,
      );
    }
  }

  close(): void {
    this.shared.open.delete(this.number);
    if (this.#reader) this.#reader.closed = true;
  }

  async #roots(operation: string, args: object): Promise<(Root & { refusal?: string })[]> {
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
    const asked = this.#ask<Roots>(operation, { ...args, opening }).catch(commandFailed);
    // While GDB works, the process is made ready for direct reads.
    if (!this.signal.aborted) shared.memory.at(suspension);
    const { roots, otherProcess, ...target } = await asked;
    const memory = otherProcess
      ? shared.memory.ofOtherProcess(threadId, this.number)
      : shared.memory.at(suspension);
    await memory.ready;
    const ask = <T>(name: string, more: object): Promise<T> => this.#ask<T>(name, more);
    const typeInfo: TypeInfo = (question, about) =>
      ask<never>('type_question', { question, about }).catch(asFault);
    const reader = new Reader(
      gdbDebugInfo(ask, options.deadline),
      typeInfo,
      this.#layouts,
      memory,
      target,
      options,
    );
    this.#reader = reader;
    return roots.map((root) => ({
      value: () => readPlace(reader, root, root.name, root.flags ?? 0),
      key: root.key,
      refusal: root.refusal,
    }));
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
