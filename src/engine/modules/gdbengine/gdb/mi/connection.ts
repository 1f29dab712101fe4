import { EventEmitter } from 'node:events';
import { StringDecoder } from 'node:string_decoder';
import { VarwalkError } from '../../../../../models/errors.js';
import type { Channel } from '../../../../system/channels/channel.js';
import { type MiRecord, type MiTuple, parseMiLine } from './parser.js';
import type { MiCommand } from './quote.js';

const MAX_LINE_BYTES = 256 * 2 ** 20;
const MAX_OUTPUT_CHARACTERS = 4 * 2 ** 20;
const MAX_QUEUE = 10_000;

/** GDB answered `^error`. The message is GDB's own. */
export class GdbError extends Error {
  constructor(
    message: string,
    /** What it printed before that. */
    readonly output = '',
  ) {
    super(message);
  }
}

export interface MiReply {
  /** `done`, `running`, `connected` or `exit`. */
  readonly name: string;
  readonly results: MiTuple;
  /** What GDB printed while it ran the command, warnings included. */
  readonly output: string;
  readonly truncated: boolean;
  /** Set if it was interrupted, and answered all the same. */
  readonly overdue: VarwalkError | undefined;
}

export interface SendOptions {
  readonly timeoutMs?: number | undefined;
  /** Let its output reach the `print` event too. */
  readonly loud?: boolean;
  /** What a remote stub prints meanwhile is its output too, as for `monitor`, and not the program's. */
  readonly hearsStub?: boolean;
}

/** Starts the clock on a piece of work. `finish` stops it and tells whether the work was interrupted. */
export type Watch = (timeoutMs: number | undefined) => { finish(): VarwalkError | undefined };

interface Pending extends SendOptions {
  readonly command: MiCommand;
  readonly token: number;
  readonly resolve: (reply: MiReply) => void;
  readonly reject: (error: Error) => void;
  output: string;
  truncated: boolean;
  clock?: ReturnType<Watch>;
}

interface ConnectionEvents {
  /** `*running`, `*stopped`; a command's `^running` counts as the first. */
  exec: [name: string, results: MiTuple];
  notify: [name: string, results: MiTuple];
  /** Text that no quiet command has claimed. */
  print: [text: string];
  /** The program's output, relayed by a remote target. */
  target: [bytes: Buffer];
  overflow: [];
}

/** Sends commands one at a time, so that each has its own deadline and its own output. */
export class MiConnection extends EventEmitter<ConnectionEvents> {
  readonly #queue: Pending[] = [];
  readonly #decoder = new StringDecoder('utf8');
  #lastToken = 0;
  #closed: Error | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly watch: Watch,
  ) {
    super();
    channel.ref().onLines(
      MAX_LINE_BYTES,
      (line) => this.#receive(parseMiLine(line)),
      () => this.emit('overflow'),
    );
  }

  get busy(): boolean {
    return this.#queue.length > 0;
  }

  send(command: MiCommand, options: SendOptions = {}): Promise<MiReply> {
    if (this.#closed) return Promise.reject(this.#closed);
    if (this.#queue.length >= MAX_QUEUE) {
      const detail = `${MAX_QUEUE} commands are waiting for GDB. Wait for answers before sending more.`;
      return Promise.reject(new VarwalkError('limit_reached', detail));
    }
    return new Promise((resolve, reject) => {
      const token = ++this.#lastToken;
      this.#queue.push({ ...options, command, token, resolve, reject, output: '', truncated: false });
      if (this.#queue.length === 1) this.#dispatch();
    });
  }

  /** Ends every command, sent or to come, with this error. */
  close(error: Error): void {
    if (this.#closed) return;
    this.#closed = error;
    this.channel.unref();
    for (const pending of this.#queue.splice(0)) {
      pending.clock?.finish();
      pending.reject(error);
    }
  }

  #dispatch(): void {
    const next = this.#queue[0];
    if (!next) return;
    next.clock = this.watch(next.timeoutMs);
    this.channel.write(`${next.token}${next.command}\n`);
  }

  #receive(record: MiRecord): void {
    if (this.#closed) return;
    switch (record.kind) {
      case 'result':
        this.#settle(record);
        break;
      case 'exec':
      case 'notify':
        this.emit(record.kind, record.name, record.results);
        break;
      case 'target':
        if (this.#queue[0]?.hearsStub) this.#print(this.#decoder.write(record.bytes));
        else this.emit('target', record.bytes);
        break;
      case 'console':
      case 'log':
        this.#print(this.#decoder.write(record.bytes));
        break;
      case 'noise':
        this.#receiveNoise(record.bytes);
        break;
    }
  }

  /** Output that does not end in a newline, as from `shell printf x`, has the next record glued to it. */
  #receiveNoise(bytes: Buffer): void {
    const token = this.#queue[0]?.token;
    const glued = token === undefined ? -1 : bytes.lastIndexOf(`${token}^`);
    const record = glued > 0 ? parseMiLine(bytes.subarray(glued)) : undefined;
    if (record?.kind === 'result') {
      this.#print(bytes.subarray(0, glued).toString());
      this.#settle(record);
    } else {
      this.#print(`${bytes.toString()}\n`);
    }
  }

  #print(text: string): void {
    const current = this.#queue[0];
    if (current) {
      const room = MAX_OUTPUT_CHARACTERS - current.output.length;
      current.output += text.slice(0, room);
      current.truncated ||= text.length > room;
    }
    if (!current || (current.loud && !current.truncated)) this.emit('print', text);
  }

  #settle({ token, name, results }: Extract<MiRecord, { kind: 'result' }>): void {
    if (token === undefined) return;
    const pending = this.#queue[0];
    if (pending?.token !== token) {
      // A command that has answered `^running` can still fail, as when a breakpoint cannot be inserted.
      if (name === 'error') this.emit('exec', 'aborted', results);
      return;
    }
    this.#queue.shift();
    const overdue = pending.clock?.finish();
    this.#dispatch();
    if (name === 'running') this.emit('exec', 'running', results);
    const { output, truncated } = pending;
    if (name !== 'error') pending.resolve({ name, results, output, truncated, overdue });
    else pending.reject(overdue ?? new GdbError(results.text('msg') ?? 'GDB gave no reason.', output));
  }
}
