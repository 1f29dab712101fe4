/** The values that the editor has been shown at this stop, by their references. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { NodeFlag, nodeFromJson } from '../../client/index.js';
import { shortType } from '../../client/value-text.js';
import { isVarwalkError, quoted, VarwalkError } from '../../models/errors.js';
import { Handles } from '../protocol/handles.js';
import type { Call } from '../protocol/requests.js';
import type { Session } from '../session.js';
import {
  type Child,
  contentOf,
  type Listing,
  listChildren,
  listScope,
  PREVIEW,
  type Value,
} from './children.js';
import { type Location, type Place, storageOf } from './location.js';
import { preview } from './preview.js';
import { lengthOf, readTree } from './tree.js';

/** A container with more elements is split into ranges, each of this many elements or ranges. */
const RANGE = 100;
/** The most children in one answer, for an editor that chooses its own pages. */
const MAX_PAGE = 10_000;
/** The result of a call is read once, and so this far at once. */
const CALL_RESULT = { maxDepth: 6, maxChildren: RANGE, maxNodes: 10_000, order: 'level' } as const;
const CLIPBOARD = { maxDepth: 8, maxChildren: 1000, maxNodes: 20_000, maxString: 2 ** 20 } as const;
/** How long after a watch has called the program the news of changed values is taken to be of that. */
const ECHO_MS = 500;

export type Shown = Omit<Dap.Variable, 'name'>;

/** What a reference opens. */
export type Container = (
  | { readonly kind: 'scope'; readonly at: Location; readonly returned?: string | undefined }
  | { readonly kind: 'registers'; readonly at: Place }
  | {
      readonly kind: 'value';
      readonly value: Value;
      readonly first: number;
      readonly length: number | undefined;
    }
) & {
  /** The children that have been listed, by name. */
  readonly listed?: Map<string, Child>;
  /** Whether it was made for hexadecimal, which then holds for all below it. */
  readonly hex?: boolean;
};

function notice(name: string, value: string): Dap.Variable {
  return {
    name,
    value,
    variablesReference: 0,
    presentationHint: { kind: 'virtual', attributes: ['readOnly'] },
  };
}

export class Variables {
  readonly #containers = new Handles<Container & { listed: Map<string, Child> }>('variable reference');
  #watchActsUntil = 0;

  constructor(
    private readonly session: Session,
    private readonly traits: Partial<Dap.InitializeRequestArguments>,
  ) {}

  /** An editor that was told of such a change would evaluate its watches again, without end. */
  get watchHasActed(): boolean {
    return performance.now() < this.#watchActsUntil;
  }

  add(container: Container): number {
    return this.#containers.add({ ...container, listed: new Map() });
  }

  get(reference: number): Container {
    return this.#containers.get(reference);
  }

  clear(): void {
    this.#containers.clear();
  }

  /** Not for registers. */
  async list(args: Dap.VariablesArguments, call: Call): Promise<Dap.Variable[]> {
    const { variablesReference, filter, start = 0, count, format } = args;
    const container = this.#containers.get(variablesReference);
    const hex = format?.hex ?? container.hex ?? false;
    const isList = container.kind === 'value' && container.length !== undefined;
    if (filter === (isList ? 'named' : 'indexed') || container.kind === 'registers') return [];
    if (container.kind === 'scope') {
      const listed = this.#show(await listScope(this.session, container.at, call), container.listed, hex);
      if (container.returned !== undefined) listed.unshift(notice('(returned)', container.returned));
      return listed.slice(start).slice(0, count || undefined);
    }
    const { value, length = MAX_PAGE } = container;
    const first = container.first + start;
    const wanted = Math.max(0, Math.min(count || Infinity, length - start));
    const most = count || this.traits.supportsVariablePaging || !isList ? MAX_PAGE : RANGE;
    if (wanted > most) return this.#ranges(value, first, wanted, hex);
    return this.#show(await listChildren(this.session, value, first, wanted, call), container.listed, hex);
  }

  /** The location of a child, by the name under which it is listed. */
  async find(variablesReference: number, name: string, call: Call): Promise<Location> {
    const container = this.#containers.get(variablesReference);
    if (!container.listed.has(name)) {
      const index = container.kind === 'value' && container.length && /^\[(\d+)\]$/.exec(name)?.[1];
      const page = index ? { start: Math.max(0, Number(index) - container.first), count: 1 } : {};
      await this.list({ variablesReference, ...page }, call);
    }
    const child = container.listed.get(name);
    if (child) return child.at;
    throw new VarwalkError('bad_expression', `${quoted(name)} is not a variable, a member or an element.`);
  }

