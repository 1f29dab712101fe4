import { VarwalkError } from '../../../../models/errors.js';
import type { Datum, Root, Value, ViewOptions } from '../../../../models/interfaces/value-source.js';
import type { AdapterSession } from '../adapter-session.js';
import { UNWIND_MS } from '../expressions.js';
import type { Operations, Row } from '../protocol/operations.js';
import { type Reader, withChildren } from './reader.js';

const FIRST_PAGE = 32;
const PAGE = 2000;

function datumOf({ valueType, value }: Row): Datum {
  if (value === null) return undefined;
  if (typeof value === 'boolean') return value;
  if (Array.isArray(value)) return [value[0], BigInt(value[1])];
  if (valueType === 's') return value;
  if (valueType === 'ay') return new Uint8Array(Buffer.from(value, 'hex'));
  return valueType === 'x' || valueType === 't' ? BigInt(value) : Number(value);
}

/** Exact values, from an agent inside the debugger. */
export class AgentReader implements Reader {
  readonly #handles = new WeakMap<Value, number>();
  /** How far down the walk has opened values, and whether any was a pointer. Later pages come that deep. */
  #deepest = 0;
  #pointers = false;
  #closed = false;

  constructor(
    private readonly dap: AdapterSession,
    private readonly frameId: number,
    private readonly options: ViewOptions,
    private readonly view: number,
  ) {}

  evaluate(expressions: readonly string[]): Promise<Root[]> {
    return this.#roots({ expressions });
  }

  scope(scope: 'locals' | 'globals'): Promise<Root[]> {
    return this.#roots({ scope });
  }

  async assign(trail: readonly Value[], expression: string): Promise<void> {
    const handle = this.#handles.get(trail.at(-1) as Value) ?? -1;
    await this.#ask('assign', { handle, expression });
  }

  close(): void {
    this.#ask('release', {}).catch(() => {});
    this.#closed = true;
  }

  async #ask<K extends 'roots' | 'children' | 'assign' | 'release'>(
    operation: K,
    args: Omit<Operations[K][0], 'view' | 'frameId'>,
    timeoutMs?: number,
  ): Promise<Operations[K][1]> {
    if (this.#closed) throw new VarwalkError('cancelled', 'The program is no longer stopped.');
    return this.dap.ask(
      operation,
      { ...args, view: this.view, frameId: this.frameId } as Operations[K][0],
      timeoutMs,
    );
  }

  async #roots(what: Pick<Operations['roots'][0], 'expressions' | 'scope'>): Promise<Root[]> {
    const { raw, allowCalls, maxString, childLimit, deadline } = this.options;
    const timeoutMs = Math.max(1, Math.ceil(deadline - performance.now()));
    const args = { ...what, raw, allowCalls, maxString, childLimit, timeoutMs };
    // A walk may be given far less time than an adapter needs to be called frozen.
    const patience = Math.max(timeoutMs + UNWIND_MS, this.dap.commandTimeoutMs);
    return (await this.#ask('roots', args, patience)).map(({ row, ...root }) => ({
      ...root,
      value: this.#valueOf(row),
    }));
  }

  #valueOf(row: Row, depth = 0): Value {
    const { handle, children, ...description } = row;
    const below = (child: Row): Value => this.#valueOf(child, depth + 1);
    const fetch = async (start: number): Promise<Value[]> => {
      const left = Math.min(row.childCount, this.options.childLimit) - start;
      const count = Math.max(1, Math.min(start === 0 ? FIRST_PAGE : PAGE, left));
      const levels = start === 0 ? undefined : Math.max(0, this.#deepest - depth);
      return (await this.#ask('children', { handle, start, count, levels, pointers: this.#pointers })).map(
        below,
      );
    };
    const paged = withChildren(
      { ...description, value: datumOf(row), address: BigInt(row.address) },
      fetch,
      children?.map(below),
    );
    const child: Value['child'] = (position) => {
      this.#deepest = Math.max(this.#deepest, depth);
      this.#pointers ||= row.kind === 'pointer';
      return paged.child(position);
    };
    const value = { ...paged, child };
    this.#handles.set(value, handle);
    return value;
  }
}
