/** The editor's end of the protocol: its requests, their responses, and events. */
import type { Readable, Writable } from 'node:stream';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { FrameReader, FramingError, frame } from '../../models/dap-framing.js';
import { isVarwalkError, messageOf, quoted, VarwalkError } from '../../models/errors.js';
import { type Call, checkArguments, type Handlers, IN_TURN } from './requests.js';

const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
/** A request that takes longer is shown as being in progress. */
const PROGRESS_AFTER_MS = 500;
const STARTS = new Set(['launch', 'attach']);

interface Events {
  initialized: undefined;
  terminated: undefined;
  capabilities: Dap.CapabilitiesEvent['body'];
  process: Dap.ProcessEvent['body'];
  stopped: Dap.StoppedEvent['body'];
  continued: Dap.ContinuedEvent['body'];
  exited: Dap.ExitedEvent['body'];
  thread: Dap.ThreadEvent['body'];
  module: Dap.ModuleEvent['body'];
  output: Dap.OutputEvent['body'];
  breakpoint: Dap.BreakpointEvent['body'];
  invalidated: Dap.InvalidatedEvent['body'];
  progressStart: Dap.ProgressStartEvent['body'];
  progressEnd: Dap.ProgressEndEvent['body'];
}

export class Editor {
  /** What it has said of itself in `initialize`. */
  traits: Partial<Dap.InitializeRequestArguments> = {};
  /** Requests that are yet to be answered, by their `seq`. */
  readonly #pending = new Map<number, { command: string; abort: AbortController }>();
  #turn: Promise<unknown> = Promise.resolve();
  #seq = 0;

  constructor(private readonly output: Writable) {}

  /** Answers requests until `disconnect` or the end of the input. Rejects if the input is not DAP. */
  serve(input: Readable, handlers: Handlers): Promise<void> {
    const reader = new FrameReader(MAX_MESSAGE_BYTES);
    return new Promise((resolve, reject) => {
      const read = (bytes: Buffer): void => {
        try {
          for (const message of reader.push(bytes)) {
            const answered = this.#receive(message, handlers);
            if (message.command === 'disconnect') void answered.then(resolve);
          }
        } catch (error) {
          const reason = `The editor sent a malformed message: ${messageOf(error)}.`;
          this.warn(reason);
          if (error instanceof FramingError && error.onlyBody) read(Buffer.alloc(0));
          else reject(new VarwalkError('invalid_request', reason));
        }
      };
      input.on('data', read).on('end', resolve).on('error', reject);
      this.output.on('error', () => resolve());
    });
  }

  send<Name extends keyof Events>(
    event: Name,
    ...[body]: Events[Name] extends undefined ? [] : [Events[Name]]
  ): void {
    this.#write({ type: 'event', event, body });
  }

  /** A line in the debug console. */
  say(line: string): void {
    this.send('output', { category: 'console', output: `${line}\n` });
  }

  /** A line that the user must not miss. */
  warn(line: string): void {
    this.send('output', { category: 'important', output: `${line}\n` });
  }

  /** Runs `work` after all that was given before it has ended. */
  inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Fails every request that is still waiting, but for a `disconnect`. */
  abandonAll(reason: Error): void {
    for (const { command, abort } of this.#pending.values())
      if (command !== 'disconnect') abort.abort(reason);
  }

  async #receive(message: Record<string, unknown>, handlers: Handlers): Promise<void> {
    const { type, seq, command } = message;
    if (type !== 'request' || !Number.isInteger(seq) || typeof command !== 'string') {
      this.warn(`The editor sent a message that is not a request: ${quoted(JSON.stringify(message))}.`);
      return;
    }
    const request = { seq: seq as number, type, command, arguments: message.arguments ?? {} };
    const abort = new AbortController();
    this.#pending.set(request.seq, { command, abort });
    const answer = (): Promise<void> => this.#answer(request, handlers, abort.signal);
    await (IN_TURN.has(command) ? this.inTurn(answer) : answer());
    this.#pending.delete(request.seq);
  }

  async #answer(request: Dap.Request, handlers: Handlers, signal: AbortSignal): Promise<void> {
    const head = { type: 'response', request_seq: request.seq, command: request.command };
    const endProgress = this.#showProgress(request);
    try {
      signal.throwIfAborted();
      const aborted = new Promise((_, reject) =>
        signal.addEventListener('abort', () => reject(signal.reason)),
      );
      const body = await Promise.race([aborted, this.#handle(request, handlers, { signal })]);
      this.#write({ ...head, success: true, body });
    } catch (error) {
      const format = messageOf(error);
      // DAP gives this word a meaning of its own.
      const message = signal.aborted && isVarwalkError(error, 'cancelled') ? 'cancelled' : format;
      const id = isVarwalkError(error) ? error.toProblem().status : 500;
      const showUser = IN_TURN.has(request.command) && message !== 'cancelled';
      this.#write({ ...head, success: false, message, body: { error: { id, format, showUser } } });
    }
    endProgress();
  }

  async #handle({ command, arguments: args }: Dap.Request, handlers: Handlers, call: Call): Promise<unknown> {
    checkArguments(command, args);
    if (command === 'cancel') return this.#cancel(args);
    if (Object.hasOwn(handlers, command)) return handlers[command as keyof Handlers](args, call);
    throw new VarwalkError('unsupported', `varwalk does not take the request ${quoted(command)}.`);
  }

  /** A step or a breakpoint would be made all the same, so those are left to be answered. */
  #cancellable(command: string): boolean {
    return STARTS.has(command) || !(IN_TURN.has(command) || command === 'disconnect');
  }

  #cancel({ requestId, progressId }: Dap.CancelArguments): void {
    const pending = this.#pending.get(requestId ?? Number(progressId));
    if (!pending || !this.#cancellable(pending.command)) return;
    pending.abort.abort(new VarwalkError('cancelled', 'The editor has cancelled the request.'));
  }

  /** Gives the function that ends it. */
  #showProgress({ seq, command }: Dap.Request): () => void {
    if (!this.traits.supportsProgressReporting) return () => {};
    const progressId = String(seq);
    let shown = false;
    const timer = setTimeout(() => {
      shown = true;
      const title = STARTS.has(command) ? 'Loading the program' : `Waiting for the debugger (${command})`;
      this.send('progressStart', {
        progressId,
        requestId: seq,
        title,
        cancellable: this.#cancellable(command),
      });
    }, PROGRESS_AFTER_MS);
    return () => {
      clearTimeout(timer);
      if (shown) this.send('progressEnd', { progressId });
    };
  }

  #write(message: object): void {
    if (this.output.writable) this.output.write(frame({ seq: ++this.#seq, ...message }));
  }
}
