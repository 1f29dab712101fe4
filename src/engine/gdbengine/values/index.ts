/**
 * gdbengine's value source. GDB only answers questions (a type's layout, a value's place, a printer's
 * children); memory is read in bulk and decoded here, with no round trip for an ordinary node.
 */
import type { Service } from '../../../models/interface.js';
import type { IValueSource } from '../../../models/interfaces/value-source.js';
import type { Halt, ValueHost } from './host.js';
import { Layouts } from './layouts.js';
import { madeUpHost } from './made-up-host.js';
import { Memory } from './memory.js';
import { GdbView, type Shared } from './view.js';

/** Keeps layouts while the symbols stay the same, and memory while it does not change. */
class Caches implements Shared {
  readonly open = new Set<number>();
  #tables: { version: number; raw: Layouts; printed: Layouts } | undefined;
  #memory: { version: number; halt: Halt; memory: Memory } | undefined;

  constructor(readonly host: ValueHost) {}

  layouts(raw: boolean): Layouts {
    const version = this.host.symbolsVersion;
    if (this.#tables?.version !== version)
      this.#tables = { version, raw: new Layouts(), printed: new Layouts() };
    return raw ? this.#tables.raw : this.#tables.printed;
  }

  memory(halt: Halt): Memory {
    halt.signal.throwIfAborted();
    const version = this.host.memoryVersion;
    const kept = this.#memory;
    if (kept?.version === version && kept.halt === halt) return kept.memory;
    kept?.memory.close();
    if (kept?.halt !== halt) {
      halt.signal.addEventListener('abort', () => {
        if (this.#memory?.halt === halt) this.#memory.memory.close();
      });
    }
    this.#memory = { version, halt, memory: new Memory(this.host.agent, halt.threadId, halt.localPid) };
    return this.#memory.memory;
  }
}

export function createValueSource(host: ValueHost): Service<typeof IValueSource> {
  const caches = new Caches(host);
  let views = 0;
  return {
    rehearsal: () => createValueSource(madeUpHost(host.context)),
    openView(options) {
      const halt = host.halt();
      const stop = halt.hidden ? undefined : { run: host.runVersion, stop: host.stopVersion };
      return new GdbView(caches, ++views, halt, stop, options);
    },
  };
}
