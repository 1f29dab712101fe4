import { VarwalkError } from '../../models/errors.js';
import type { Soon, ViewOptions, Word } from '../../models/interfaces/value-source.js';
import type { DebugInfo, Target } from './debug-info.js';
import { Fault, Wait } from './faults.js';
import { Item, NO_CHILDREN } from './item.js';
import type { Layout, LayoutTable } from './layouts/layout.js';
import { distance } from './memory/addresses.js';
import { type Block, NO_BLOCK } from './memory/block.js';
import type { Memory } from './memory/memory.js';
import type { TypeInfo } from './type-info.js';

/** How many links or buckets are stepped over before the event loop gets a turn. */
export const STEPS_PER_TURN = 4096;

/** Decodes the values of one walk, and turns a thrown `Wait` into a promise and a `Fault` into an error node. */
export class Reader {
  /** The debugger's own values for items that came from it, where the walk may assign. */
  readonly handles = new WeakMap<Item, number>();
  /** What decoders have asked the debugger that holds for this walk only. */
  readonly answers = new Map<string, unknown>();
  closed = false;
  /** How many readers it is nested in. */
  readonly depth: number;

  constructor(
    readonly debugInfo: DebugInfo,
    readonly typeInfo: TypeInfo,
    readonly layouts: LayoutTable,
    readonly memory: Memory,
    readonly target: Target,
    readonly options: ViewOptions,
    private readonly outer?: Reader,
  ) {
    this.depth = outer ? outer.depth + 1 : 0;
  }

  /** A reader with other options, for values that are looked at and not shown. It ends with this one. */
  nested(options: Partial<ViewOptions>): Reader {
    const { debugInfo, typeInfo, layouts, memory, target } = this;
    return new Reader(debugInfo, typeInfo, layouts, memory, target, { ...this.options, ...options }, this);
  }

  /** The value of that layout at an address. */
  read(layout: Layout, name: string | number, flags: number, address: Word): Soon<Item> {
    return this.fill(new Item(this, layout, name, flags, address, NO_BLOCK, 0));
  }

  /** An item that is not decoded from bytes. */
  blank(name: string | number, flags = 0, type = ''): Item {
    const item = new Item(this, this.layouts.untyped, name, flags, 0, NO_BLOCK, 0);
    item.type = type;
    return item;
  }

  fill(item: Item): Soon<Item> {
    const { layout, block } = item;
    try {
      if (block.held !== undefined) {
        if (layout.atomic) block.check(item.offset, layout.needed);
      } else if (item.offset + layout.needed > block.length && layout.needed > 0) {
        item.load(layout.needed);
      }
      return layout.decode(item);
    } catch (thrown) {
      return this.#recover(item, thrown, () => this.fill(item));
    }
  }

  /** Runs `work` until it no longer has to wait. If it cannot be done, `item` becomes the error. */
  attempt(item: Item, work: () => Soon<Item>): Soon<Item> {
    try {
      const result = work();
      return result instanceof Promise ? result.catch((thrown) => this.fail(item, thrown)) : result;
    } catch (thrown) {
      return this.#recover(item, thrown, () => this.attempt(item, work));
    }
  }

  /** Decodes `item` by what the debugger or a long read will give. */
  after<T>(item: Item, coming: Promise<T>, decode: (answer: T) => Soon<Item>): Promise<Item> {
    return coming.then(
      (answer) => this.attempt(item, () => decode(answer)),
      (thrown) => this.fail(item, thrown),
    );
  }

  /** A child that cannot even be found is an error node, and its parent's last. */
  recoverChild(parent: Item, position: number, thrown: unknown): Soon<Item | undefined> {
    const end = (cause: unknown): Item => {
      parent.children = NO_CHILDREN;
      return this.fail(this.blank(parent.kind === 'pointer' ? '*' : position), cause);
    };
    if (!(thrown instanceof Wait)) return end(thrown);
    return thrown.until.then(() => this.#unlessClosed(() => parent.child(position)), end);
  }

  /** Makes `item` say why it cannot be shown. Anything but a fault of the value itself is thrown on. */
  fail(item: Item, fault: unknown): Item {
    if (!(fault instanceof Fault)) throw fault;
    return item.show(fault.kind, 's', fault.reason).branch(0, NO_CHILDREN);
  }

  /** The layout of a pointer's target, which the debugger sends only when it is needed. */
  layout(id: number): Layout {
    if (!this.layouts.has(id)) throw new Wait(this.debugInfo.describe(id));
    return this.layouts.get(id);
  }

  /** The unsigned number at an address; as wide as a pointer by default. */
  word(address: Word, size = this.target.pointerSize): Word {
    const block: Block = this.memory.find(address, size);
    return block.unsigned(distance(block.start, address), size, this.target.little);
  }

  /** A wait that only lets other work run. */
  pause(): Wait {
    return this.#unlessClosed(() => new Wait(new Promise(setImmediate)));
  }

  /** The debugger's answer to a question that is asked once for each key. */
  remembered<K, T>(answers: Map<K, T>, key: K, ask: () => Promise<T>): T {
    const known = answers.get(key);
    if (known !== undefined) return known;
    throw new Wait(ask().then((answer) => answers.set(key, answer)));
  }

  #recover(item: Item, thrown: unknown, again: () => Soon<Item>): Soon<Item> {
    if (!(thrown instanceof Wait)) return this.fail(item, thrown);
    return thrown.until.then(
      () => this.#unlessClosed(again),
      (cause) => this.fail(item, cause),
    );
  }

  #unlessClosed<T>(work: () => T): T {
    if (this.closed) throw new VarwalkError('cancelled', 'The walk has ended.');
    return this.outer ? this.outer.#unlessClosed(work) : work();
  }
}
