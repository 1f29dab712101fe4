import { computed, signal, untracked } from '@preact/signals';
import { messageOf } from '../../client/index.js';
import type { ViewDraft } from '../views/menu.js';
import { inBackground } from './notices.js';
import { savedViews } from './per-program.js';
import type { Workbench } from './workbench.js';

/** The session's Natvis file that the page writes. */
export const PAGE_VIEWS = 'page.natvis';

/** The Natvis text that the browser keeps for the session's program. */
export class Views {
  /** What the dialog for a new entry is open on. */
  readonly draft = signal<ViewDraft | undefined>(undefined);
  /** What has been typed in the panel and not yet applied. It waits there while other panels are shown. */
  readonly unsaved = signal<string | undefined>(undefined);
  readonly #program = computed(() => this.bench.status.value.target?.program);

  constructor(private readonly bench: Workbench) {}

  get isInUse(): boolean {
    return savedViews.get(this.#program.value).length > 0 || this.unsaved.value !== undefined;
  }

  start(): void {
    let before: string | undefined;
    this.bench.watch(() => {
      const program = this.#program.value;
      if (!program || !this.bench.can('views')) return;
      const isAnother = before !== undefined && before !== program;
      before = program;
      untracked(() => inBackground(this.#restore(isAnother)));
    });
  }

  /** As the session has it, which another browser may have written. */
  async read(): Promise<string | undefined> {
    const { items } = await this.bench.debugger.listViews();
    return items.find(({ name }) => name === PAGE_VIEWS)?.text;
  }

  /** Text that the server refuses is not kept. Blank text removes the file. */
  async save(text: string): Promise<void> {
    const { debugger: engine } = this.bench;
    const program = this.#program.value;
    // A value that is read in a new way would seem to have changed throughout.
    await Promise.all([this.bench.changeMarks.forget(), this.bench.pins.forget()]);
    if (!text.trim()) {
      if ((await this.read()) !== undefined) await engine.deleteViews({ name: PAGE_VIEWS });
      savedViews.set(program, []);
      return;
    }
    await engine.putViews({ name: PAGE_VIEWS, text });
    savedViews.set(program, [text]);
  }

  /** A session that has the file already keeps it, unless it was written for another program. */
  async #restore(isAnotherProgram: boolean): Promise<void> {
    const [text = ''] = savedViews.get(this.#program.value);
    if (!isAnotherProgram && (!text || (await this.read()) !== undefined)) return;
    await this.save(text).catch((error: unknown) => {
      this.unsaved.value = text;
      throw new Error(`This program's views could not be applied. ${messageOf(error)}`, { cause: error });
    });
  }
}
