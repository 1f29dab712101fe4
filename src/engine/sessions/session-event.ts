import type { SignalDefinition } from '../../models/interface.js';
import { binaryMessage, binaryMessagePieces, payloadTypeOf, toVariant } from '../../models/messages.js';
import type { EncodedPayload, LongPayload } from '../event-port.js';
import { takeBuffer } from '../system/spare-buffers.js';

export type Encoding = 'gvariant' | 'json';

export interface SessionEvent {
  readonly seq: number;
  readonly name: string;
  readonly signal: SignalDefinition;
  readonly payload: object;
}

/** A message that goes out as fragments, each encoded when its turn comes. */
export interface LongMessage {
  readonly heldBytes: number;
  fragments(): Iterator<Uint8Array>;
}

export type Message = Uint8Array | LongMessage;

function isLong(payload: object): payload is LongPayload {
  return typeof (payload as Partial<LongPayload>).variantPieces === 'function';
}

function isEncoded(payload: object): payload is EncodedPayload {
  return typeof (payload as Partial<EncodedPayload>).variantBytes === 'function';
}

/** A Buffer's own `toJSON` has already run on `value`, so the original is taken from the holder. */
function bytesAsBase64(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (!(original instanceof Uint8Array)) return value;
  return Buffer.from(original.buffer, original.byteOffset, original.length).toString('base64');
}

function jsonOf(payload: object): string | Uint8Array {
  if (isEncoded(payload)) return payload.jsonText();
  // Done first for the top level, to spare `toJSON` from making an array of a Buffer.
  const fields = payload as Record<string, unknown>;
  const shallow = Object.keys(fields).map((key) => [key, bytesAsBase64.call(fields, key, fields[key])]);
  return JSON.stringify(Object.fromEntries(shallow), bytesAsBase64);
}

function jsonHead({ seq, name }: SessionEvent): string {
  return `{"seq":${seq},"event":${JSON.stringify(name)},"payload":`;
}

function* fragmentsOf(event: SessionEvent, payload: LongPayload, encoding: Encoding): Generator<Uint8Array> {
  if (encoding === 'gvariant') {
    return yield* binaryMessagePieces(
      event.seq,
      event.name,
      payloadTypeOf(event.signal),
      payload.variantPieces(),
    );
  }
  yield Buffer.from(jsonHead(event));
  for (const piece of payload.jsonPieces()) yield Buffer.from(piece);
  yield Buffer.from('}');
}

/** One socket message; for `json`, its text as UTF-8. */
export function encodeEvent(event: SessionEvent, encoding: Encoding): Message {
  const { seq, name, signal, payload } = event;
  if (isLong(payload))
    return { heldBytes: payload.heldBytes, fragments: () => fragmentsOf(event, payload, encoding) };
  if (encoding === 'gvariant') {
    const bytes = isEncoded(payload)
      ? payload.variantBytes()
      : toVariant(signal.payload, payload).serialise();
    return binaryMessage(
      seq,
      name,
      payloadTypeOf(signal),
      bytes,
      (size) => new Uint8Array(takeBuffer(size), 0, size),
    );
  }
  const head = jsonHead(event);
  const json = jsonOf(payload);
  return typeof json === 'string'
    ? Buffer.from(`${head}${json}}`)
    : Buffer.concat([Buffer.from(head), json, Buffer.from('}')]);
}

/** Roughly how much memory a payload takes. */
export function weigh(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 16 + value.length;
  if (typeof value !== 'object' || value === null) return 16;
  return Object.values(value).reduce((sum: number, field) => sum + weigh(field), 64);
}
