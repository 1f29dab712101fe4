/**
 * gdbengine's value source. GDB only answers questions (a type's layout, a value's place, a printer's
 * children); memory is read in bulk and decoded here, with no round trip for an ordinary node.
 */
import type { Service } from '../../../../models/interface.js';
import type { IValueSource } from '../../../../models/interfaces/value-source.js';
import { Layouts } from '../../../values/layouts/table.js';
import type { ValueHost } from './host.js';
import { ProgramMemory } from './memory.js';
import { GdbView, type Shared, type Tables } from './view.js';
import { warmUpHost } from './warm-up-program.js';

/** Keeps layouts while the symbols and views stay the same, and memory while it does not change. */
class Caches implements Shared {
  readonly open = new Set<number>();
  #tables: (Tables & { symbolsVersion: number }) | undefined;
  readonly memory: ProgramMemory;

  constructor(readonly host: ValueHost) {
    this.memory = new ProgramMemory(host, this.open);
  }

  tables(): Tables {
    const { symbolsVersion, views } = this.host;
    const kept = this.#tables;
    if (kept?.symbolsVersion === symbolsVersion && kept.shown.catalogue === views?.catalogue) return kept;
    const number = (kept?.number ?? 0) + 1;
    this.#tables = { number, symbolsVersion, raw: new Layouts(), shown: new Layouts(views?.catalogue) };
    return this.#tables;
  }
}

export function createValueSource(host: ValueHost): Service<typeof IValueSource> {
  const caches = new Caches(host);
  let views = 0;
  return {
    rehearsal: () => createValueSource(warmUpHost(host.context)),
    openView(options) {
      const suspension = host.suspension();
      const stop = suspension.hidden ? undefined : { run: host.runVersion, stop: host.stopVersion };
      caches.memory.prepare();
      return new GdbView(caches, ++views, suspension, stop, options);
    },
  };
}
