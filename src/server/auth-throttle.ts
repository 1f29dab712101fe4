import { VarwalkError } from '../models/errors.js';

const WINDOW_MS = 60_000;
const MAX_ADDRESSES = 10_000;

interface Tally {
  readonly until: number;
  failures: number;
  readonly guesses: Set<string>;
}

function makeRoom(keyed: Map<string, unknown> | Set<string>): void {
  if (keyed.size >= MAX_ADDRESSES) keyed.delete(keyed.keys().next().value as string);
}

/**
 * Limits failed authentication for each address. Past the limit a failure gets 429. An address that has
 * tried that many different tokens is refused even the right one, so that guessing learns nothing, unless
 * it has had the right one before: a guesser behind the same proxy must not lock its users out.
 */
export class AuthThrottle {
  readonly #records = new Map<string, Tally>();
  readonly #trusted = new Set<string>();

  constructor(private readonly maxFailures: number) {}

  /** Throws if the address is guessing. */
  succeeded(address: string): void {
    if (this.#trusted.has(address)) return;
    if ((this.#current(address)?.guesses.size ?? 0) >= this.maxFailures) throw this.#refusal();
    makeRoom(this.#trusted);
    this.#trusted.add(address);
  }

  /** Throws if the address has failed too often. `guess` identifies the token that it tried. */
  failed(address: string, guess: string): void {
    let record = this.#current(address);
    if (!record) {
      makeRoom(this.#records);
      record = { until: Date.now() + WINDOW_MS, failures: 0, guesses: new Set() };
      this.#records.set(address, record);
    }
    if (record.guesses.size < this.maxFailures) record.guesses.add(guess);
    if (++record.failures > this.maxFailures) throw this.#refusal();
  }

  #current(address: string): Tally | undefined {
    const record = this.#records.get(address);
    return record && record.until > Date.now() ? record : undefined;
  }

  #refusal(): VarwalkError {
    return new VarwalkError(
      'limit_reached',
      `This address has failed to authenticate ${this.maxFailures} times (--max-auth-failures). Wait a minute.`,
    );
  }
}
