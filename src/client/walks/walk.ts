import type { WalkStatus } from '../../models/interfaces/walk-node.js';
import type { WalkNode } from './node.js';
import { assembleTree, type WalkTree } from './tree.js';

export interface WalkResult {
  readonly status: WalkStatus;
  /** Why it is not complete. */
  readonly detail?: string;
}

/** The receiving end of a walk, which its event stream fills. */
export class WalkInbox {
  readonly batches: WalkNode[][] = [];
  result: WalkResult | undefined;
  /** Why the walk could not be started. */
  error: unknown;
  #wake: (() => void) | undefined;

  add(nodes: WalkNode[]): void {
    this.batches.push(nodes);
    this.#wake?.();
  }

  end(result: WalkResult, error?: unknown): void {
    this.result = result;
    this.error = error;
    this.#wake?.();
  }

  changed(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }
}

/**
 * One walk's nodes, to be read once: one by one, in batches, as a list or as a tree. Reading throws
 * only if the server refused to start the walk. However else it ends, `result` tells.
 */
export class Walk implements AsyncIterable<WalkNode> {
  #taken = false;

  constructor(
    readonly id: string,
    private readonly inbox: WalkInbox,
    /** Ends the walk here at once, and on the server by the time that this settles. */
    readonly cancel: () => Promise<void>,
  ) {}

  /** Undefined until the walk has ended. */
  get result(): WalkResult | undefined {
    return this.inbox.result;
  }

  /** The quickest way to read. Leaving the loop early cancels the walk. */
  async *batches(): AsyncGenerator<WalkNode[], void> {
    if (this.#taken) throw new TypeError("A walk's nodes can be read only once.");
    this.#taken = true;
    const { inbox } = this;
    try {
      while (inbox.batches.length > 0 || !inbox.result) {
        if (inbox.batches.length > 0) yield* inbox.batches.splice(0);
        else await inbox.changed();
      }
      if (inbox.error) throw inbox.error;
    } finally {
      if (!inbox.result) await this.cancel();
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<WalkNode, void> {
    for await (const batch of this.batches()) yield* batch;
  }

  async collect(): Promise<WalkResult & { nodes: WalkNode[] }> {
    const nodes: WalkNode[] = [];
    for await (const batch of this.batches()) for (const node of batch) nodes.push(node);
    return { ...(this.result as WalkResult), nodes };
  }

  async tree(): Promise<WalkResult & WalkTree> {
    const { nodes, ...result } = await this.collect();
    return { ...result, ...assembleTree(nodes) };
  }
}