  async locate(expression: string, place: Place, call: Call): Promise<Location> {
    return (await this.#read({ ...place, root: { expression }, path: [], expression }, PREVIEW, call)).at;
  }

  /** Only a watch and the console may call the program's functions, or assign. */
  async evaluate(
    expression: string,
    place: Place,
    context: string,
    hex: boolean,
    call: Call,
  ): Promise<Shown> {
    const at = { ...place, root: { expression }, path: [], expression };
    const copies = context === 'clipboard';
    const value = await this.#read(at, copies ? CLIPBOARD : PREVIEW, call).catch((error) => {
      if (!isVarwalkError(error, 'bad_expression') || (context !== 'watch' && context !== 'repl'))
        throw error;
      return this.#act(at, context === 'watch', call);
    });
    const { evaluateName, ...shown } = this.#describe(value, hex);
    return copies
      ? { ...shown, value: preview(value.tree, hex ? 16 : 10, CLIPBOARD.maxDepth, Infinity) }
      : shown;
  }

  /** The new value may call functions, as the one in `p = malloc(8)` does. */
  async assign(at: Location, value: string, hex: boolean, call: Call): Promise<Shown> {
    const { root, threadId, frame, path } = at;
    if (!root) throw new VarwalkError('bad_value', 'It is the result of a call, and is stored nowhere.');
    // An editor offers the shown text to be edited, and a character's is such as `97 'a'`.
    const typed = value.replace(/^(-?\w+) '.*'$/u, '$1');
    const spec = { ...root, threadId, frame, path: [...path], value: typed, allowCalls: true };
    const node = nodeFromJson(await this.session.walker.assign(spec, call));
    const after = await this.#read(at, PREVIEW, call).catch(() => ({ at, tree: { node, children: [] } }));
    const { evaluateName, presentationHint, ...shown } = this.#describe(after, hex);
    return shown;
  }

  async #read(at: Location, budgets: object, call: Call): Promise<Value> {
    const { roots, detail } = await readTree(this.session, at, budgets, call);
    const [tree] = roots;
    if (tree) return { tree, at: { ...at, storage: storageOf(tree.node, at) } };
    throw new VarwalkError('timed_out', detail ?? 'It could not be read.');
  }

  async #act(at: Location, isWatch: boolean, call: Call): Promise<Value> {
    if (isWatch) this.#watchActsUntil = Infinity;
    try {
      const { tree } = await this.#read(at, { ...CALL_RESULT, allowCalls: true }, call);
      return { tree, at: { ...at, root: undefined, expression: undefined, storage: undefined } };
    } finally {
      if (isWatch) this.#watchActsUntil = performance.now() + ECHO_MS;
    }
  }

  #ranges(value: Value, first: number, length: number, hex: boolean): Dap.Variable[] {
    let size = RANGE;
    while (length > size * RANGE) size *= RANGE;
    return Array.from({ length: Math.ceil(length / size) }, (_, index) => {
      const range = { first: first + index * size, length: Math.min(size, length - index * size) };
      return {
        ...notice(`[${range.first}..${range.first + range.length - 1}]`, ''),
        variablesReference: this.add({ kind: 'value', value, hex, ...range }),
        indexedVariables: range.length,
      };
    });
  }

  #show({ children, shortfall }: Listing, listed: Map<string, Child>, hex: boolean): Dap.Variable[] {
    const variables = children.map((child) => {
      // An editor knows a child by its name, which a multimap's keys share.
      const path = String(child.at.path);
      let { name } = child;
      for (let n = 2; String(listed.get(name)?.at.path ?? path) !== path; n++) name = `${child.name} #${n}`;
      listed.set(name, child);
      return { name, ...this.#describe(child, hex) };
    });
    return shortfall === undefined ? variables : [...variables, notice('…', shortfall)];
  }

  #describe(value: Value, hex: boolean): Shown {
    const { node } = value.tree;
    const content = contentOf(value);
    const length = content && lengthOf(content.tree.node);
    const address = node.kind === 'pointer' && typeof node.value === 'bigint' ? node.value : node.address;
    return {
      value: preview(value.tree, hex ? 16 : 10),
      type: shortType(node.type) || undefined,
      evaluateName: value.at.expression,
      variablesReference: content ? this.add({ kind: 'value', value: content, first: 0, length, hex }) : 0,
      indexedVariables: length && Math.min(length, 2 ** 31 - 1),
      memoryReference: address && this.session.can('memory') ? `0x${address.toString(16)}` : undefined,
      presentationHint: node.flags & NodeFlag.base ? { kind: 'baseClass' } : undefined,
    };
  }
}
