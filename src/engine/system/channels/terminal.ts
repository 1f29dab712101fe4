import { closeSync, readSync, writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { ReadStream } from 'node:tty';
import iconv from 'iconv-lite';
import { VarwalkError } from '../../../models/errors.js';
import type { Handlers } from '../../../models/interface.js';
import { IDebugger } from '../../../models/interfaces/debugger/index.js';
import type { terminalMethods } from '../../../models/interfaces/debugger/terminal.js';
import type { EventPort } from '../../event-port.js';
import { Channel } from './channel.js';
import { LongLines } from './long-lines.js';
import { endOfFileKey, openPty, resetPty, resizePty } from './pty.js';

const SCROLLBACK_BYTES = 256 * 1024;
const MAX_WAITING_INPUT = 16 * 2 ** 20;
/** Output is gathered for this long, or up to this size, so that a flood is not an event per line. */
const GATHER_MS = 4;
const GATHER_BYTES = 64 * 1024;
/** More than a terminal can hold, and an end to `flush` when a forked child goes on flooding. */
const MAX_FLUSH_READS = 64;
const INPUT_RETRY_MS = 10;

/** Node writes to a terminal's master synchronously, which would block on a program that is not reading. */
function nonBlockingWriter(
  fd: number,
  discarding: () => boolean,
  prepare: (input: Buffer) => Buffer,
): Writable {
  return new Writable({
    write(chunk: Buffer, _encoding, done): void {
      const attempt = (rest: Buffer): void => {
        if (this.destroyed) return;
        if (discarding()) {
          done();
          return;
        }
        let written = 0;
        try {
          written = writeSync(fd, rest);
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') {
            done(error as Error);
            return;
          }
        }
        if (written === rest.length) done();
        else setTimeout(attempt, INPUT_RETRY_MS, rest.subarray(written));
      };
      attempt(prepare(chunk));
    },
  });
}

/** The debugged program's own terminal: it sends `output` events and answers IDebugger's terminal methods. */
export class Terminal {
  readonly #pty = openPty();
  readonly #reader = new ReadStream(this.#pty.master);
  readonly #channel = new Channel(
    this.#reader,
    nonBlockingWriter(
      this.#pty.master,
      () => this.#discarding,
      (input) => this.#withLongLines(input),
    ),
  );
  #size = { columns: 80, rows: 24 };
  #gathered: Buffer[] = [];
  #gatheredBytes = 0;
  #timer: NodeJS.Timeout | undefined;
  readonly #scrollback: Buffer[] = [];
  #scrollbackBytes = 0;
  #offset = 0;
  #discarding = false;
  readonly #longLines = new LongLines();

  constructor(private readonly events: EventPort) {
    resizePty(this.#pty, this.#size.columns, this.#size.rows);
    this.#channel.onBytes((bytes) => this.show(bytes));
  }

  /** The device that the program is to open. */
  get path(): string {
    return this.#pty.path;
  }

  /** Treats bytes as the program's output. */
  show(bytes: Buffer): void {
    this.#gathered.push(bytes);
    this.#gatheredBytes += bytes.length;
    if (this.#gatheredBytes >= GATHER_BYTES) this.#send();
    else this.#timer ??= setTimeout(() => this.#send(), GATHER_MS);
  }

  /** The same for output that has come through a pipe, and so lacks a terminal's CR before each LF. */
  showPiped(bytes: Buffer): void {
    this.show(Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1'));
  }

  /** Sends all that the program has written so far. Called before a stop or an exit is announced. */
  flush(): void {
    if (this.#channel.closed) return;
    // What a paused stream has already read comes out as a `data` event.
    while (this.#reader.readableLength > 0) this.#reader.read();
    const buffer = Buffer.allocUnsafe(4096);
    try {
      for (let reads = 0; reads < MAX_FLUSH_READS; reads++) {
        this.show(Buffer.from(buffer.subarray(0, readSync(this.#pty.master, buffer))));
      }
    } catch {
      // EAGAIN: there is no more.
    }
    this.#send();
  }

  /** To be called when the program has ended, so that the next finds neither its modes nor its input. */
  reset(): void {
    if (this.#channel.closed) return;
    resetPty(this.#pty);
    this.#longLines.reset();
    this.#discarding = this.#channel.backlog > 0;
  }

  close(): void {
    if (this.#channel.closed) return;
    this.flush();
    this.#channel.unref();
    closeSync(this.#pty.slave);
  }

  readonly methods: Handlers<typeof terminalMethods> = {
    getTerminal: () => {
      const { encoding } = this.#channel;
      const tail = Buffer.concat(this.#scrollback).subarray(-SCROLLBACK_BYTES);
      return { ...this.#size, encoding, scrollback: iconv.decode(tail, encoding), end: this.#offset };
    },

    changeTerminal: ({ columns = this.#size.columns, rows = this.#size.rows, encoding }) => {
      if (encoding !== undefined) this.#channel.encoding = encoding;
      this.#size = { columns, rows };
      resizePty(this.#pty, columns, rows);
    },

    writeTerminal: ({ text, data }) => {
      if ((text === undefined) === (data === undefined)) {
        throw new VarwalkError('invalid_request', 'Give either "text" or "data".');
      }
      if (this.#channel.backlog > MAX_WAITING_INPUT) {
        throw new VarwalkError('limit_reached', '16 MiB of input is waiting. Let the program read it first.');
      }
      this.#discarding &&= this.#channel.backlog > 0;
      this.#channel.write(text ?? Buffer.from(data ?? '', 'base64'));
    },
  };

  #withLongLines(input: Buffer): Buffer {
    const key = endOfFileKey(this.#pty);
    const split = this.#longLines.split(input, key);
    if (key !== 0 || split.length === input.length) return split;
    const message =
      'The program has turned off its end-of-file key, so its terminal drops all of a line after 4095 bytes. Give the target a "stdin" file.';
    this.events.emit(IDebugger, 'warning', { message });
    return input;
  }

  #send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#gatheredBytes === 0) return;
    const data = Buffer.concat(this.#gathered);
    this.#gathered = [];
    this.#gatheredBytes = 0;
    this.#remember(data);
    this.events.emit(IDebugger, 'output', { data, text: this.#channel.decode(data), offset: this.#offset });
    this.#offset += data.length;
    const congestion = this.events.congestion();
    if (congestion) this.#channel.holdUntil(congestion);
  }

  #remember(data: Buffer): void {
    this.#scrollback.push(data);
    this.#scrollbackBytes += data.length;
    while (this.#scrollbackBytes - (this.#scrollback[0]?.length ?? 0) >= SCROLLBACK_BYTES) {
      this.#scrollbackBytes -= this.#scrollback.shift()?.length ?? 0;
    }
  }
}
