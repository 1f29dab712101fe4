/** Runs pieces of work one after another, so that each sees the state that the last one left. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;

  get idle(): boolean {
    return this.#unfinished === 0;
  }

  take<T>(work: () => T | Promise<T>): Promise<T> {
    this.#unfinished += 1;
    const result = this.#last.then(work);
    this.#last = result.catch(() => {}).then(() => this.#unfinished--);
    return result;
  }
}
