import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import {
  type Root,
  UNCOUNTED,
  type Value,
  type ViewOptions,
} from '../../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../../models/interfaces/walk-node.js';
import type { AdapterSession } from '../adapter-session.js';
import { evaluateInAdapter } from '../expressions.js';
import { Refusal, refusedGives } from '../protocol/connection.js';
import { leaf, type Reader, withChildren } from './reader.js';
import { isPointerType, pointerValue, typed } from './typing.js';

const PAGE = 500;
const SCOPES = { locals: /local|argument/i, globals: /global|static|module/i };

/** Where `setVariable` finds a value. */
type Slot = Pick<Dap.SetVariableArguments, 'variablesReference' | 'name'>;

/** Values from DAP's own requests. They have no addresses, so only budgets end a cycle. */
export class TextReader implements Reader {
  readonly #slots = new WeakMap<Value, Slot>();

  constructor(
    private readonly dap: AdapterSession,
    private readonly frameId: number,
    private readonly options: ViewOptions,
  ) {}

  async evaluate(expressions: readonly string[]): Promise<(Root & { refusal?: string })[]> {
    const context = this.options.allowCalls ? 'watch' : 'hover';
    // The result of an expression cannot be set, but a variable of a scope can.
    const locals = this.options.writable ? await this.scope('locals') : [];
    const roots: (Root & { refusal?: string })[] = [];
    for (const expression of expressions) {
      const about = { name: expression };
      try {
        const { result, ...rest } = await evaluateInAdapter(this.dap, {
          expression,
          frameId: this.frameId,
          context,
        });
        const local = locals.find(({ value }) => value.name === expression)?.value;
        roots.push({ key: expression, value: local ?? this.#valueOf({ ...rest, ...about, value: result }) });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const value = leaf({ ...about, kind: 'error', value: error.said });
        roots.push({ key: expression, value, refusal: error.said });
      }
    }
    return roots;
  }

  async scope(scope: 'locals' | 'globals'): Promise<Root[]> {
    const { scopes } = await this.dap.request('scopes', { frameId: this.frameId });
    const roots: Root[] = [];
    for (const { name, presentationHint = name, variablesReference } of scopes) {
      if (!SCOPES[scope].test(presentationHint)) continue;
      const flags = /argument/i.test(presentationHint) ? NodeFlag.argument : 0;
      for (const value of await this.#variables({ variablesReference }, flags)) {
        roots.push({ key: String(value.name), value });
      }
    }
    return roots;
  }

  async assign(trail: readonly Value[], value: string): Promise<void> {
    const slot = this.#slots.get(trail.at(-1) as Value);
    if (!slot || !this.dap.can('setVariable')) {
      throw new Refusal('This adapter sets only local variables, members and elements.');
    }
    await this.dap.request('setVariable', { ...slot, value });
  }

  close(): void {}

  async #variables(args: Dap.VariablesArguments, flags = 0): Promise<Value[]> {
    const { variables } = await this.dap.request('variables', args);
    return variables.map((variable) => {
      const value = this.#valueOf(variable, flags);
      this.#slots.set(value, { variablesReference: args.variablesReference, name: variable.name });
      return value;
    });
  }

  #valueOf(variable: Dap.Variable, flags = 0): Value {
    const { name, type = '', value: text, variablesReference, indexedVariables = 0 } = variable;
    const { maxString, allowCalls, childLimit } = this.options;
    const shown = typed(type, text);
    const cut = shown.valueType === 's' && text.length > maxString;
    const scalar = leaf({
      kind: 'scalar',
      name,
      type,
      ...shown,
      flags,
      ...(cut && { value: text.slice(0, maxString), flags: flags | NodeFlag.truncated }),
    });
    // The adapter would run code to fetch a lazy value.
    if (variable.presentationHint?.lazy && !allowCalls) {
      return leaf({
        kind: 'unavailable',
        name,
        type,
        flags,
        value: 'Reading it runs code. Set "allowCalls".',
      });
    }
    const fields = (description: Value): Value => {
      let all: Value[] = [];
      const countChildren = async (): Promise<number> => {
        all = await this.#variables({ variablesReference }).catch(
          refusedGives([leaf({ kind: 'error', name: 0, value: 'The adapter could not read it.' })]),
        );
        return all.length;
      };
      return withChildren({ ...description, childCount: UNCOUNTED, countChildren }, async (start) =>
        all.slice(start),
      );
    };
    const struct = leaf({ kind: 'struct', name, type, flags, valueType: '()', value: undefined });

    if (isPointerType(type)) {
      const address = pointerValue(text);
      const pointer = leaf({
        ...scalar,
        kind: 'pointer',
        ...(address !== undefined && { valueType: 't', value: address, flags }),
      });
      if (!variablesReference || address === 0n) return pointer;
      return withChildren({ ...pointer, childCount: 1 }, () => this.#pointee(variable));
    }
    if (!variablesReference) return scalar;
    if (indexedVariables === 0) return fields(struct);
    const array = {
      ...struct,
      kind: 'array',
      valueType: 't',
      value: indexedVariables,
      childCount: indexedVariables,
    } as const;
    return withChildren(array, async (start) => {
      const count = Math.max(1, Math.min(PAGE, Math.min(indexedVariables, childLimit) - start));
      const page = await this.#variables({ variablesReference, filter: 'indexed', start, count });
      // An adapter that cannot page sends all the elements.
      return page.length > count ? page.slice(start) : page;
    });
  }

  /** Below a pointer, some adapters put the value that it points to, and others that value's fields. */
  async #pointee({ variablesReference, type = '' }: Dap.Variable): Promise<Value[]> {
    const below = await this.#variables({ variablesReference });
    const [only] = below;
    if (only && below.length === 1 && /^(\*|$)/.test(String(only.name))) {
      const renamed = { ...only, name: '*' };
      this.#slots.set(renamed, { variablesReference, name: String(only.name) });
      return [renamed];
    }
    const struct = leaf({
      kind: 'struct',
      name: '*',
      type: type.replace(/^\*| ?\*(?: ?const)?$/, ''),
      valueType: '()',
      value: undefined,
    });
    return [withChildren({ ...struct, childCount: below.length }, async () => [], below)];
  }
}
