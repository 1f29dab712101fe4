import { effect, type Signal, untracked } from '@preact/signals';
import type { Terminal } from '@xterm/xterm';
import type { EventMap, TerminalInfo } from '../../client/index.js';
import { inBackground } from '../state/notices.js';
import type { Workbench } from '../state/workbench.js';

type Output = EventMap['output'];

/** Characters that the terminal may have yet to draw. Beyond this it skips ahead to the latest output. */
const MAX_BACKLOG = 2_000_000;
const FULL_RESET = '\x1bc';
/** The bytes of output that the server keeps. */
const SCROLLBACK_BYTES = 256 * 1024;
const MAX_RESTARTS = 200;
const RESTARTED = '\r\n\x1b[0;2m──── Restarted ────\x1b[0m\r\n';
const SKIPPED = '\x1b[2m──── Earlier output is left out ────\x1b[0m\r\n';

/** Keeps a terminal in step with the program's output: what came before the page, and then the events. */
export class TerminalFeed {
  isReplaying = false;
  readonly stop: () => void;
  /** The offset of the first byte not yet shown. */
  #next = 0;
  /** The offsets at which the program was started anew, oldest first. */
  readonly #restarts: Signal<readonly number[]>;
  #backlog = 0;
  #isBehind = false;
  /** Events that came while the scrollback was on its way. */
  #held: Output[] | undefined;

  constructor(
    private readonly bench: Workbench,
    private readonly terminal: Terminal,
  ) {
    this.#restarts = bench.kept<readonly number[]>('restarts', []);
    const startsBefore = bench.starts.peek();
    const stops = [
      effect(() => {
        if (bench.starts.value > startsBefore) untracked(() => this.#markRestart());
      }),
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
    else if (output.offset >= this.#next) {
      this.#next = output.offset + output.data.length;
      this.#write(output.text);
    }
    if (this.#backlog > MAX_BACKLOG) this.#isBehind = true;
  }

  #markRestart(): void {
    if (this.#next === 0 || this.#restarts.value.includes(this.#next)) return;
    this.#restarts.value = [...this.#restarts.value, this.#next].slice(-MAX_RESTARTS);
    this.#write(RESTARTED);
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
        const info = await this.bench.debugger.getTerminal();
        this.#next = info.end;
        this.isReplaying = true;
        this.#write(FULL_RESET + withMarks(info, this.#restarts.value), () => {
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

function withMarks({ scrollback, end, encoding }: TerminalInfo, restarts: readonly number[]): string {
  const skipped = end > SCROLLBACK_BYTES ? SKIPPED : '';
  // Offsets count bytes, which can be found again only in text that was sound UTF-8.
  if (encoding !== 'utf-8' || scrollback.includes('\ufffd', 3)) return skipped + scrollback;
  const bytes = new TextEncoder().encode(scrollback);
  const cuts = restarts
    .map((offset) => offset - end + bytes.length)
    .filter((at) => at > 0 && at <= bytes.length);
  const runs = [0, ...cuts].map((from, index) => new TextDecoder().decode(bytes.subarray(from, cuts[index])));
  return skipped + runs.join(RESTARTED);
}
