import type { Terminal } from '@xterm/xterm';
import type { EventMap } from '../../client/index.js';
import { inBackground } from '../state/notices.js';
import type { Workbench } from '../state/workbench.js';

type Output = EventMap['output'];

/** Characters that the terminal may have yet to draw. Beyond this it skips ahead to the latest output. */
const MAX_BACKLOG = 2_000_000;
const FULL_RESET = '\x1bc';

/** Keeps a terminal in step with the program's output: what came before the page, and then the events. */
export class TerminalFeed {
  isReplaying = false;
  readonly stop: () => void;
  /** The offset of the first byte not yet shown. */
  #next = 0;
  #backlog = 0;
  #isBehind = false;
  /** Events that came while the scrollback was on its way. */
  #held: Output[] | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly terminal: Terminal,
  ) {
    const stops = [
      bench.events.on('output', (output) => this.#show(output)),
      bench.events.on('gap', () => this.#replay()),
    ];
    this.stop = () => {
      for (const stop of stops) stop();
    };
    this.#replay();
  }

  #show(output: Output): void {
    if (this.#isBehind) return;
    if (this.#held) this.#held.push(output);
    else if (output.offset >= this.#next) this.#write(output.text);
    if (this.#backlog > MAX_BACKLOG) this.#isBehind = true;
  }

  #write(text: string, onDrawn?: () => void): void {
    this.#backlog += text.length;
    this.terminal.write(text, () => {
      this.#backlog -= text.length;
      onDrawn?.();
      if (this.#isBehind && this.#backlog === 0) this.#replay();
    });
  }

  #replay(): void {
    this.#isBehind = false;
    if (this.#held) return;
    const held: Output[] = [];
    this.#held = held;
    const load = async (): Promise<void> => {
      try {
        const { scrollback, end } = await this.bench.debugger.getTerminal();
        this.#next = end;
        this.isReplaying = true;
        this.#write(FULL_RESET + scrollback, () => {
          this.isReplaying = false;
        });
      } finally {
        this.#held = undefined;
        for (const output of held) this.#show(output);
      }
    };
    inBackground(load());
  }
}
