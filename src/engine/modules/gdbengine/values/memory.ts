/** Chooses where the program's bytes come from, and keeps them for as long as they do not change. */
import type { Word } from '../../../../models/interfaces/value-source.js';
import type { EngineSettings } from '../../../settings.js';
import { CachePool } from '../../../values/memory/cache-pool.js';
import { LocalProcess } from '../../../values/memory/local-process.js';
import { Memory } from '../../../values/memory/memory.js';
import type { Allocate, MemorySource } from '../../../values/memory/source.js';
import { asFault } from './debug-info.js';
import type { Suspension, ValueHost } from './host.js';

/** A server's sessions all have the same settings object. */
const pools = new WeakMap<EngineSettings, CachePool>();

function poolOf(settings: EngineSettings): CachePool {
  const inContainer = (process.constrainedMemory() || Number.POSITIVE_INFINITY) / 4;
  const pool = pools.get(settings) ?? new CachePool(Math.min(settings.memoryCacheMb * 2 ** 20, inContainer));
  pools.set(settings, pool);
  return pool;
}

/** `thread` is any thread of the process. */
function throughGdb({ agent }: ValueHost, thread: number): MemorySource {
  return {
    remote: true,
    coverageAt: () => ({ start: 0, end: Number.POSITIVE_INFINITY, has: true }),
    async read(start: Word, size: number, allocate: Allocate) {
      const { bytes } = await agent.ask('read_pages', { thread, address: `${start}`, size }).catch(asFault);
      const into = allocate(bytes.length);
      into.set(bytes);
      return into;
    },
  };
}

interface Kept {
  readonly memory: Memory;
  readonly suspension: Suspension;
  readonly version: number;
  close(): void;
}

/** The memory of one session's program. */
export class ProgramMemory {
  #kept: Kept | undefined;

  /** `openViews` are the numbers of the views that are open at any moment. */
  constructor(
    private readonly host: ValueHost,
    private readonly openViews: ReadonlySet<number>,
  ) {}

  /** To be called before a view is opened. */
  prepare(): void {
    if (this.host.core?.hasChanged()) this.#kept?.close();
    else if (this.openViews.size === 0) this.#kept?.memory.prepare();
  }

  /** That of the process that stopped. */
  at(suspension: Suspension): Memory {
    suspension.signal.throwIfAborted();
    if (this.#kept?.version === this.host.memoryVersion && this.#kept.suspension === suspension) {
      return this.#kept.memory;
    }
    this.#kept?.close();
    this.#kept = this.#open(suspension);
    return this.#kept.memory;
  }

  /** That of another process, after a fork, for one view. */
  ofOtherProcess(threadId: number, view: number): Memory {
    const sources = Promise.resolve([throughGdb(this.host, threadId)]);
    return new Memory(sources, poolOf(this.host.context.settings), () => this.openViews.has(view));
  }

  #open(suspension: Suspension): Kept {
    const { host, openViews } = this;
    const { localPid, threadId, signal } = suspension;
    const local = localPid === undefined ? undefined : LocalProcess.open(localPid);
    const sources = Promise.resolve(local ?? host.core).then((direct) => [
      ...(direct ? [direct] : []),
      throughGdb(host, threadId),
    ]);
    /** Once it is closed, no further view gets it. */
    let lastReaders: number[] | undefined;
    const inUse = (): boolean => lastReaders?.some((view) => openViews.has(view)) ?? openViews.size > 0;
    const memory = new Memory(sources, poolOf(host.context.settings), inUse);
    const close = (): void => {
      signal.removeEventListener('abort', close);
      this.#kept = undefined;
      lastReaders = [...openViews];
      if (!inUse()) memory.evict();
      void local?.then((process) => process?.close());
    };
    signal.addEventListener('abort', close);
    return { memory, suspension, version: host.memoryVersion, close };
  }
}
