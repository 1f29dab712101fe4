import type { Cause } from './stop-records.js';

/** GDB can give up a resume with only a message. This long after one, it is asked where things stand. */
const RECONCILE_MS = 100;
const MAX_REMARKS = 1000;

/** What GDB prints while the program runs. For some stops, and some failures to resume, that is all it tells. */
export class Remarks {
  #text = '';
  #reconciling: NodeJS.Timeout | undefined;

  /** `onGivenUp` gets the words with which GDB seems to have abandoned a resume. */
  constructor(private readonly onGivenUp: (description: string) => void) {}

  add(text: string): void {
    this.#text = (this.#text + text).slice(-MAX_REMARKS);
    if (!/Command aborted|Cannot insert|Could not insert|Couldn't|Remote c/.test(text)) return;
    this.cancel();
    this.#reconciling = setTimeout(() => this.onGivenUp(this.#text.trim()), RECONCILE_MS);
  }

  clear(): void {
    this.#text = '';
  }

  cancel(): void {
    clearTimeout(this.#reconciling);
  }

  /** The cause of a stop, with what only the words say of it. */
  explain(cause: Cause): Cause {
    const [, heading, conditionError] = /(Error in testing .*condition.*)\n(.*)/.exec(this.#text) ?? [];
    if (heading) return { ...cause, description: `${heading} ${conditionError}`, conditionError };
    if (cause.reason !== 'other' && cause.signal !== '0') return cause;
    if (this.#text.includes('No more reverse-execution history')) return { reason: 'history-end' };
    return { reason: 'other', description: this.#text.trim() || undefined };
  }
}
