/** How a part of a session sends events to the session's sockets. */
import type { InterfaceDefinition, Payload } from '../models/interface.js';

/** A payload that its sender encodes itself, for speed. Each form is asked for at most once, during `emit`. */
export interface EncodedPayload {
  /** The value of the signal's `variantType`, little-endian, in normal form. */
  variantBytes(): Uint8Array;
  /** The JSON text, as a string or as UTF-8. */
  jsonText(): string | Uint8Array;
}

/** A payload too long to encode at once. Each socket asks for its pieces, and takes them as fast as it can send. */
export interface LongPayload {
  /** Roughly the memory that it holds until then. */
  readonly heldBytes: number;
  variantPieces(): Iterable<Uint8Array>;
  jsonPieces(): Iterable<string>;
}

/** A dynmod's way to the session's sockets. `to` names one subscriber; without it all are meant. */
export interface EventPort {
  emit<D extends InterfaceDefinition, N extends keyof D['signals'] & string>(
    definition: D,
    signal: N,
    payload: Payload<D, N> | EncodedPayload | LongPayload,
    to?: string,
  ): void;
  /**
   * Backpressure. Undefined if more may be sent now; otherwise settles when it may. A subscriber that
   * falls far behind the others is not waited for.
   */
  congestion(to?: string): Promise<void> | undefined;
  /** Aborts when that subscriber leaves. Throws `subscriber_not_found` if it is not there. */
  presence(subscriber: string): AbortSignal;
}
