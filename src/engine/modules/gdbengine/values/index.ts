/**
 * gdbengine's value source. GDB only answers questions (a type's layout, a value's place, a printer's
 * children); memory is read in bulk and decoded here, with no round trip for an ordinary node.
 */

import type { Service } from '../../../../models/interface.js';
import type { IValueSource, ViewOptions } from '../../../../models/interfaces/value-source.js';
import { withDeadline } from '../../../deadline.js';
import { Fault } from '../../../values/faults.js';
import { Layouts } from '../../../values/layouts/table.js';
import { rewrite, Step, type Use } from '../../../values/lookups/rewriting.js';
import { Catalogue } from '../../../values/views/catalogue.js';
import type { ValueHost } from './host.js';
import { ProgramMemory } from './memory.js';
import { GdbView, type Shared, type Tables, type Where } from './view.js';
import { warmUpHost } from './warm-up-program.js';

const FOR_LOOKUPS = {
  raw: false,
  writable: false,
  maxString: 2 ** 24,
  childLimit: 2 ** 20,
};

const OVERDUE = new Error('The lookup ran out of time, since the container is searched from its start.');

/** Keeps layouts while the symbols and views stay the same, and memory while it does not change. */
class Caches implements Shared {
  readonly open = new Set<number>();
  #tables: (Tables & { symbolsVersion: number }) | undefined;
  #views = 0;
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

  openView(options: ViewOptions): GdbView {
    const { host } = this;
    const suspension = host.suspension();
    const stop = suspension.hidden ? undefined : { run: host.runVersion, stop: host.stopVersion };
    this.memory.prepare();
    return new GdbView(this, ++this.#views, suspension, stop, options);
  }

  async rewrite(expression: string, where: Where, use: Use): Promise<string | undefined> {
    for (let text = expression; ; ) {
      const isFirst = text === expression;
      const result = await this.#rewriteOnce(text, isFirst, where, use);
      if (!(result instanceof Step)) return result ?? (isFirst ? undefined : text);
      const view = this.#viewForLookups(where, true);
      try {
        text = result.rest(await view.runPart(result.first, result.isTest));
      } finally {
        view.close();
      }
    }
  }

  /** A view of its own, since the walk's may be raw, and limits what printers give. */
  #viewForLookups({ threadId, frame, deadline }: Where, allowCalls: boolean): GdbView {
    return this.openView({ threadId, frame, deadline, allowCalls, ...FOR_LOOKUPS });
  }

  async #rewriteOnce(
    text: string,
    expand: boolean,
    where: Where,
    use: Use,
  ): Promise<string | Step | undefined> {
    const view = this.#viewForLookups(where, false);
    try {
      const frame = await view.frameFor(text, expand);
      if (!frame) return undefined;
      const rewriting = rewrite(frame.text, frame, use, where.allowCalls);
      const result = await withDeadline(rewriting, where.deadline - performance.now(), () => OVERDUE).catch(
        (thrown) => Promise.reject(thrown === OVERDUE ? new Fault(OVERDUE.message) : thrown),
      );
      if (!frame.expandsAgain || result === undefined) return result;
      const shielded = result instanceof Step ? null : await view.shielded(result);
      if (shielded === null) throw new Fault('A macro in it names itself. Write out what it stands for.');
      return shielded;
    } finally {
      view.close();
    }
  }
}

const byHost = new WeakMap<ValueHost, Caches>();

export function sharedOf(host: ValueHost): Caches {
  const caches = byHost.get(host) ?? new Caches(host);
  byHost.set(host, caches);
  return caches;
}

export function createValueSource(host: ValueHost): Service<typeof IValueSource> {
  return {
    rehearsal() {
      // The built-in views are then read while the first program loads, and not in its first walk.
      setImmediate(() => new Catalogue([]).matches('std::vector<int>'));
      return createValueSource(warmUpHost(host.context));
    },
    openView: (options) => sharedOf(host).openView(options),
  };
}
