import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import type { Library } from '../../../models/interfaces/debugger/symbols.js';
import type { AdapterSession } from './adapter-session.js';
import type { Engine } from './engine.js';

/** Tells clients of threads and libraries that come and go. Not all adapters do, so each stop is compared. */
export class ThreadAndModuleEvents {
  readonly #threads = new Set<number>();
  #libraries = new Map<string, Library>();

  constructor(private readonly engine: Engine) {
    engine.on('event', (name, body) => {
      const { reason, threadId } = body as Dap.ThreadEvent['body'];
      if (name === 'thread' && Number.isInteger(threadId)) this.#thread(threadId, reason !== 'exited');
    });
    engine.on('adapterClosed', () => {
      for (const id of this.#threads) this.#thread(id, false);
      this.#libraries.clear();
    });
  }

  /** True if the libraries have changed. */
  async take(dap: AdapterSession): Promise<boolean> {
    const now = new Set((await dap.request('threads', {})).threads.map(({ id }) => id));
    for (const id of [...this.#threads, ...now]) this.#thread(id, now.has(id));
    if (!dap.can('libraries')) return false;
    const before = this.#libraries;
    this.#libraries = new Map((await dap.ask('libraries', {})).map((library) => [library.path, library]));
    const changes = [...before, ...this.#libraries].filter(
      ([path]) => before.has(path) !== this.#libraries.has(path),
    );
    for (const [path, library] of changes) {
      const change = before.has(path) ? 'unloaded' : 'loaded';
      this.engine.context.events.emit(IDebugger, 'library.changed', { change, library });
    }
    return changes.length > 0;
  }

  #thread(threadId: number, lives: boolean): void {
    if (this.#threads.has(threadId) === lives) return;
    if (lives) this.#threads.add(threadId);
    else this.#threads.delete(threadId);
    this.engine.context.events.emit(IDebugger, 'thread.changed', {
      change: lives ? 'created' : 'exited',
      threadId,
    });
  }
}
