/** DAP's base protocol: `Content-Length: N`, an empty line, then N bytes of JSON. For both of its ends. */
import { quoted } from './errors.js';

const MAX_HEADER_BYTES = 4096;
const MAX_BODY_BYTES = 256 * 2 ** 20;
const HEADER_END = '\r\n\r\n';

/** The stream is not DAP. */
export class FramingError extends Error {
  /** With `onlyBody`, the next message can still be found. */
  constructor(
    message: string,
    readonly onlyBody = false,
  ) {
    super(message);
  }
}

export function frame(message: object): Buffer {
  const body = Buffer.from(JSON.stringify(message));
  return Buffer.concat([Buffer.from(`Content-Length: ${body.length}${HEADER_END}`), body]);
}

function sample(bytes: Buffer): string {
  return quoted(bytes.toString('utf8', 0, 200));
}

/** Cuts a byte stream into messages, in time linear in its length however it is split. */
export class FrameReader {
  #pieces: Buffer[] = [];
  #size = 0;
  /** The length of the body that is being read; undefined within a header. */
  #length: number | undefined;

  constructor(private readonly maxBodyBytes = MAX_BODY_BYTES) {}

  /** The messages that these bytes complete. Throws only `FramingError`. */
  *push(bytes: Buffer): Generator<Record<string, unknown>> {
    this.#pieces.push(bytes);
    this.#size += bytes.length;
    for (;;) {
      this.#length ??= this.#readHeader();
      if (this.#length === undefined || this.#size < this.#length) return;
      const body = this.#take(this.#length);
      this.#length = undefined;
      yield parseBody(body);
    }
  }

  #whole(): Buffer {
    if (this.#pieces.length !== 1) this.#pieces = [Buffer.concat(this.#pieces)];
    return this.#pieces[0] as Buffer;
  }

  #take(length: number): Buffer {
    const whole = this.#whole();
    this.#pieces = [whole.subarray(length)];
    this.#size -= length;
    return whole.subarray(0, length);
  }

  #readHeader(): number | undefined {
    const end = this.#whole().subarray(0, MAX_HEADER_BYTES).indexOf(HEADER_END);
    if (end < 0 && this.#size < MAX_HEADER_BYTES) return undefined;
    const header = this.#take(end < 0 ? MAX_HEADER_BYTES : end + HEADER_END.length);
    const digits = /^content-length: *(\d+) *$/im.exec(header.toString('latin1'))?.[1];
    if (end < 0 || digits === undefined) throw new FramingError(`${sample(header)} is not a DAP header`);
    if (Number(digits) <= this.maxBodyBytes) return Number(digits);
    throw new FramingError(`a message is over the limit of ${this.maxBodyBytes} bytes`);
  }
}

function parseBody(body: Buffer): Record<string, unknown> {
  try {
    const message: unknown = JSON.parse(body.toString());
    if (typeof message === 'object' && message !== null && !Array.isArray(message)) return { ...message };
  } catch {
    // Reported below, with the text.
  }
  throw new FramingError(`${sample(body)} is not a JSON object`, true);
}
