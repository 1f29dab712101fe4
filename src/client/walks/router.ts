import { isVarwalkError, messageOf, quoted, VarwalkError } from '../../models/errors.js';
import type { IVarWalker } from '../../models/interfaces/var-walker.js';
import type { WalkRequest } from '../../models/interfaces/walk-request.js';
import type { Calls } from '../calls.js';
import { unreferenced } from '../timers.js';
import type { WalkNode } from './node.js';
import { Walk, WalkInbox, type WalkResult } from './walk.js';

const DEFAULT_WALK_MS = 10_000;
/** How far past its own time limit a walk may stay silent before it is given up. */
const PATIENCE_MS = 60_000;

interface Pending {
  readonly inbox: WalkInbox;
  /** Restarts the wait for the walk's next event. */
  readonly heard: () => void;
  readonly forget: () => void;
}

/** Hands a socket's walk events to the walks that wait for them, and sees that each of those ends. */
export class WalkRouter {
  readonly #pending = new Map<string, Pending>();
  /** Walks that have been cancelled here, and that the server is not yet known to have ended. */
  readonly #abandoned = new Set<string>();

  constructor(
    private readonly walker: Calls<typeof IVarWalker.methods>,
    /** Called when the server turns out not to know a subscriber. */
    private readonly onForgotten: (subscriber: string) => void,
  ) {}

  /** `subscriber` settles with the socket's id once it is connected. */
  start(request: Omit<WalkRequest, 'to'>, subscriber: Promise<string>, signal?: AbortSignal): Walk {
    const id = request.id ?? randomId();
    const cancel = async (): Promise<void> => {
      if (inbox.result) return;
      this.end(id, { status: 'cancelled' });
      this.#abandoned.add(id);
      const wasStarted = await started;
      // It may yet end on the server first, or the server may be gone. Either way it is over.
      if (this.#abandoned.delete(id) && wasStarted)
        await this.walker.cancelWalk({ walk: id }).catch(() => {});
    };
    const inbox = this.#expect(id, request.timeoutMs, signal, cancel);
    const started = subscriber
      .then(async (to) => {
        if (inbox.result) return false;
        await this.walker.startWalk({ ...request, id, to }).catch((error: unknown) => {
          if (isVarwalkError(error, 'subscriber_not_found')) this.onForgotten(to);
          throw error;
        });
        return true;
      })
      .catch((error: unknown) => {
        if (!inbox.result) this.end(id, { status: 'failed', detail: messageOf(error) }, error);
        return false;
      });
    if (signal?.aborted) void cancel();
    return new Walk(id, inbox, cancel);
  }

  /** For a walk that someone else has started. Cancelling it only stops the listening. */
  receive(id: string): Walk {
    const cancel = async (): Promise<void> => this.end(id, { status: 'cancelled' });
    return new Walk(id, this.#expect(id, undefined, undefined, cancel), cancel);
  }

  add(id: string, nodes: WalkNode[]): void {
    const pending = this.#pending.get(id);
    pending?.heard();
    pending?.inbox.add(nodes);
  }

  end(id: string, result: WalkResult, error?: unknown): void {
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    this.#abandoned.delete(id);
    pending?.forget();
    pending?.inbox.end(result, error);
  }

  /** Walk events are not replayed, so no walk outlives its connection. */
  failAll(detail: string): void {
    for (const id of [...this.#pending.keys()]) this.end(id, { status: 'failed', detail });
  }

  #expect(
    id: string,
    timeoutMs: number | undefined,
    signal: AbortSignal | undefined,
    cancel: () => Promise<void>,
  ): WalkInbox {
    if (this.#pending.has(id)) {
      throw new VarwalkError('walk_exists', `The walk ${quoted(id)} is already being received.`);
    }
    const inbox = new WalkInbox();
    const limitMs = Math.min((timeoutMs ?? DEFAULT_WALK_MS) + PATIENCE_MS, 2 ** 31 - 1);
    const giveUp = (): void => this.end(id, { status: 'failed', detail: 'The server fell silent.' });
    const onAbort = (): void => void cancel();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const heard = (): void => {
      clearTimeout(timer);
      timer = unreferenced(setTimeout(giveUp, limitMs));
    };
    const forget = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    };
    heard();
    signal?.addEventListener('abort', onAbort);
    this.#pending.set(id, { inbox, heard, forget });
    return inbox;
  }
}

// Browsers offer `randomUUID` only to HTTPS and loopback pages.
function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('-');
}
