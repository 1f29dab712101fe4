/**
 * Makes labels walk on every engine and in every language. A debugger knows a container's true fields and not the
 * children that are shown for it, so where it refuses a label, the label's steps are taken over those children.
 */
import { setImmediate } from 'node:timers/promises';
import type {
  Root,
  Value,
  ValueSourceMembers,
  ValueView,
  ViewOptions,
} from '../../models/interfaces/value-source.js';
import { type Move, parseLabel } from '../../models/labels/parser.js';
import { keyText, lendsMembers } from '../../models/labels/spelling.js';
import { nameOf } from '../../models/walk/visit.js';
import { countOf } from './children.js';

/** How many of a label's first steps the engine is offered. It may know names that are not shown. */
const OFFERED_STEPS = 8;
const CHILDREN_PER_TURN = 4096;
/** A call or an assignment, which must not be made twice. */
const EFFECT = /[\w>)\]]\s*\(|=|\+\+|--/;

type Evaluated = Root & { readonly refusal?: string };

/** Takes moves over shown children. Each gives the values from a child down to where it leads, if it leads anywhere. */
class Descent {
  #steps = 0;

  constructor(private readonly isWanted: () => boolean) {}

  async take(value: Value, move: Move): Promise<Value[] | undefined> {
    if (++this.#steps % CHILDREN_PER_TURN === 0 && !(await this.#pause())) return undefined;
    const count = await countOf(value);
    if (move.kind === 'position') return this.#at(value, count, move.position);
    if (value.kind === 'pointer') return move.kind === 'target' ? this.#at(value, count, 0) : undefined;
    if (move.kind === 'member')
      return value.valueType === '()' ? this.#member(value, count, move) : undefined;
    if (move.kind === 'target') return undefined;
    return value.kind === 'map'
      ? this.#entry(value, count, move.text)
      : this.#element(value, count, move.text);
  }

  async #at(value: Value, count: number, position: number): Promise<Value[] | undefined> {
    const child = position < count ? await value.child(position) : undefined;
    return child && [child];
  }

  /** A struct's own members hide those of its bases. A name that two bases have leads nowhere. */
  async #member(owner: Value, count: number, move: Move & { name: string }): Promise<Value[] | undefined> {
    const lenders: Value[] = [];
    const own = await this.#find(owner, count, (child) => {
      if (lendsMembers(child)) lenders.push(child);
      return child.name === move.name && !lendsMembers(child);
    });
    if (own) return [own];
    const found: Value[][] = [];
    for (const lender of lenders) {
      const below = await this.take(lender, move);
      if (below) found.push([lender, ...below]);
    }
    const address = found[0]?.at(-1)?.address;
    return found.every((trail) => trail.at(-1)?.address === address) ? found[0] : undefined;
  }

  async #element(container: Value, count: number, index: string): Promise<Value[] | undefined> {
    const name = `[${index}]`;
    const first = count > 0 ? await container.child(0) : undefined;
    if (!first || nameOf(first) === name) return first && [first];
    // An array's indices rise by one, but need not start at 0.
    const position = Number(index) - Number(nameOf(first).slice(1, -1));
    if (container.kind === 'array' && Number.isInteger(position)) {
      const found = position > 0 ? await this.#at(container, count, position) : undefined;
      return found?.[0] && nameOf(found[0]) === name ? found : undefined;
    }
    if (container.kind === 'array' && typeof first.name === 'number') return undefined;
    const child = await this.#find(container, count, (one) => nameOf(one) === name, 1);
    return child && [child];
  }

  async #entry(map: Value, count: number, key: string): Promise<Value[] | undefined> {
    const isKey = (found: Value | undefined): boolean => found !== undefined && keyText(found) === key;
    const entry = await this.#find(map, count, (one) => {
      const found = one.kind === 'entry' ? one.child(0) : undefined;
      return found instanceof Promise ? found.then(isKey) : isKey(found);
    });
    const value = await entry?.child(1);
    return entry && value && [entry, value];
  }

  async #find(
    parent: Value,
    count: number,
    test: (child: Value) => boolean | Promise<boolean>,
    first = 0,
  ): Promise<Value | undefined> {
    for (let position = first; position < count; position++) {
      if (++this.#steps % CHILDREN_PER_TURN === 0 && !(await this.#pause())) break;
      const coming = parent.child(position);
      const child = coming instanceof Promise ? await coming : coming;
      if (!child) break;
      const passes = test(child);
      if (passes instanceof Promise ? await passes : passes) return child;
    }
    return undefined;
  }

  async #pause(): Promise<boolean> {
    await setImmediate();
    return this.isWanted();
  }
}

/** Opens a view in which labels are expressions like any other. */
export function openView(source: ValueSourceMembers, options: ViewOptions): ValueView {
  const view = source.openView(options);
  /** A view of its own, since a label may lead past the children that the walk itself will ask for. */
  let deep: ValueView | undefined;
  let closed = false;
  const trails = new Map<Value, Value[]>();

  async function follow(
    label: string,
    moves: readonly Move[],
    starts: readonly Evaluated[],
  ): Promise<Root | undefined> {
    const taken = starts.findLastIndex(({ refusal }) => refusal === undefined);
    const start = starts[taken]?.value;
    if (!start) return undefined;
    const descent = new Descent(() => !closed);
    const trail = [typeof start === 'function' ? await start() : start];
    for (const move of moves.slice(taken)) {
      const below = await descent.take(trail.at(-1) as Value, move);
      if (!below) return undefined;
      trail.push(...below);
    }
    const value: Value = Object.create(trail.at(-1) as Value, { name: { value: label } });
    trails.set(value, trail);
    return { value, key: `=${label}` };
  }

  async function evaluate(expressions: readonly string[]): Promise<Evaluated[]> {
    const roots = await view.evaluate(expressions);
    const refused = expressions.flatMap((label, at) => {
      if (roots[at]?.refusal === undefined || (options.allowCalls && EFFECT.test(label))) return [];
      const { moves, starts } = parseLabel(label);
      return moves.length > 0 ? [{ at, label, moves, offered: starts.slice(0, OFFERED_STEPS) }] : [];
    });
    if (refused.length === 0 || closed) return roots;
    // A key that is cut could not be recognised.
    const keys = refused.flatMap(({ label }) => /".*"/.exec(label) ?? []);
    const maxString = Math.max(options.maxString, ...keys.map((key) => Buffer.byteLength(key)));
    deep = source.openView({ ...options, maxString, childLimit: 2 ** 31 - 1 });
    const starts = await deep.evaluate(refused.flatMap(({ offered }) => offered));
    for (const { at, label, moves, offered } of refused) {
      roots[at] = (await follow(label, moves, starts.splice(0, offered.length))) ?? (roots[at] as Evaluated);
    }
    return roots;
  }

  return {
    signal: view.signal,
    stop: view.stop,
    evaluate,
    scope: (scope) => view.scope(scope),
    condition: view.condition?.bind(view),
    assign(trail, expression) {
      const above = trail[0] && trails.get(trail[0]);
      return deep && above
        ? deep.assign([...above, ...trail.slice(1)], expression)
        : view.assign(trail, expression);
    },
    close() {
      closed = true;
      view.close();
      deep?.close();
    },
  };
}
