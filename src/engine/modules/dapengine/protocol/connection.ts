import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { FrameReader, frame } from '../../../../models/dap-framing.js';
import { type ErrorCode, isVarwalkError, messageOf, VarwalkError } from '../../../../models/errors.js';
import type { DynmodContext } from '../../../dynmods/dynmod.js';
import type { Channel } from '../../../system/channels/channel.js';

/** LLDB's words for a program that its console has resumed. */
const RUNNING = /Process is running|process still running/;

/** The adapter, or its agent, said no. */
export class Refusal extends VarwalkError {
  constructor(readonly said: string) {
    super(RUNNING.test(said) ? 'wrong_state' : 'command_failed', `The debug adapter refused: ${said}`);
  }
}

/** For `catch`: gives a refusal its own code and words. Other errors pass. */
export function refusedAs(code: ErrorCode, explain: (said: string) => string): (error: unknown) => never {
  return (error) => {
    throw error instanceof Refusal ? new VarwalkError(code, explain(error.said)) : error;
  };
}

/** For `catch`: a refusal gives this result. Other errors pass. */
export function refusedGives<T>(result: T): (error: unknown) => T {
  return (error) => {
    if (isVarwalkError(error, 'command_failed')) return result;
    throw error;
  };
}

function reasonOf({ message, body }: Dap.ErrorResponse): string {
  const { format, variables } = body?.error ?? {};
  const text = format?.replace(/\{(\w+)\}/g, (whole, name) => variables?.[name] ?? whole) ?? message;
  return String(text || 'It gave no reason.').trim();
}

export interface Peer {
  onEvent(name: string, body: object): void;
  /** A request from the adapter. Rejecting refuses it. */
  onRequest(command: string, args: unknown): Promise<object>;
  /** The adapter can no longer be used. The reason continues "The debug adapter …". */
  onBroken(reason: string): void;
}

interface Pending {
  readonly resolve: (body: unknown) => void;
  readonly reject: (error: Error) => void;
  readonly dueAt: number;
}

/** Requests, responses and events over one channel. */
export class Connection {
  readonly #pending = new Map<number, Pending>();
  #seq = 0;
  #ended: Error | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly context: Pick<DynmodContext, 'settings' | 'meter'>,
    private readonly peer: Peer,
  ) {
    const reader = new FrameReader();
    channel.onBytes((bytes) => {
      try {
        if (!this.#ended) for (const message of reader.push(bytes)) this.#receive(message);
      } catch (error) {
        peer.onBroken(`broke the protocol: ${messageOf(error)}`);
      }
    });
  }

  /** With a `timeoutMs` of Infinity the caller keeps the deadline. */
  request(command: string, args: object, timeoutMs: number): Promise<unknown> {
    return this.#request(command, args, timeoutMs, (seq) => this.#overdue(seq, command, timeoutMs));
  }

  /** Rejects all present and later requests with this error. */
  end(error: Error): void {
    this.#ended ??= error;
    for (const { reject } of this.#pending.values()) reject(this.#ended);
  }

  async #request(
    command: string,
    args: object,
    timeoutMs: number,
    overdue: (seq: number) => void,
  ): Promise<unknown> {
    if (this.#ended) throw this.#ended;
    const began = performance.now();
    const seq = this.#send({ type: 'request', command, arguments: args });
    const timer = Number.isFinite(timeoutMs) ? setTimeout(overdue, timeoutMs, seq) : undefined;
    try {
      return await new Promise((resolve, reject) => {
        this.#pending.set(seq, { resolve, reject, dueAt: timer ? began + timeoutMs : 0 });
      });
    } finally {
      clearTimeout(timer);
      this.#pending.delete(seq);
      if (timer) this.context.meter.commandEnded('dapengine', (performance.now() - began) / 1000);
    }
  }

  /** An adapter that is at work on an earlier request, or still answers others, is slow and not frozen. */
  #overdue(seq: number, command: string, timeoutMs: number): void {
    const silence = `did not answer "${command}" within ${timeoutMs} ms`;
    const giveUp = (): void =>
      this.#pending
        .get(seq)
        ?.reject(new VarwalkError('timed_out', `The debug adapter ${silence}. Try again, or restart.`));
    const now = performance.now();
    if ([...this.#pending].some(([other, { dueAt }]) => other < seq && dueAt > now)) {
      giveUp();
      return;
    }
    const frozen = (): void => this.peer.onBroken(`${silence}, or anything else, and was ended`);
    this.#request('threads', {}, this.context.settings.killAfterMs, frozen).then(giveUp, giveUp);
  }

  #send(message: object): number {
    this.channel.write(frame({ seq: ++this.#seq, ...message }));
    return this.#seq;
  }

  #receive(message: Record<string, unknown>): void {
    const body = typeof message.body === 'object' && message.body !== null ? message.body : {};
    if (message.type === 'event') {
      this.peer.onEvent(String(message.event), body);
    } else if (message.type === 'response') {
      const pending = this.#pending.get(message.request_seq as number);
      if (message.success) pending?.resolve(body);
      else pending?.reject(new Refusal(reasonOf(message as unknown as Dap.ErrorResponse)));
    } else if (message.type === 'request') {
      const head = { type: 'response', request_seq: message.seq, command: message.command };
      this.peer.onRequest(String(message.command), message.arguments).then(
        (answer) => this.#send({ ...head, success: true, body: answer }),
        (error) => this.#send({ ...head, success: false, message: messageOf(error) }),
      );
    }
  }
}
