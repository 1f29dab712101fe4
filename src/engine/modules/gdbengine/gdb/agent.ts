import type { Channel } from '../../../system/channels/channel.js';
import { GdbError, type MiConnection, type Watch } from './mi/connection.js';
import { mi } from './mi/quote.js';

const HEADER_BYTES = 8;

/** An operation raised an exception. */
export class AgentError extends GdbError {
  constructor(
    message: string,
    /** The Python exception's class: `error` and `MemoryError` are GDB's. */
    readonly exception: string,
  ) {
    super(message);
  }
}

export interface Answer<T> {
  readonly result: T;
  /** The raw bytes that the operation sent with it. */
  readonly bytes: Buffer;
}

/** The program is held at a logpoint, count-only point or capture point until the handler settles. */
export type HitHandler = (breakpoint: number, threadId: number) => Promise<void>;

type Message =
  | { id: number; result: unknown }
  | { id: number; error: string; exception: string }
  | { hit: number; thread: number };

interface Question {
  resolve(answer: Answer<never>): void;
  reject(error: Error): void;
}

/**
 * Asks the Python agent inside GDB (python/varwalk/agent.py) over a pipe of its own, which carries raw
 * bytes several times faster than MI's hex. A frame is two little-endian 32-bit lengths, then that much
 * JSON and that many raw bytes.
 */
export class Agent {
  onHit: HitHandler = async () => {};
  readonly #questions = new Map<number, Question>();
  #lastId = 0;
  #holding = false;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #needed = HEADER_BYTES;
  #closed: Error | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly connection: MiConnection,
    private readonly watch: Watch,
  ) {
    channel.ref().onBytes((bytes) => this.#receive(bytes));
  }

  /** True while GDB waits at a hit and reads no MI commands. */
  get holding(): boolean {
    return this.#holding;
  }

  /**
   * Runs the Python function registered under that name with these keyword arguments. Operations run one
   * at a time, in order. Rejects with an `AgentError`; with `timed_out` if GDB had to be interrupted after
   * `timeoutMs` (by default the command deadline); or with `engine_failed`.
   */
  async ask<T>(operation: string, args: object = {}, timeoutMs?: number): Promise<Answer<T>> {
    if (this.#closed) throw this.#closed;
    const id = ++this.#lastId;
    const answer = new Promise<Answer<T>>((resolve, reject) => this.#questions.set(id, { resolve, reject }));
    this.#write({ id, operation, args });
    if (!this.#holding) {
      // GDB's main thread does the work, and an MI command is what hands it to the agent.
      const served = this.connection.send(mi('-varwalk-serve', id), { timeoutMs });
      served.catch((error: Error) => this.#questions.get(id)?.reject(error));
      try {
        return await answer;
      } catch (error) {
        // If the operation was interrupted, that is the cause to report.
        throw (await served).overdue ?? error;
      } finally {
        this.#questions.delete(id);
      }
    }
    const clock = this.watch(timeoutMs);
    try {
      return await answer;
    } catch (error) {
      throw clock.finish() ?? error;
    } finally {
      clock.finish();
      this.#questions.delete(id);
    }
  }

  close(error: Error): void {
    if (this.#closed) return;
    this.#closed = error;
    this.channel.unref();
    for (const question of this.#questions.values()) question.reject(error);
  }

  #write(message: object): void {
    const json = Buffer.from(JSON.stringify(message));
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(json.length);
    this.channel.write(Buffer.concat([header, json]));
  }

  #receive(bytes: Buffer): void {
    this.#chunks.push(bytes);
    this.#buffered += bytes.length;
    while (this.#buffered >= this.#needed) {
      const data = this.#chunks.length === 1 ? (this.#chunks[0] as Buffer) : Buffer.concat(this.#chunks);
      const jsonEnd = HEADER_BYTES + data.readUInt32LE(0);
      const end = jsonEnd + data.readUInt32LE(4);
      const whole = data.length >= end;
      this.#chunks = !whole ? [data] : data.length > end ? [data.subarray(end)] : [];
      this.#needed = whole ? HEADER_BYTES : end;
      if (!whole) return;
      this.#buffered -= end;
      this.#handle(JSON.parse(data.toString('utf8', HEADER_BYTES, jsonEnd)), data.subarray(jsonEnd, end));
    }
  }

  #handle(message: Message, bytes: Buffer): void {
    if ('hit' in message) {
      this.#holding = true;
      void this.onHit(message.hit, message.thread).finally(() => {
        this.#holding = false;
        this.#write({ release: true });
      });
    } else if ('error' in message) {
      this.#questions.get(message.id)?.reject(new AgentError(message.error, message.exception));
    } else {
      this.#questions.get(message.id)?.resolve({ result: message.result as never, bytes });
    }
  }
}
