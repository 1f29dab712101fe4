import type { Readable, Writable } from 'node:stream';
import iconv from 'iconv-lite';
import { quoted, VarwalkError } from '../../../models/errors.js';

const NEWLINE = 0x0a;

export function checkEncoding(encoding: string): void {
  // iconv-lite also takes "base64" and "hex", which are not character encodings.
  if (/^(base64|hex)$/i.test(encoding) || !(iconv.encodingExists(encoding) as boolean)) {
    throw new VarwalkError(
      'bad_encoding',
      `There is no encoding named ${quoted(encoding)}. Use a name such as utf-8, latin1, windows-1251 or shift_jis.`,
    );
  }
}

/** A byte stream to a child process or a terminal. It starts with one reference and closes with its last. */
export class Channel {
  /** Told when a listener throws. An owner that sets this keeps one stream's fault from ending the server. */
  onFault: (error: unknown) => void = (error) => {
    throw error;
  };
  #references = 1;
  #encoding = 'utf-8';
  #decoder = iconv.getDecoder('utf-8', { stripBOM: false });

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
  ) {
    // A broken pipe means that the other end has gone, which its owner learns from the process's exit.
    for (const stream of new Set([input, output])) stream.on('error', () => {});
  }

  get closed(): boolean {
    return this.#references === 0;
  }

  ref(): this {
    if (this.closed) throw new Error('The channel is closed.');
    this.#references += 1;
    return this;
  }

  unref(): void {
    if (this.closed || --this.#references > 0) return;
    this.input.destroy();
    this.output.destroy();
  }

  get encoding(): string {
    return this.#encoding;
  }

  set encoding(encoding: string) {
    checkEncoding(encoding);
    this.#encoding = encoding;
    this.#decoder = iconv.getDecoder(encoding, { stripBOM: false });
  }

  /** Decodes the next piece of the stream, holding back a character that is cut in two. */
  decode(bytes: Buffer): string {
    return this.#decoder.write(bytes);
  }

  onBytes(listener: (bytes: Buffer) => void): void {
    this.input.on('data', (bytes: Buffer) => {
      try {
        listener(bytes);
      } catch (error) {
        this.onFault(error);
      }
    });
  }

  /** Reports each line without its LF. A line over `maxBytes` is dropped, and `onOverflow` told once. */
  onLines(maxBytes: number, onLine: (line: Buffer) => void, onOverflow: () => void): void {
    let pieces: Buffer[] = [];
    let size = 0;
    const add = (piece: Buffer): void => {
      const before = size;
      size += piece.length;
      if (size <= maxBytes) pieces.push(piece);
      else if (before <= maxBytes) onOverflow();
    };
    this.onBytes((bytes) => {
      let start = 0;
      for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
        add(bytes.subarray(start, end));
        const line = size <= maxBytes ? Buffer.concat(pieces) : undefined;
        pieces = [];
        size = 0;
        start = end + 1;
        if (line) onLine(line);
      }
      add(bytes.subarray(start));
    });
  }

  /** Stops reading until `until` settles, so that the writer blocks instead of memory filling. */
  holdUntil(until: Promise<void>): void {
    this.input.pause();
    void until.then(() => this.input.resume());
  }

  /** How many bytes have been written but not yet taken by the other end. */
  get backlog(): number {
    return this.output.writableLength;
  }

  /** The other end reads to the end of what was written, and then finds no more. */
  endOutput(): void {
    this.output.end();
  }

  write(data: Uint8Array | string): void {
    if (!this.output.writable) return;
    this.output.write(typeof data === 'string' ? iconv.encode(data, this.#encoding) : data);
  }
}
