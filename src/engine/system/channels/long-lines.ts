/** Linux keeps this much of a line that is being typed, and drops the rest. */
const MAX_LINE_BYTES = 4095;

function isOrdinary(byte: number): boolean {
  return (byte >= 0x20 && byte !== 0x7f) || byte === 0x09;
}

/**
 * Lets a line of any length through a terminal that gathers input by lines. The end-of-file key, typed in the midst
 * of a line, hands the program what has been gathered, and is itself neither read nor echoed.
 */
export class LongLines {
  #column = 0;
  #afterOrdinary = false;

  /** `endOfFile` is that key; undefined while the terminal passes each byte on as it comes. */
  split(input: Buffer, endOfFile: number | undefined): Buffer {
    if (endOfFile === undefined) {
      this.#column = 0;
      return input;
    }
    const pieces: Buffer[] = [];
    let start = 0;
    for (let index = 0; index < input.length; index++) {
      const byte = input[index] as number;
      const endsLine = byte === 0x0a || byte === 0x0d || byte === endOfFile;
      // After a key that erases, the line could be empty, and there the key would mean the end of the input.
      if (this.#column >= MAX_LINE_BYTES && this.#afterOrdinary && !endsLine) {
        pieces.push(input.subarray(start, index), Buffer.of(endOfFile));
        start = index;
        this.#column = 0;
      }
      this.#column = endsLine ? 0 : this.#column + 1;
      this.#afterOrdinary = isOrdinary(byte);
    }
    return Buffer.concat([...pieces, input.subarray(start)]);
  }

  /** The terminal has discarded its input. */
  reset(): void {
    this.#column = 0;
  }
}
