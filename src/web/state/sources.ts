import { batch, computed, type Signal, signal } from '@preact/signals';
import { type Frame, isVarwalkError, type SourceText } from '../../client/index.js';
import { inBackground } from './notices.js';
import { isOwnSource } from './paths.js';
import type { Workbench } from './workbench.js';

export interface Place {
  /** Empty for a frame with no source. */
  readonly path: string;
  readonly line?: number;
  /** The function that was asked for by name. */
  readonly function?: string;
  /** Whether the editor takes the keyboard. */
  readonly focus?: boolean;
}

const MAX_OPEN_FILES = 12;

/** The open source files, and which line of which is to be shown. */
export class Sources {
  readonly open: Signal<readonly string[]>;
  /** A new object scrolls there, even to the same line. */
  readonly place: Signal<Place>;
  /** Whether the user has asked for disassembly. */
  readonly assembly: Signal<boolean>;
  /** Disassembly also stands in for source that the chosen frame lacks. */
  readonly showsAssembly = computed((): boolean => {
    const frame = this.bench.stack.frame.value;
    if (!frame || !this.bench.may('disassemble')) return false;
    const { path, function: asked } = this.place.value;
    return this.assembly.value || (!asked && path === (frame.file ?? '') && this.isMissing);
  });
  readonly encodings: Signal<Readonly<Record<string, string>>>;
  /** Rises when files may have changed, as after a rebuild. */
  readonly edition = signal(0);
  /** The line or the instruction that the cursor is on. */
  cursor: { file: string; line: number } | { address: string } | undefined;
  /** Files that the server does not have. They get no tab. */
  readonly #missing = signal<readonly string[]>([]);
  readonly #texts = new Map<string, Promise<SourceText>>();

  constructor(private readonly bench: Workbench) {
    this.open = bench.kept<readonly string[]>('files', []);
    this.place = bench.kept<Place>('place', { path: '' });
    this.assembly = bench.kept('assembly', false);
    this.encodings = bench.kept('encodings', {});
  }

  /** Whether the place that is shown has no file, or one that the server does not have. */
  get isMissing(): boolean {
    const { path } = this.place.value;
    return !path || this.#missing.value.includes(path);
  }

  /** Shows a line as source, whatever was shown before. */
  show(place: Place): void {
    batch(() => {
      this.assembly.value = false;
      this.#go(place);
    });
  }

  showFrame({ file = '', line }: Frame): void {
    this.#go({ path: file, line });
  }

  /** Opens `main`, or some file of the user's own, for a program that has not run yet. */
  showEntry(): void {
    if (this.place.value.path) return;
    inBackground(
      this.#findEntry().then((place) => {
        if (place && !this.place.value.path && !this.bench.stack.frame.value) this.#go(place);
      }),
    );
  }

  close(path: string): void {
    const index = this.open.value.indexOf(path);
    const others = this.open.value.filter((other) => other !== path);
    batch(() => {
      this.open.value = others;
      if (this.place.value.path === path) this.place.value = { path: others[index] ?? others.at(-1) ?? '' };
    });
  }

  closeAll(): void {
    this.open.value = [];
    this.place.value = { path: '' };
  }

  read(path: string): Promise<SourceText> {
    const encoding = this.encodings.peek()[path];
    const key = `${encoding} ${path}`;
    let text = this.#texts.get(key);
    if (!text) {
      text = this.bench.debugger.readSource({ path, encoding });
      this.#texts.set(key, text);
      text.catch((error: unknown) => {
        if (isVarwalkError(error, 'source_not_found')) {
          this.#missing.value = [...this.#missing.value, path];
          this.open.value = this.open.value.filter((other) => other !== path);
        } else this.#texts.delete(key);
      });
    }
    return text;
  }

  forget(): void {
    this.#texts.clear();
    this.#missing.value = [];
    this.edition.value++;
  }

  #go(place: Place): void {
    if (place.path && ![...this.open.value, ...this.#missing.value].includes(place.path)) {
      this.open.value = [...this.open.value, place.path].slice(-MAX_OPEN_FILES);
    }
    this.place.value = place;
  }

  async #findEntry(): Promise<Place | undefined> {
    if (this.bench.may('findFunctions')) {
      const { items } = await this.bench.debugger.findFunctions({ query: 'main' });
      const main = items.find(({ name, file }) => isOwnSource(file) && /^(\w+::)?main(\(|$)/.test(name));
      if (main?.file) return { path: main.file, line: main.line };
    }
    const { items } = await this.bench.debugger.listSources();
    return items.find(({ path }) => isOwnSource(path));
  }
}
